#' Run PdSim from R
#'
#' Each analysis has a function, such as [pdsim_run()] or [pdsim_psa()]. It calls the program `pdsim`, or a
#' [silo][pdsim_silo] over HTTP, and gives the same figures either way.
#'
#' The program is found by the option `pdsim.program`, or else on the `PATH`.
#'
#' @section Results:
#' A result is a list of data frames. `$warnings` has PdSim's warnings, and `$result` is the whole of `result.json`
#' as nested lists. What is undefined or redacted is `NA`, and a table that an analysis did not make is absent.
#'
#' @section Conditions:
#' * `pdsim_error`: any failure.
#' * `pdsim_input_error`: a `pdsim_error` for which the model, the data or an argument must change. Its `$problems`
#'   is a data frame of `file`, `line`, `column` and `message`.
#' * `pdsim_warning`: something that a reader should know before trusting the figures.
#' @keywords internal
"_PACKAGE"
