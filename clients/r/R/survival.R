#' Fit survival curves to a trial
#'
#' Fits parametric and spline curves, with Kaplan-Meier estimates and Cox's model. It needs the program on this machine.
#'
#' @param data A data frame with a row for each person, or a table's path.
#' @param time,event,arm Columns' names: the time to the event or to censoring, who had the event, and the arm. The
#'   reference is a factor's first level, or else the first arm in the data or the lowest number.
#' @param unit The unit of the times: `"years"`, `"months"`, `"weeks"` or `"days"`.
#' @param ... The other options of `pdsim survival fit`, by name:
#' * `families`, `terms`, `landmarks` and `positive` (the values of `event` that mean an event), as vectors.
#' * `together` and `cure`, as `TRUE`; `entry`, `horizon` and `level`.
#' * `reference_level`, such as `list(arm = "usual")`.
#' * `as_curves` or `as_parameters`, a `.yaml` file for a model to extend, with a `prefix` for its names; and `out`.
#' @return A [result][pdsim-package] with `fits`, `parameters`, `predictions`, `landmarks` and `kaplan_meier`.
#' @seealso [write_curves()], for a curve that flexsurv has fitted.
#' @examplesIf nzchar(Sys.which("pdsim")) && requireNamespace("survival", quietly = TRUE)
#' pdsim_survival_fit(survival::aml, "time", "status", arm = "x", unit = "weeks", families = "weibull")$fits
#' @export
pdsim_survival_fit <- function(data, time, event, arm = NULL, unit = NULL, ...) {
  values <- list(time = time, event = event, arm = arm, unit = unit, ...)
  values$reference_level <- c(values[["reference_level"]], first_levels(data, values))
  listed <- function(items, name) one(paste(as_text(items), collapse = ","), name)
  levels <- function(items, name) option(function(folder) flag("reference-level", assignments(named(items, name))))
  options <- read_options(values, list(
    time = one, event = one, arm = one, unit = one, entry = one, horizon = one, level = one, prefix = one,
    families = listed, terms = listed, landmarks = listed, positive = listed, reference_level = levels,
    together = switch_option, cure = switch_option, as_curves = path_option, as_parameters = path_option,
    out = path_option
  ))
  result <- with_folder(function(folder) {
    call_program(c("survival", "fit", as_file(data, folder, "trial"), flags_of(options, folder)))
  })
  # Its notes say which rows were dropped.
  lapply(result$notes, message)
  as_result(result)
}

# A table has no factors, so each one's first level is named, and levels that look like numbers stay levels.
first_levels <- function(data, values) {
  if (!is.data.frame(data)) {
    return(NULL)
  }
  used <- c(values[["arm"]], trimws(unlist(strsplit(as.character(values[["terms"]]), "[,:]"))))
  columns <- data[setdiff(intersect(used, names(data)), names(values[["reference_level"]]))]
  lapply(Filter(is.factor, columns), function(column) levels(droplevels(column))[1])
}
