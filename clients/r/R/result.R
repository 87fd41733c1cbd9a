#' Read a saved result
#'
#' @param path A folder that `out` or `pdsim --out` wrote, or a `result.json`.
#' @return The [result][pdsim-package], as its analysis's function gives it. Its warnings are signalled again.
#' @examples
#' \dontrun{
#' pdsim_read("results")$cost_effectiveness
#' }
#' @export
pdsim_read <- function(path) {
  file <- if (dir.exists(single(path, "path"))) file.path(path, "result.json") else path
  if (!file.exists(file)) {
    refuse("there is no file \"", file, "\"")
  }
  text <- paste(readLines(file, encoding = "UTF-8", warn = FALSE), collapse = "\n")
  result <- tryCatch(read_json(text), error = function(error) NULL)
  if (!is.list(result) || !is.character(result[["analysis"]])) {
    refuse("\"", file, "\" is not a result of PdSim")
  }
  warn(result[["warnings"]])
  as_result(result)
}

as_result <- function(result) {
  if (!identical(result[["format"]], 1L)) {
    give_up("this result has format ", result[["format"]] %||% "none", ", and this package reads format 1")
  }
  tables <- switch(result$analysis,
    "run" = run_tables(result),
    "psa" = psa_tables(result),
    "appraise" = appraise_tables(result),
    "one-way" = one_way_tables(result),
    "sweep" = sweep_tables(result),
    "break-even" = break_even_tables(result),
    "attribute" = attribute_tables(result),
    "validate" = validate_tables(result),
    "calibrate" = calibrate_tables(result),
    "survival fit" = survival_tables(result),
    "check" = list(checks = each(result$checks))
  )
  frames <- lapply(Filter(function(table) height(table) > 0, tables), function(table) list2DF(each(list(table), c)))
  parts <- if (result$analysis == "appraise") Filter(Negate(is.null), result[c("base_case", "psa", "one_way")])
  structure(
    c(lapply(parts, as_result), frames, list(warnings = as.character(result$warnings), result = result)),
    class = "pdsim_result"
  )
}

# By the whole name only, so that an absent `cases` is never answered by `cases_cost_effectiveness`.
#' @export
`$.pdsim_result` <- function(x, name) x[[name, exact = TRUE]]

#' @export
print.pdsim_result <- function(x, ...) {
  parts <- setdiff(names(x), c("warnings", "result"))
  cat("PdSim ", paste(c(x$result$analysis, x$result[["model"]][["title"]]), collapse = ": "), "\n\n", sep = "")
  first <- x$base_case %||% x
  if (is.data.frame(first[[1]])) {
    print(utils::head(first[[1]], 20), ...)
    cat(if (nrow(first[[1]]) > 20) sprintf("and %d more rows\n", nrow(first[[1]]) - 20), "\n", sep = "")
  }
  writeLines(strwrap(paste0("It has ", paste0("$", c(parts, "result"), collapse = ", "), "."), exdent = 2))
  writeLines(strwrap(sprintf("Warning: %s", x$warnings), exdent = 2))
  invisible(x)
}
