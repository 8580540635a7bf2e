# Runs inside a remote IRkernel, and tells TestBank what is installed there.

testbank_describe <- function() {
  prefix <- dirname(dirname(R.home()))
  conda <- list.files(file.path(prefix, "conda-meta"))
  shared_libraries <- grep("^/.", strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1L]], value = TRUE)
  variables <- list(R_LIBS = paste(.libPaths(), collapse = ":"))
  if (length(shared_libraries) > 0L) variables$LD_LIBRARY_PATH <- paste(shared_libraries, collapse = ":")
  packages <- utils::installed.packages()
  packages <- packages[!duplicated(packages[, "Package"]), ]
  # conda writes the version 1.3-32 as 1.3_32.
  versions <- if (length(conda) > 0L) chartr("-", "_", packages[, "Version"]) else packages[, "Version"]
  cat(jsonlite::toJSON(auto_unbox = TRUE, list(
    prefix = prefix,
    readable = I(unique(c(if (length(conda) > 0L) prefix, R.home(), .libPaths(), shared_libraries))),
    variables = variables,
    conda = I(conda),
    versions = as.list(stats::setNames(versions, paste0("r-", tolower(packages[, "Package"]))))
  )))
}

testbank_run <- function(command) {
  words <- unlist(jsonlite::parse_json(command))
  output <- tempfile()
  on.exit(unlink(output))
  status <- suppressWarnings(system2(words[1L], shQuote(words[-1L]), output, output, "/dev/null"))
  printed <- paste(readLines(output, warn = FALSE), collapse = "\n")
  cat(jsonlite::toJSON(list(status = status, output = printed), auto_unbox = TRUE))
}
