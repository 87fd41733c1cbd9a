#' A silo that runs studies
#'
#' Give this as `silo` to any analysis, or set it as the option `pdsim.silo`. The program `pdsim` is then not needed
#' on this machine. Interrupting R cancels the study.
#'
#' @param url The address of the silo's HTTP API.
#' @param token Its token, if it has one.
#' @param patience For how many seconds to keep trying a silo that is busy, or out of reach once the study has begun.
#' @return An object of class `pdsim_silo`. Nothing is sent until it is used.
#' @examples
#' pdsim_silo("http://127.0.0.1:8080")
#' @export
pdsim_silo <- function(url, token = Sys.getenv("PDSIM_TOKEN"), patience = 600) {
  if (!grepl("^https?://", single(url, "url"))) {
    refuse("`url` must start with http:// or https://")
  }
  if (grepl("[[:cntrl:]]", single(token, "token"))) {
    refuse("`token` must be one line of text")
  }
  structure(list(url = sub("/+$", "", url), token = token, patience = patience), class = "pdsim_silo")
}

#' @export
print.pdsim_silo <- function(x, ...) {
  cat("A PdSim silo at ", x$url, "\n", sep = "")
  invisible(x)
}

as_silo <- function(silo) if (inherits(silo, "pdsim_silo")) silo else pdsim_silo(silo)

call_silo <- function(silo, analysis, model, options) {
  silo <- as_silo(silo)
  local <- names(Filter(function(one) is.null(one$fields), options))
  if (length(local) > 0) {
    refuse("`", local[1], "` is for the program on this machine, and cannot be used with a silo")
  }
  fields <- do.call(c, unname(lapply(options, function(one) one$fields())))
  request <- c(list(analysis = analysis, model = model), fields)
  status <- send(silo, "POST", "/v1/studies", jsonlite::toJSON(request, auto_unbox = TRUE, digits = I(17)))
  study <- paste0("/v1/studies/", status$id)
  withCallingHandlers(
    wait_for(silo, study, status),
    interrupt = function(condition) try(send_once(silo, "POST", paste0(study, "/cancel")), silent = TRUE)
  )
  result <- send(silo, "GET", paste0(study, "/result"), is_begun = TRUE)
  warn(result$warnings)
  result
}

wait_for <- function(silo, study, status) {
  pause <- 0.05
  while (status$status %in% c("running", "paused")) {
    Sys.sleep(pause)
    pause <- min(2, pause * 1.3)
    before <- status$status
    status <- send(silo, "GET", study, is_begun = TRUE)
    if (status$status == "paused" && before != "paused") {
      message("The study ", status$id, " is paused: ", status$reason)
    }
  }
}

send <- function(silo, method, path, body = NULL, is_begun = FALSE) {
  # With the same key, a request that is sent again starts no second study.
  key <- paste(Sys.info()[["nodename"]], basename(tempfile()), as_text(as.numeric(Sys.time())))
  deadline <- Sys.time() + silo$patience
  repeat {
    response <- tryCatch(send_once(silo, method, path, body, key), error = identity)
    is_lost <- inherits(response, "error")
    is_passing <- if (is_lost) is_begun else response$status_code %in% c(429, 502, 503, 504)
    if (!is_passing || Sys.time() >= deadline) {
      break
    }
    Sys.sleep(2)
  }
  if (is_lost) {
    give_up("cannot reach ", silo$url, path, ": ", conditionMessage(response))
  }
  read_response(response)
}

send_once <- function(silo, method, path, body = NULL, key = NULL) {
  handle <- curl::new_handle(customrequest = method, followlocation = FALSE)
  headers <- if (nzchar(silo$token)) list(Authorization = paste("Bearer", silo$token))
  if (!is.null(body)) {
    curl::handle_setopt(handle, copypostfields = charToRaw(enc2utf8(body)))
    headers <- c(headers, list(`Content-Type` = "application/json", `Idempotency-Key` = curl::curl_escape(key)))
  }
  curl::handle_setheaders(handle, .list = as.list(headers))
  curl::curl_fetch_memory(paste0(silo$url, path), handle)
}

read_response <- function(response) {
  if (!grepl("json", response$type)) {
    give_up(response$url, " answered with status ", response$status_code, ", and not as a silo does")
  }
  text <- rawToChar(response$content)
  Encoding(text) <- "UTF-8"
  body <- read_json(text)
  if (response$status_code == 400 || (response$status_code == 422 && length(body[["problems"]]) > 0)) {
    refuse(body$detail, problems = body[["problems"]])
  }
  if (response$status_code >= 300) {
    give_up(body[["detail"]] %||% "the silo refused", " (status ", response$status_code, ")")
  }
  body
}

# Only the files that are named leave this machine.
model_content <- function(model, files) {
  if (!grepl("\\.ya?ml$", model, ignore.case = TRUE)) {
    return(model)
  }
  paths <- unique(c(basename(model), files))
  list(entry = basename(model), files = stats::setNames(lapply(file.path(dirname(model), paths), file_content), paths))
}

file_content <- function(path) {
  if (!utils::file_test("-f", path)) {
    refuse("there is no file \"", path, "\"")
  }
  list(base64 = gsub("\n", "", jsonlite::base64_enc(readBin(path, "raw", file.size(path))), fixed = TRUE))
}
