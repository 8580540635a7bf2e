# Decides whether a process may run the same code again with another seed.
#
# It may only when the code, read beforehand, has no plain way to change shared state, and when the session is the same
# after each run. Every doubt counts against reuse, which costs only speed.

attachers <- c("library", "require")

# Takes `reuse` from index.ts.
adopt <- function(policy) {
  risky_names <- sprintf("^(%s)$", paste(policy$riskyNames, collapse = "|"))
  list(steady_packages = unlist(policy$steadyLibraries), risky_names = risky_names)
}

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
    getAllConnections(), .Device, file.info(paths, extra_cols = FALSE)$mtime
  )
}

# Call it before the first run. What it returns says, after each run, whether there may be another.
reuse_check <- function(expressions, paths) {
  words <- unique(words_in(expressions))
  is_risky <- any(grepl(reuse$risky_names, words, perl = TRUE))
  if (is_risky || !all(packages_in(expressions) %in% reuse$steady_packages)) return(function() FALSE)
  before <- session_state(paths)
  attached <- search()
  function() {
    # The next run attaches them again, at the same line as a new process would.
    for (name in search()[!search() %in% attached]) detach(name, character.only = TRUE)
    identical(session_state(paths), before)
  }
}
