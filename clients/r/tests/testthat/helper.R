options(warnPartialMatchDollar = TRUE, pdsim.silo = NULL)

# Studies are stored apart from the user's own, and never sent to a cluster.
Sys.unsetenv(grep("^PDSIM_", names(Sys.getenv()), value = TRUE))
Sys.setenv(PDSIM_DATA = tempfile("studies"))

needs_program <- function() testthat::skip_if(!nzchar(Sys.which("pdsim")), "the program pdsim is not on the PATH")

quietly <- function(code) suppressMessages(suppressWarnings(code, classes = "pdsim_warning"))

write_file <- function(lines, name = "model.yaml", folder = tempfile("a folder")) {
  dir.create(folder, showWarnings = FALSE)
  writeLines(enc2utf8(lines), file.path(folder, name), useBytes = TRUE)
  file.path(folder, name)
}

# Everyone lives for one year. Against `old`, `new` costs `price` more and gives `gain` more QALYs.
one_year <- function(...) {
  write_file(c(
    "format: 1",
    "currency: GBP",
    "thresholds: [1000, 2000]",
    "time: {cycles: 1, counting: start}",
    "parameters:",
    "  treated: 0",
    "  price: {value: 400, range: [200, 600], distribution: 'normal(sd=50)'}",
    "  gain: {value: 0.5, distribution: 'normal(sd=0.2)'}",
    "  care: {value: 8, distribution: 'normal(sd=2)'}",
    "population: {sexes: [female, male], baseline: {ages: 60, people: 0.5}}",
    "traits: {smoker: 0.25}",
    "states: {health: [well, dead]}",
    "dead: [dead]",
    "cycle: [{die: {from: well, to: dead, probability: 1}}]",
    "costs: {all: {per_cycle: care * (0.5 + 2 * smoker) + treated * price}}",
    "qalys: {all: {per_cycle: 0.2 + treated * gain}}",
    "scenarios: {old: {}, new: {treated: 1}}",
    ...
  ))
}

with_trial <- function() {
  one_year(
    "trials:",
    "  rct: {sizes: [10, 100], data: {seen: 'normal(mean=gain, sd=1 / sqrt(size))'}, cost: size, people_affected: 50}"
  )
}

# Starts a silo on this machine, which stops when the calling test does.
local_silo <- function(token, envir = parent.frame()) {
  is_free <- function(port) !inherits(try(close(serverSocket(port)), silent = TRUE), "try-error")
  ports <- Filter(is_free, sample(20000:29000, 20))[1:3]
  url <- paste0("http://127.0.0.1:", ports[3])
  log <- tempfile()
  process <- processx::process$new(
    "pdsim", c("silo", "--threads", "1", "--silo-port", ports[1], "--gateway-port", ports[2], "--urls", url),
    env = c("current", PDSIM_TOKEN = token, PDSIM_DATA = tempfile("silo")), stdout = log, stderr = "2>&1"
  )
  do.call(on.exit, list(bquote(.(process)$kill()), add = TRUE), envir = envir)
  for (attempt in 1:600) {
    if (!process$is_alive() || any(grepl("is ready", readLines(log, warn = FALSE)))) break
    Sys.sleep(0.1)
  }
  if (!process$is_alive()) stop(paste(readLines(log), collapse = "\n"))
  url
}

# A model whose costs are each curve's survival at three years.
model_of <- function(files, curves) {
  write_file(folder = dirname(files[1]), c(
    sprintf("extends: [%s]", paste(basename(files), collapse = ", ")),
    "time: {cycles: 1, counting: start}",
    "states: {health: [well, dead]}",
    "dead: [dead]",
    "cycle: [{die: {from: well, to: dead, probability: 1}}]",
    "costs:",
    sprintf("  %s: {per_cycle: 'survival(%s, 3)'}", curves, curves)
  ))
}
