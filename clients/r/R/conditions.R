give_up <- function(...) {
  stop(errorCondition(paste0(...), class = "pdsim_error"))
}

# Stops for input that must change. `problems` is a list of records, as a silo sends them.
refuse <- function(..., problems = list()) {
  text <- paste0(...)
  if (length(problems) == 0) {
    problems <- list(list(message = text))
  }
  place <- function(number) if (is.null(number) || number == 0) NA_real_ else number
  located <- each(problems, function(problem) {
    list(
      file = problem[["file"]] %||% NA_character_,
      line = place(problem[["line"]]),
      column = place(problem[["column"]]),
      message = problem$message
    )
  })
  stop(errorCondition(text, problems = list2DF(located), class = c("pdsim_input_error", "pdsim_error")))
}

warn <- function(warnings) {
  for (text in warnings) {
    warning(warningCondition(text, class = "pdsim_warning"))
  }
}

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value
