# Decides whether a process may run the same code again with another seed.
#
# It may only when the code, read beforehand, has no plain way to change shared state, and when the session is the same
# after each run. Every doubt counts against reuse, which costs only speed.

# Packages whose results do not depend on earlier calls.
steady_packages <- c(
  "base", "stats", "utils", "datasets", "splines", "jsonlite", "dplyr", "tidyr", "tibble", "magrittr", "MASS", "boot"
)
attachers <- c("library", "require")

risky_names <- paste0(
  "^(", paste(
    ":::", "\\.[A-Z].*", "\\.(__|libPaths|mapply).*", "Sys\\.(?!time|Date).*", "set(?!Names)[A-Z].*", "setwd",
    "assign.*", "delayedAssign", "makeActiveBinding", ".*[Ll]ock(Binding|Environment)", "remove[A-Z].*", "fixIn.*",
    "attach.*", "detach", "autoload.*", ".*Namespace.*", "(un)?trace.*", "debug.*", "register.*", "reg\\.finalizer",
    "eval.*", "parse", "str2.*", "(sys\\.)?source", "load", "dyn\\..*", "m?get0?", "get(From.*|Anywhere|Export.*)",
    "dynGet", "match\\.fun", "do\\.call", "as\\.(name|symbol|call|function|environment)", "call", "syms?", "exec",
    "(base|top|parent\\.|pos\\.to\\.)env", "environment", "list2env", "sys\\.(frames?|function)", "parent\\.frame",
    "system2?", "pipe", "fifo", "sink", "close.*", "open", ".*Connection", "addTaskCallback", "globalCallingHandlers",
    "palette", ".*\\.options", "gctorture.*", "mem\\.max.*", "Rprof.*", "warnings", "geterrmessage",
    "conflictRules", "enableJIT", "icuSet.*",
    sep = "|"
  ), ")$"
)

# Every symbol and string in the code, since a string can name a function too.
words_in <- function(code) {
  if (is.symbol(code) || is.character(code)) return(as.character(code))
  if (!is.recursive(code)) return(character())
  unlist(lapply(as.list(code), words_in))
}

called_name <- function(code) if (is.call(code) && is.symbol(code[[1L]])) as.character(code[[1L]]) else ""

# The packages named on the left of `::` or given to `library`. It gives NA for a call that it cannot read.
packages_in <- function(code) {
  if (!is.recursive(code)) return(character())
  name <- called_name(code)
  if (name == "::") return(as.character(code[[2L]]))
  if (name %in% attachers) {
    return(if (length(code) < 2L || "character.only" %in% names(code)) NA else as.character(code[[2L]])[1L])
  }
  unlist(lapply(as.list(code), packages_in))
}

session_state <- function(paths) {
  list(
    as.list(.Options), RNGkind(), search(), length(loadedNamespaces()), getwd(), sink.number(),
    getAllConnections(), .Devices, unclass(file.mtime(paths))
  )
}

# Call it before the first run. What it returns says, after each run, whether there may be another.
reuse_check <- function(expressions, paths) {
  words <- unique(words_in(expressions))
  is_risky <- any(grepl(risky_names, words, perl = TRUE))
  if (is_risky || !all(packages_in(expressions) %in% steady_packages)) return(function() FALSE)
  before <- session_state(paths)
  function() identical(session_state(paths), before)
}
