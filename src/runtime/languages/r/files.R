# The files that a result links to.

links_in <- function(text) {
  if (!any(grepl("](", text, fixed = TRUE) | grepl("=", text, fixed = TRUE))) return(character())
  pattern <- "(?<=\\]\\(<)[^>]+|(?<=\\]\\()[^ )<]+|(?:src|href)=\\\\?[\"']\\K[^\"'\\\\]+"
  found <- unlist(regmatches(text, gregexpr(pattern, text, perl = TRUE)))
  gsub("%20", " ", sub("^\\./", "", found[nchar(found) <= 200L]), fixed = TRUE)
}

# Those of them that are in the working folder.
read_files <- function(paths) {
  if (length(paths) == 0L) return(list())
  paths <- unique(paths[!grepl("^[/~]|(^|/)\\.\\.", paths)])
  paths <- paths[utils::file_test("-f", paths)]
  stats::setNames(lapply(paths, function(path) readBin(path, "raw", file.size(path))), paths)
}

base64 <- function(bytes) if (length(bytes) == 0L) "" else gsub("\n", "", jsonlite::base64_enc(bytes), fixed = TRUE)

# A stored data file is dated 1970, and is not for students.
written_files <- function(text) {
  if (!grepl("](", text, fixed = TRUE)) return(list())
  links <- links_in(text)
  lapply(read_files(links[which(file.mtime(links) > .POSIXct(0))]), base64)
}
