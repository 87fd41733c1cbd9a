#' Take the draws of a PSA to BCEA, voi or dampack
#'
#' These give each scenario's discounted cost and QALYs in every draw, with no severity weight.
#'
#' @param psa A result of [pdsim_psa()] or [pdsim_appraise()].
#' @param intervention The scenario that BCEA calls `ref`: the new treatment, and not the comparator. Default: the first
#'   that is not PdSim's reference.
#' @param ... Further arguments for `BCEA::bcea()` or `dampack::make_psa_obj()`.
#' @return `as_bcea()` gives a `bcea` object and `as_dampack()` a `psa` object, and each needs its package.
#'   `as_voi()` gives a list of the `outputs` and `inputs` that voi's functions take, at the PSA's thresholds.
#'   Its `inputs` also serve `BCEA::evppi()`.
#' @examplesIf nzchar(Sys.which("pdsim"))
#' draws <- as_voi(pdsim_psa("cvd-therapy-corrected", iterations = 200))
#' if (requireNamespace("voi", quietly = TRUE)) {
#'   voi::evppi(draws$outputs, draws$inputs, pars = "therapy_stroke_hr")
#' }
#' @export
as_bcea <- function(psa, intervention = NULL, ...) {
  arguments <- bcea_arguments(psa, intervention)
  require_package("BCEA")
  do.call(BCEA::bcea, utils::modifyList(arguments, list(...)))
}

#' @rdname as_bcea
#' @export
as_voi <- function(psa) {
  draws <- draws_of(psa)
  list(outputs = list(c = draws$cost, e = draws$qaly, k = draws$thresholds), inputs = draws$parameters)
}

#' @rdname as_bcea
#' @export
as_dampack <- function(psa, ...) {
  arguments <- dampack_arguments(psa)
  require_package("dampack")
  do.call(dampack::make_psa_obj, utils::modifyList(arguments, list(...)))
}

bcea_arguments <- function(psa, intervention) {
  draws <- draws_of(psa)
  scenarios <- colnames(draws$cost)
  ref <- match(single(intervention %||% setdiff(scenarios, draws$reference)[1], "intervention"), scenarios)
  if (is.na(ref)) {
    refuse("there is no scenario \"", intervention, "\"; the choices are ", paste(scenarios, collapse = ", "))
  }
  list(eff = draws$qaly, cost = draws$cost, ref = ref, interventions = scenarios)
}

dampack_arguments <- function(psa) {
  draws <- draws_of(psa)
  symbols <- c(GBP = "\u00a3", EUR = "\u20ac", USD = "$")
  list(
    cost = as.data.frame(draws$cost),
    effectiveness = as.data.frame(draws$qaly),
    parameters = draws$parameters,
    strategies = colnames(draws$cost),
    currency = if (draws$currency %in% names(symbols)) symbols[[draws$currency]] else draws$currency
  )
}

draws_of <- function(psa) {
  psa <- if (inherits(psa, "pdsim_result")) psa$psa %||% psa
  if (!identical(psa$result$analysis, "psa")) {
    refuse("`psa` must be a result of pdsim_psa(), or of pdsim_appraise() for a model with distributions")
  }
  scenarios <- psa$result$draws$scenarios
  if (length(scenarios) < 2) {
    refuse("this PSA has one scenario, so there is no decision to analyse")
  }
  matrix_of <- function(measure) {
    columns <- lapply(scenarios, function(scenario) as.double(scenario[[measure]]))
    if (any(lengths(columns) == 0) || anyNA(unlist(columns))) {
      refuse("this PSA does not have ", measure, " in every draw; it may have been redacted")
    }
    do.call(cbind, columns)
  }
  list(
    cost = matrix_of("cost"),
    qaly = matrix_of("qaly"),
    parameters = psa$parameters,
    reference = psa$result$reference,
    thresholds = as.double(psa$result$options$thresholds),
    currency = psa$result$model$currency %||% ""
  )
}

require_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    give_up("this needs the package ", name, ", which is not installed")
  }
}
