#' What happens in each scenario, and which is worth it?
#'
#' @param model A built-in model's name, or the path of a `.yaml` file.
#' @param by Strata, such as `c("sex", "age=65,80")`.
#' @param compare Further pairs to compare, each `"A:B"` for A minus B.
#' @param ... The options that every analysis takes, by name:
#' * `set`: a named list of numbers or expressions, which override parameters.
#' * `scenarios`, `reference`, `perspective`, `thresholds`, and `years` as `c(from, to)`.
#' * `method`, `people`, `scale`, `replicates`, `seed`, `shard_size` and `threads`.
#' * `out`: a folder for the report, its charts and every table. It and `threads` cannot be used with a silo.
#' * `silo`: a [pdsim_silo()] or its address. Default: the option `pdsim.silo`, or else the program on this machine.
#' * `files`: for a silo, the parents and tables that the model's file reads, by their paths from its folder.
#' @return A [result][pdsim-package] with `cost_effectiveness`, `totals`, `by_cycle`, `differences` and `frontier`;
#'   with `by`, `strata` and `strata_cost_effectiveness`; and `severity` and `budget` if the model has them.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' run <- pdsim_run("cvd-therapy-corrected", set = list(horizon = 40), thresholds = 30000)
#' run$cost_effectiveness
#' @export
pdsim_run <- function(model, by = NULL, compare = NULL, ...) {
  analyse("run", model, list(by = by, compare = compare, ...), list(by = many("by"), compare = many("compare")))
}

#' How sure is the result, and what would it be worth to know more?
#'
#' @inheritParams pdsim_run
#' @param iterations How many times to draw the parameters.
#' @param groups A named list of the parameters whose joint EVPPI is wanted.
#' @param cases A data frame with a row for each case: its name under `case`, and a column for each parameter or curve
#'   that it replaces. `NA` leaves the model's own. Without a silo, it may be the path of such a table.
#' @return A [result][pdsim-package] with `cost_effectiveness`, `summary`, `by_cycle`, `differences`, `frontier`,
#'   `acceptability` and `evppi`; `evsi` if the model has `trials`; `draws` and `parameters`, with a row for each
#'   iteration; and with `by` or `cases`, `strata` or `cases` and their `_cost_effectiveness`.
#' @seealso [as_bcea()], to take the draws to another package.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' psa <- pdsim_psa("cvd-therapy-corrected", iterations = 200, thresholds = 30000)
#' psa$cost_effectiveness
#' @export
pdsim_psa <- function(model, iterations = 1000, groups = NULL, by = NULL, compare = NULL, cases = NULL, ...) {
  analyse(
    "psa", model,
    list(iterations = iterations, groups = groups, by = by, compare = compare, cases = cases, ...),
    list(iterations = one, groups = groups_option, by = many("by"), compare = many("compare"), cases = cases_option)
  )
}

#' Every analysis that a committee needs
#'
#' @inheritParams pdsim_psa
#' @inheritParams pdsim_one_way
#' @param redact Whether to leave out all that is confidential, and all that depends on it.
#' @return A [result][pdsim-package] with `checks`, and `cases` and `cases_cost_effectiveness` if there are any.
#'   Its `base_case`, `psa` and `one_way` are results as [pdsim_run()], [pdsim_psa()] and [pdsim_one_way()] give them.
#' @examples
#' \dontrun{
#' appraisal <- pdsim_appraise("oncology.yaml", by = "sex", out = "submission")
#' appraisal$base_case$cost_effectiveness
#' }
#' @export
pdsim_appraise <- function(model, iterations = 1000, by = NULL, cases = NULL, percent = NULL, redact = FALSE, ...) {
  analyse(
    "appraise", model,
    list(iterations = iterations, by = by, cases = cases, percent = percent, redact = redact, ...),
    list(iterations = one, by = many("by"), cases = cases_option, percent = one, redact = switch_option)
  )
}

#' Which inputs matter?
#'
#' @inheritParams pdsim_run
#' @param vary Parameters' names, or a named list of `c(low, high)` in which `NULL` is a parameter's own range.
#'   Default: every parameter that has a range or a distribution.
#' @param measures The measures, or `"icer"`, to rank by in place of incremental net benefit.
#' @param percent Gives a parameter with no range one of this many percent either side of its value.
#' @return A [result][pdsim-package] with `tornado`, and the `cost_effectiveness` at each end of each range.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' pdsim_one_way("cvd-therapy-corrected", vary = list(cost_therapy = c(500, 1500)))$tornado
#' @export
pdsim_one_way <- function(model, vary = NULL, measures = NULL, percent = NULL, ...) {
  analyse(
    "one-way", model,
    list(vary = vary, measures = measures, percent = percent, ...),
    list(vary = ranges_option, measures = many("measure"), percent = one)
  )
}

#' What happens over a grid of values, or a list of cases?
#'
#' @inheritParams pdsim_psa
#' @param vary A named list of each parameter's values. Every combination is run, the last changing fastest.
#' @return A [result][pdsim-package] with `cost_effectiveness` and `totals`. Each starts with the number of the `case`,
#'   any `name`, and its values.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' pdsim_sweep("cvd-therapy-corrected", list(cost_therapy = seq(800, 1200, 200)), thresholds = 20000)
#' @export
pdsim_sweep <- function(model, vary = NULL, cases = NULL, ...) {
  analyse("sweep", model, list(vary = vary, cases = cases, ...), list(vary = grid_option, cases = sweep_cases_option))
}

#' At what value does the decision change?
#'
#' @inheritParams pdsim_run
#' @param vary One parameter's name, or a list such as `list(price = c(500, 1500))`.
#' @return A [result][pdsim-package] with `break_even`, whose `value` is `NA` if the decision does not change in the
#'   range, and `net_benefit` over the range.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' pdsim_break_even("cvd-therapy-corrected", list(cost_therapy = c(500, 2000)))$break_even
#' @export
pdsim_break_even <- function(model, vary, ...) {
  analyse("break-even", model, list(vary = vary, ...), list(vary = function(...) ranges_option(..., is_single = TRUE)))
}

#' What share of a measure is due to each trait?
#'
#' @inheritParams pdsim_run
#' @param measure The measure, such as a move's name or `"cost"`.
#' @return A [result][pdsim-package] with each trait's `fractions`, and the `joint` fraction of them all.
#' @examples
#' \dontrun{
#' pdsim_attribute("dementia-england", "onset")$fractions
#' }
#' @export
pdsim_attribute <- function(model, measure, ...) {
  analyse("attribute", model, list(measure = measure, ...), list(measure = one))
}

#' Compare a model with observed data, or fit it to them
#'
#' `pdsim_validate()` says how close the reference scenario is, `pdsim_calibrate()` finds the values that bring it
#' closest, and `pdsim_posterior()` samples what the data leave uncertain. With `out`, the last two also write
#' `calibrated.yaml`, a model that [pdsim_run()] and [pdsim_psa()] take.
#'
#' @inheritParams pdsim_run
#' @param observed A data frame or a table's path, or a list of them. Each has one measure, and any of `year`, `sex`,
#'   `age` and `se`. A posterior needs `se`.
#' @param vary Parameters' names, or a named list of `c(low, high)` in which `NULL` is a parameter's own range.
#' @param starts How many points the search starts from.
#' @param draws How many draws of the posterior are wanted.
#' @return A [result][pdsim-package] with `observed_and_predicted` and `fit`. A calibration has the fitted `values` too,
#'   and a posterior also has its summary in `posterior`, and its `draws`.
#' @examples
#' \dontrun{
#' seen <- data.frame(year = 2, stroke = 0.021, se = 0.002)
#' pdsim_posterior("cvd-therapy-corrected", seen, vary = "stroke_rate", out = "fitted")$posterior
#' pdsim_psa("fitted/calibrated.yaml")
#' }
#' @export
pdsim_validate <- function(model, observed, ...) {
  analyse("validate", model, list(observed = observed, ...), list(observed = observed_option))
}

#' @rdname pdsim_validate
#' @export
pdsim_calibrate <- function(model, observed, vary, starts = 5, ...) {
  analyse(
    "calibrate", model,
    list(observed = observed, vary = vary, starts = starts, ...),
    list(observed = observed_option, vary = ranges_option, starts = one)
  )
}

#' @rdname pdsim_validate
#' @export
pdsim_posterior <- function(model, observed, vary, draws = 2000, ...) {
  analyse(
    "calibrate", model,
    list(observed = observed, vary = vary, posterior = TRUE, draws = draws, ...),
    list(observed = observed_option, vary = ranges_option, posterior = switch_option, draws = one)
  )
}

#' Check a model
#'
#' Signals a model's errors and warnings, and then tests its arithmetic. It needs the program on this machine.
#'
#' @inheritParams pdsim_run
#' @param set A named list of numbers or expressions, which override parameters.
#' @return A [result][pdsim-package] with `checks`. A check that does not pass also draws a warning.
#' @examples
#' \dontrun{
#' pdsim_check("my-model.yaml")
#' }
#' @export
pdsim_check <- function(model, set = NULL) {
  options <- read_options(list(set = set), list(set = set_option))
  checked <- as_result(call_program(c("check", as_path(single(model, "model")), flags_of(options))))
  failed <- checked$checks[!checked$checks$passed, ]
  warn(sprintf("The model fails the check \"%s\". %s", failed$name, failed$detail))
  checked
}

#' The built-in models
#'
#' @param silo A [pdsim_silo()] or its address; `NULL` for the program on this machine.
#' @return A data frame of `name`, `title` and `notes`.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' pdsim_models()$name
#' @export
pdsim_models <- function(silo = getOption("pdsim.silo")) {
  listed <- if (is.null(silo)) call_program("models") else send(as_silo(silo), "GET", "/v1/models")
  list2DF(each(listed$models))
}
