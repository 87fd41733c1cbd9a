# Each option is a command's flags and a request's fields. It has no fields if only the program takes it.
option <- function(flags, fields = NULL) list(flags = flags, fields = fields)

field <- function(name, value) stats::setNames(list(value), name)

single <- function(value, name) {
  if (!is.atomic(value) || length(value) != 1 || is.na(value)) {
    refuse("`", name, "` must be one value")
  }
  if (is.factor(value)) as.character(value) else unname(value)
}

one <- function(value, name) {
  value <- single(value, name)
  if (is.logical(value)) {
    refuse("`", name, "` cannot be TRUE or FALSE")
  }
  option(function(folder) flag(gsub("_", "-", name), value), function() field(name, value))
}

switch_option <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    refuse("`", name, "` must be TRUE or FALSE")
  }
  option(function(folder) if (value) paste0("--", name), function() field(name, value))
}

# An option that names a file or folder on this machine.
path_option <- function(value, name) option(one(as_path(single(value, name)), name)$flags)

many <- function(flag_name) {
  function(values, name) {
    if (!is.atomic(values) || length(values) == 0 || anyNA(values)) {
      refuse("`", name, "` must be a vector of one or more values, with no NA")
    }
    option(function(folder) flag(flag_name, values), function() field(name, I(unname(values))))
  }
}

named <- function(values, name) {
  keys <- names(values)
  if (length(keys) != length(values) || !all(nzchar(keys)) || anyDuplicated(keys) > 0) {
    refuse("each item of `", name, "` needs a name of its own")
  }
  as.list(values)
}

# NAME=A, B. The space keeps a comma from being taken for a thousands separator.
assignments <- function(values) {
  listed <- vapply(values, function(items) paste(as_text(items), collapse = ", "), "")
  ifelse(nzchar(listed), paste0(names(values), "=", listed), names(values))
}

set_option <- function(values, name) {
  texts <- lapply(named(values, name), function(value) {
    value <- single(value, "each item of set")
    as_text(if (is.logical(value)) as.numeric(value) else value)
  })
  option(function(folder) flag("set", assignments(texts)), function() if (length(texts) > 0) list(set = texts))
}

years_option <- function(years, name) {
  if (!is.numeric(years) || !length(years) %in% 1:2 || anyNA(years)) {
    refuse("`years` must be one year, or c(from, to)")
  }
  option(
    function(folder) flag("years", paste(as_text(years), collapse = "-")),
    function() list(years = list(from = years[[1]], to = years[[length(years)]]))
  )
}

groups_option <- function(groups, name) {
  groups <- named(groups, name)
  option(function(folder) flag("group", assignments(groups)), function() list(groups = lapply(groups, I)))
}

ranges_option <- function(vary, name, is_single = FALSE) {
  ranges <- named(if (is.character(vary)) sapply(vary, function(parameter) NULL, simplify = FALSE) else vary, name)
  is_range <- vapply(ranges, function(ends) is.null(ends) || (is.numeric(ends) && length(ends) == 2), TRUE)
  if (!all(is_range) || anyNA(unlist(ranges)) || (is_single && length(ranges) > 1)) {
    refuse("`vary` must name ", if (is_single) "one parameter" else "parameters", ", as in list(price = c(500, 1500))")
  }
  records <- unname(Map(function(parameter, ends) {
    c(list(name = parameter), if (!is.null(ends)) list(low = ends[[1]], high = ends[[2]]))
  }, names(ranges), ranges))
  option(
    function(folder) flag("vary", assignments(ranges)),
    function() list(vary = if (is_single) records[[1]] else records)
  )
}

grid_option <- function(vary, name) {
  axes <- named(vary, name)
  if (!all(vapply(axes, is.numeric, TRUE)) || anyNA(unlist(axes))) {
    refuse("`vary` must be a list of numbers, as in list(price = c(500, 1000, 1500))")
  }
  records <- unname(Map(function(axis, values) list(name = axis, values = I(unname(values))), names(axes), axes))
  option(function(folder) flag("vary", assignments(axes)), function() list(vary = records))
}

case_records <- function(cases) {
  if (!is.data.frame(cases)) {
    refuse("for a silo, `cases` must be a data frame")
  }
  lapply(seq_len(nrow(cases)), function(row) {
    cells <- Filter(Negate(is.na), lapply(cases[names(cases) != "case"], `[[`, row))
    is_number <- vapply(cells, function(cell) is.numeric(cell) || is.logical(cell), TRUE)
    name <- as_text(cases[["case"]][row])
    list(
      name = if (length(name) == 0 || is.na(name)) "" else name,
      values = lapply(cells[is_number], as.numeric),
      curves = Filter(nzchar, lapply(cells[!is_number], as.character))
    )
  })
}

cases_option <- function(cases, name, fields = function(records) list(cases = records)) {
  option(function(folder) flag("cases", as_file(cases, folder, "cases")), function() fields(case_records(cases)))
}

sweep_cases_option <- function(cases, name) {
  cases_option(cases, name, function(records) {
    part <- function(key) lapply(records, `[[`, key)
    list(cases = part("values"), case_names = part("name"), case_curves = part("curves"))
  })
}

observed_option <- function(observed, name) {
  tables <- if (is.data.frame(observed)) list(observed) else unname(as.list(observed))
  stems <- if (length(tables) == 1) "observed" else paste0("observed-", seq_along(tables))
  record <- function(table, stem) {
    if (is.data.frame(table)) {
      return(list(name = paste0(stem, ".csv"), content = as_csv(table)))
    }
    list(name = basename(table), content = file_content(table))
  }
  option(
    function(folder) flag("observed", unlist(Map(as_file, tables, folder, stems))),
    function() list(observed = Map(record, tables, stems))
  )
}

shared_options <- function() {
  list(
    method = one, scale = one, people = one, seed = one, replicates = one, reference = one, perspective = one,
    shard_size = one, scenarios = many("scenario"), thresholds = many("threshold"), years = years_option,
    set = set_option,
    threads = function(value, name) option(one(value, name)$flags),
    out = path_option
  )
}

# Reads each value that is given by the function of its name.
read_options <- function(values, readers) {
  values <- named(values, "...")
  unknown <- setdiff(names(values), names(readers))
  if (length(unknown) > 0) {
    refuse("there is no option `", unknown[1], "`; the choices are ", paste(names(readers), collapse = ", "))
  }
  # An empty `redact` must not pass for FALSE, nor an empty `scenarios` for all.
  values <- values[!vapply(values, is.null, TRUE) | names(values) == "redact"]
  Map(function(value, name) readers[[name]](value, name), values, names(values))
}

flags_of <- function(options, folder) unlist(lapply(options, function(one) one$flags(folder)), use.names = FALSE)

# Runs an analysis of a model, here or on a silo. `readers` are those of its own options.
analyse <- function(analysis, model, values, readers) {
  model <- single(model, "model")
  silo <- if ("silo" %in% names(values)) values[["silo"]] else getOption("pdsim.silo")
  options <- read_options(values[!names(values) %in% c("silo", "files")], c(readers, shared_options()))
  result <- if (is.null(silo)) {
    with_folder(function(folder) call_program(c(analysis, as_path(model), flags_of(options, folder))))
  } else {
    call_silo(silo, analysis, model_content(model, values[["files"]]), options)
  }
  as_result(result)
}
