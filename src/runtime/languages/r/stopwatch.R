# Times a run without the time for which it waits for a processor, which is no doing of the exercise's.

# Whether the process wants a processor, and the seconds that it has had one. Without /proc this is unknown.
activity_of <- function(pid) {
  path <- sprintf("/proc/%d/stat", pid)
  line <- if (file.exists(path)) tryCatch(readLines(path, 1L), condition = function(e) NULL)
  if (length(line) == 0L) return(list(is_runnable = FALSE, used = 0))
  fields <- strsplit(sub(".*\\) ", "", line), " ", fixed = TRUE)[[1L]]
  list(is_runnable = fields[1L] == "R", used = sum(as.numeric(fields[12:15])) / 100)
}

# What it returns gives the seconds so far. It looks at the process only then, so a quick run costs nothing.
start_stopwatch <- function(pid) {
  read_at <- now()
  used <- NULL
  charged <- 0
  function() {
    passed <- now() - read_at
    read_at <<- read_at + passed
    activity <- activity_of(pid)
    charged <<- charged + if (activity$is_runnable && !is.null(used)) min(passed, activity$used - used) else passed
    used <<- activity$used
    charged
  }
}
