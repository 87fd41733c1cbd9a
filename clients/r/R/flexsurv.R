#' Write a flexsurv fit as curves for a model
#'
#' Writes a model file with a curve for each row of `newdata`, the fit's estimates as parameters, and their
#' covariance. A model that `extends` the file can use the curves, and its PSA draws the estimates together, on the
#' scale on which flexsurv fitted them.
#'
#' It takes the exponential, Weibull (either form), Gompertz, lognormal, log-logistic, gamma and generalised gamma
#' families, and Royston and Parmar's splines of log time. Covariates may act on any parameter.
#'
#' @param fit A result of `flexsurv::flexsurvreg()` or `flexsurv::flexsurvspline()`.
#' @param file The `.yaml` file to write. It replaces only a file that this function wrote.
#' @param name A name for each curve. The first also starts the parameters' names, unless there is a `prefix`.
#' @param unit The unit of the fit's times: `"years"`, `"months"`, `"weeks"` or `"days"`.
#' @param newdata For a fit with covariates, a data frame of their values with a row for each curve.
#' @param prefix What the parameters' names start with. Each fit in a model needs its own.
#' @return The file's path, invisibly.
#' @examplesIf requireNamespace("flexsurv", quietly = TRUE)
#' fit <- flexsurv::flexsurvreg(survival::Surv(recyrs, censrec) ~ group, data = flexsurv::bc, dist = "weibull")
#' file <- write_curves(
#'   fit, tempfile(fileext = ".yaml"), c("rfs_good", "rfs_poor"), "years",
#'   newdata = data.frame(group = c("Good", "Poor")), prefix = "rfs"
#' )
#' writeLines(readLines(file))
#' @export
write_curves <- function(fit, file, name, unit, newdata = NULL, prefix = name[1]) {
  family <- family_of(fit)
  check_curve_names(name, prefix)
  if (!single(unit, "unit") %in% c("years", "months", "weeks", "days")) {
    refuse("`unit` must be years, months, weeks or days")
  }
  heading <- "# Curves written by write_curves() in R. Writing them again replaces this file."
  if (file.exists(single(file, "file")) && !identical(readLines(file, 1, warn = FALSE), heading)) {
    refuse("\"", file, "\" was not written by write_curves(), so it is left as it is")
  }
  estimates <- estimates_of(fit, prefix)
  design <- design_of(fit, newdata, length(name))
  curves <- lapply(seq_along(name), function(row) {
    keys <- curve_keys(fit, family, estimates, design[row, ])
    c(sprintf("  %s:", name[row]), sprintf("    %s: %s", c("family", names(keys), "unit"), c(family, keys, unit)))
  })
  source <- sprintf("flexsurv, %s fitted to %d people", family, as.integer(fit$N))
  parameters <- sprintf("  %s: {value: %s, source: \"%s\"}", estimates$name, as_text(estimates$value), source)
  lines <- c(heading, "format: 1", "curves:", unlist(curves), "parameters:", parameters)
  lines <- c(lines, covariance_lines(fit, estimates, prefix))
  writeLines(lines, file)
  invisible(file)
}

family_of <- function(fit) {
  families <- c(
    exp = "exponential", weibull.quiet = "weibull", weibull = "weibull", weibullPH = "weibull-ph",
    gompertz = "gompertz", lnorm = "lognormal", llogis = "loglogistic", gamma = "gamma", gengamma = "gengamma",
    survspline = "spline"
  )
  if (!inherits(fit, "flexsurvreg")) {
    refuse("`fit` must be a result of flexsurvreg() or flexsurvspline()")
  }
  if (!fit$dlist$name %in% names(families) || inherits(fit, "flexsurvcure")) {
    refuse("PdSim has no curve of flexsurv's family \"", fit$dlist$name, "\"")
  }
  if (!identical(fit$aux[["timescale"]] %||% "log", "log") || !identical(fit$aux[["spline"]] %||% "rp", "rp")) {
    refuse("PdSim's splines are Royston and Parmar's, of log time; fit with timescale = \"log\" and spline = \"rp\"")
  }
  if (!is.null(fit$call[["bhazard"]])) {
    warn("This is a fit of relative survival, so its curves leave out the background hazard.")
  }
  if (!isTRUE((fit$opt[["convergence"]] %||% 0) == 0)) {
    warn("flexsurv says that this fit did not converge.")
  }
  families[[fit$dlist$name]]
}

check_curve_names <- function(name, prefix) {
  is_name <- grepl("^[A-Za-z_][A-Za-z0-9_]*$", c(name, single(prefix, "prefix")))
  if (length(name) == 0 || !all(is_name) || anyDuplicated(name) > 0) {
    refuse("each curve needs a name of its own, of letters, digits and _, and `prefix` must be such a name")
  }
}

# The fit's own parameters come first, and then its covariates' coefficients.
estimates_of <- function(fit, prefix) {
  labels <- rownames(fit$res.t)
  is_log <- seq_along(labels) %in% which(vapply(fit$dlist$inv.transforms, function(inverse) inverse(0) == 1, TRUE))
  words <- gsub("^_|_$", "", gsub("[^A-Za-z0-9]+", "_", labels, perl = TRUE))
  list(
    name = make.unique(paste0(prefix, "_", ifelse(is_log, "log_", ""), words), sep = "_"),
    value = unname(fit$res.t[, "est"]),
    is_log = is_log
  )
}

# A row for each curve, and a column for each coefficient.
design_of <- function(fit, newdata, curves) {
  if (fit$ncoveffs == 0) {
    return(matrix(0, curves, 0))
  }
  covariates <- fit$covdata$covnames
  if (!is.data.frame(newdata) || nrow(newdata) != curves || !all(covariates %in% names(newdata))) {
    refuse("`newdata` needs a row for each name, with ", paste(unique(covariates), collapse = ", "))
  }
  terms <- stats::delete.response(fit$covdata$terms)
  frame <- stats::model.frame(terms, newdata, xlev = fit$covdata$xlev, na.action = stats::na.fail)
  stats::.checkMFClasses(attr(terms, "dataClasses"), frame)
  do.call(cbind, lapply(seq_along(fit$all.formulae), function(index) {
    formula <- stats::delete.response(stats::terms(fit$all.formulae[[index]]))
    stats::model.matrix(formula, frame, contrasts.arg = fit$all.contrasts[[index]])[, -1, drop = FALSE]
  }))
}

curve_keys <- function(fit, family, estimates, covariates) {
  own <- fit$dlist$pars
  values <- vapply(seq_along(own), function(index) {
    columns <- Filter(function(column) covariates[[column]] != 0, fit$mx[[own[index]]])
    weights <- ifelse(covariates[columns] == 1, "", paste(as_text(covariates[columns]), "* "))
    effects <- paste0(weights, estimates$name[length(own) + columns])
    linear <- paste(c(estimates$name[index], effects), collapse = " + ")
    if (estimates$is_log[index]) sprintf("exp(%s)", linear) else linear
  }, "")
  if (family == "spline") {
    return(c(scale = fit$scale, knots = bracketed(as_text(fit$knots)), gamma = bracketed(values)))
  }
  stats::setNames(values, tolower(own))
}

covariance_lines <- function(fit, estimates, prefix) {
  if (length(fit$optpars) == 0) {
    return(NULL)
  }
  if (!is.matrix(fit$cov) || anyNA(fit$cov)) {
    refuse("this fit has no covariance matrix, so a PSA could not draw its estimates")
  }
  rows <- vapply(seq_len(nrow(fit$cov)), function(row) bracketed(as_text(fit$cov[row, seq_len(row)])), "")
  members <- bracketed(estimates$name[fit$optpars])
  c("covariances:", sprintf("  %s:", prefix), paste("    names:", members), "    matrix:", paste("      -", rows))
}

bracketed <- function(items) paste0("[", paste(items, collapse = ", "), "]")
