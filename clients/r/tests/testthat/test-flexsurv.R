fit_to <- function(formula, ..., fitter = flexsurv::flexsurvreg) {
  trial <- flexsurv::bc
  trial$size <- (seq_len(nrow(trial)) %% 7) - 3
  fitter(stats::update(survival::Surv(recyrs, censrec) ~ ., formula), data = trial, ...)
}

new_file <- function(name, folder = tempfile()) {
  dir.create(folder, showWarnings = FALSE)
  file.path(folder, paste0(name, ".yaml"))
}

test_that("each family's curve is flexsurv's own, for each row of covariates", {
  needs_program()
  skip_if_not_installed("flexsurv")
  families <- c("exp", "weibull", "weibullPH", "gompertz", "lnorm", "llogis", "gamma", "gengamma")
  spline <- function(scale) fit_to(~group, k = 1, scale = scale, fitter = flexsurv::flexsurvspline)
  fits <- c(
    sapply(families, function(family) fit_to(~group, dist = family), simplify = FALSE),
    sapply(c("hazard", "odds", "normal"), spline, simplify = FALSE),
    list(
      ancillary = fit_to(~ group * size, anc = list(shape = ~ poly(size, 2)), dist = "weibull"),
      varying = fit_to(~ size + gamma1(group), k = 1, fitter = flexsurv::flexsurvspline),
      fixed = fit_to(~group, dist = "weibull", inits = c(1.2, 10), fixedpars = 1)
    )
  )
  people <- data.frame(group = c("Good", "Poor"), size = c(1, -2.5))
  folder <- tempfile()
  files <- vapply(names(fits), function(name) {
    write_curves(fits[[name]], new_file(name, folder), paste0(name, 1:2), "years", people)
  }, "")
  curves <- paste0(rep(names(fits), each = 2), 1:2)

  totals <- quietly(pdsim_run(model_of(files, curves)))$totals

  expected <- lapply(fits, function(fit) summary(fit, people, t = 3, ci = FALSE, tidy = TRUE)$est)
  found <- totals$value[match(paste0("cost.", curves), totals$measure)]
  expect_equal(found, unlist(expected, use.names = FALSE), tolerance = 1e-9)
})

test_that("a PSA draws the estimates with the fit's covariance, and times keep their unit", {
  needs_program()
  skip_if_not_installed("flexsurv")
  fit <- fit_to(~1, dist = "gompertz")
  file <- write_curves(fit, new_file("rfs"), "rfs", "months")

  psa <- quietly(pdsim_psa(model_of(file, "rfs"), 4000))

  draws <- psa$parameters
  expect_named(draws, c("rfs_shape", "rfs_log_rate"))
  expect_equal(unname(cov(draws) / vcov(fit)), matrix(1, 2, 2), tolerance = 0.07, ignore_attr = TRUE)
  expect_equal(psa$draws$cost, flexsurv::pgompertz(36, draws$rfs_shape, exp(draws$rfs_log_rate), lower.tail = FALSE))
})

test_that("a fit that PdSim could not follow is refused, and nothing is written", {
  skip_if_not_installed("flexsurv")
  file <- new_file("rfs")
  refused <- function(fit, text, name = "rfs") {
    expect_error(write_curves(fit, file, name, "years"), text, class = "pdsim_input_error")
  }

  refused(fit_to(~1, dist = "gengamma.orig"), "no curve")
  refused(fit_to(~1, k = 0, timescale = "identity", fitter = flexsurv::flexsurvspline), "log time")
  refused(fit_to(~group, dist = "exp"), "newdata")
  refused(fit_to(~1, dist = "exp", hessian = FALSE), "covariance")
  refused(fit_to(~1, dist = "exp"), "name", name = "a: b")
  expect_false(file.exists(file))
  writeLines("format: 1", file)
  refused(fit_to(~1, dist = "exp"), "left as it is")
})
