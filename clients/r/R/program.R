# Calls the program, with no shell in between, and gives the JSON that it prints.
call_program <- function(arguments) {
  finished <- processx::run(
    find_program(), c(enc2utf8(arguments), "--json"),
    error_on_status = FALSE, encoding = "UTF-8",
    stderr_line_callback = if (interactive()) function(line, process) if (is_progress(line)) message(line)
  )
  remarks <- read_remarks(finished$stderr)
  is_warning <- startsWith(remarks, "warning: ")
  warn(sub("^warning: ", "", remarks[is_warning]))
  others <- remarks[!is_warning]
  if (identical(finished$status, 2L)) {
    refuse(paste(others, collapse = "\n"), problems = lapply(others, read_problem))
  }
  # A check that does not pass ends with status 1, and still gives its result.
  if (!identical(finished$status, 0L) && !(arguments[1] == "check" && nzchar(finished$stdout))) {
    give_up(paste(c(others, paste("pdsim ended with status", finished$status)), collapse = "\n"))
  }
  lapply(others, message)
  read_json(finished$stdout)
}

find_program <- function() {
  wanted <- getOption("pdsim.program", "pdsim")
  found <- unname(Sys.which(path.expand(wanted)))
  if (!nzchar(found)) {
    give_up("cannot find the program \"", wanted, "\"; put pdsim on the PATH, or set options(pdsim.program = PATH)")
  }
  found
}

# Each remark on standard error with its indented details, without the lines of progress.
read_remarks <- function(text) {
  remarks <- strsplit(gsub("\r\n", "\n", text, fixed = TRUE), "\n(?! )", perl = TRUE)[[1]]
  remarks[nzchar(remarks) & !is_progress(remarks)]
}

is_progress <- function(line) grepl("^[0-9]+%, [0-9,]+ of [0-9,]+ evaluations", line)

read_problem <- function(remark) {
  first <- sub("\n.*", "", remark)
  parts <- regmatches(first, regexec("^(.+?):([0-9]+)(?::([0-9]+))?: (.*)$", first, perl = TRUE))[[1]]
  if (length(parts) == 0) {
    return(list(message = first))
  }
  column <- if (nzchar(parts[4])) as.numeric(parts[4])
  list(file = parts[2], line = as.numeric(parts[3]), column = column, message = parts[5])
}

read_json <- function(text) {
  jsonlite::parse_json(text, simplifyVector = TRUE, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
}

# Gives `--name=value` for each value, so that no value can be taken for an option.
flag <- function(name, values) {
  if (length(values) > 0) paste0("--", name, "=", as_text(values))
}

# A path that cannot be taken for an option.
as_path <- function(path) sub("^-", "./-", path.expand(path))

# The path of a table, which is first written to the folder if it is a data frame.
as_file <- function(table, folder, name) {
  if (!is.data.frame(table)) {
    return(as_path(table))
  }
  path <- file.path(folder, paste0(name, ".csv"))
  writeBin(charToRaw(as_csv(table)), path)
  path
}

with_folder <- function(use) {
  folder <- tempfile("pdsim")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  use(folder)
}
