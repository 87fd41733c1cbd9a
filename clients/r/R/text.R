# Numbers as text that reads back exactly, whatever the options OutDec and scipen.
as_text <- function(values) {
  if (!is.numeric(values)) {
    return(enc2utf8(as.character(values)))
  }
  values <- as.double(values)
  short <- sprintf("%.15g", values)
  is_exact <- !is.finite(values)
  is_exact[!is_exact] <- as.numeric(short[!is_exact]) == values[!is_exact]
  ifelse(is_exact, short, sprintf("%.17g", values))
}

as_csv <- function(table) {
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")
  cells <- lapply(table, function(column) {
    if (is.logical(column)) {
      column <- as.numeric(column)
    }
    ifelse(is.na(column), "", if (is.numeric(column)) as_text(column) else quoted(as_text(column)))
  })
  header <- paste(quoted(as_text(names(table))), collapse = ",")
  paste0(c(header, do.call(paste, c(unname(cells), sep = ","))), "\n", collapse = "")
}
