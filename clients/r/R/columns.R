# A table is built as a named list of columns, which is far quicker than binding data frames.

height <- function(table) max(0, lengths(table))

# One row, of a record's single values. A field that is null or absent is NA.
row_of <- function(record, fields = names(record)[!vapply(record, is.list, TRUE)]) {
  lapply(stats::setNames(nm = fields), function(name) record[[name]] %||% NA_real_)
}

# The numbers that a mapping has for these names.
numbers <- function(mapping, keys = names(mapping)) {
  vapply(keys, function(key) as.double(mapping[[key]] %||% NA), 0, USE.NAMES = FALSE)
}

# Puts keys before each row. A key that is called like another column gains ".1".
keyed <- function(keys, table) {
  if (height(table) == 0) {
    return(NULL)
  }
  names(keys) <- make.unique(as.character(c(names(table), names(keys))))[-seq_along(table)]
  c(lapply(keys, rep, height(table)), table)
}

# The rows that each item of a list gives, one below another.
each <- function(items, rows = row_of, ...) {
  if (length(items) == 0) {
    return(list())
  }
  tables <- Filter(function(table) height(table) > 0, Map(rows, items, ...))
  lapply(stats::setNames(nm = unique(unlist(lapply(tables, names)))), function(name) {
    parts <- lapply(tables, function(table) table[[name]] %||% rep(NA, height(table)))
    column <- unlist(parts, use.names = FALSE)
    if (is.integer(column)) as.double(column) else column
  })
}

# The same for a mapping, with each item's name under the key. Thresholds and sizes are names that are numbers.
by_name <- function(mapping, key, rows = row_of) {
  labels <- if (key %in% c("threshold", "size")) as.numeric(names(mapping)) else names(mapping)
  each(mapping, function(item, label) keyed(field(key, label), rows(item)), labels)
}

# The same for a result's comparisons and further pairs.
by_contrast <- function(result, reference, rows) {
  scenarios <- names(result$scenarios)
  pairs <- expand.grid(scenario = scenarios, reference = scenarios, stringsAsFactors = FALSE)
  pairs <- pairs[match(names(result[["pairs"]]), paste(pairs$scenario, pairs$reference, sep = ":")), ]
  each(
    c(result$comparison, result[["pairs"]]),
    function(comparison, scenario, against) keyed(list(scenario = scenario, reference = against), rows(comparison)),
    c(names(result$comparison), pairs$scenario),
    c(rep(reference, length(result$comparison)), pairs$reference)
  )
}
