# A worker runs batches of seeds in a child of its own, which it times, replaces and cleans up after.

look_seconds <- 0.05
heavy_niceness <- 10L
# A run that has taken this long is heavy, even if it is its exercise's first.
heavy_seconds <- 0.15

new_worker <- function(name, folder, bell) {
  list2env(list(name = name, folder = folder, bell = bell, printed = file.path(folder, "printed"), replies = NULL))
}

reply <- function(worker, ...) worker$replies <- c(worker$replies, paste(worker$name, ..., sep = "\t"))

flush_replies <- function(worker) {
  if (is.null(worker$replies)) return()
  output <- file(file.path(worker$folder, "replies"), "ab")
  writeLines(worker$replies, output, useBytes = TRUE)
  close(output)
  worker$replies <- NULL
}

start_child <- function(worker, batch, seeds, variables, deadline) {
  data <- file.path(worker$folder, "data")
  unlink(file.path(data, setdiff(list.files(data), unlist(batch$files))))
  # Only the first process of a session may use the pipe to a child that parallel makes.
  worker$orders <- fifo(file.path(worker$folder, "orders"), "w+b", blocking = TRUE)
  unlink(file.path(worker$folder, "orders"))
  child <- parallel:::mcfork()
  if (inherits(child, "masterProcess")) {
    on.exit(kill(Sys.getpid()))
    close(worker$bell)
    serve_seeds(worker$folder, worker$orders, batch, seeds, variables, deadline)
    # The worker ends this process once it has read the last message.
    Sys.sleep(60)
    kill(Sys.getpid())
  }
  worker$pid <- child$pid
  note_child(worker$folder, child$pid)
  worker$unit <- batch$unit
}

retire <- function(worker) {
  kill(worker$pid)
  note_child(worker$folder, NULL)
  suppressWarnings(parallel:::rmChild(worker$pid))
  # Its own children become strays only once it is gone.
  while (tools::pskill(worker$pid, 0L)) Sys.sleep(0.0005)
  worker$unit <- NULL
  close(worker$orders)
  clear(file.path(worker$folder, "run"))
  unlink(worker$printed)
}

give_way <- function(worker) suppressWarnings(tools::psnice(worker$pid, heavy_niceness))

has_message <- function(worker, seconds) is.integer(parallel:::selectChildren(worker$pid, seconds))

# The system ends R for writing past the limit on a file, and R has no chance to say so.
cause_of_end <- function(worker) {
  blocks <- suppressWarnings(as.numeric(system("ulimit -f", intern = TRUE)))
  sizes <- file.size(list.files(file.path(worker$folder, "run"), all.files = TRUE, full.names = TRUE, recursive = TRUE))
  is_too_large <- isTRUE(any(sizes >= 512 * blocks))
  if (is_too_large) failure("crash", "File size limit exceeded") else failure("killed", "The R process ended")
}

next_message <- function(worker, batch) {
  began <- now()
  sign_of_life <- batch$timeout
  stopwatch <- start_stopwatch(worker$pid)
  printed_too_much <- function() isTRUE(file.size(worker$printed) > batch$outputLimit)
  repeat {
    if (has_message(worker, look_seconds)) {
      message <- parallel:::readChild(worker$pid)
      if (is.raw(message)) return(message)
      problem <- if (printed_too_much()) failure("output_limit") else cause_of_end(worker)
      break
    }
    if (now() - began > sign_of_life) {
      sign_of_life <- sign_of_life + 2
      reply(worker, "alive")
    }
    flush_replies(worker)
    seconds <- stopwatch()
    if (seconds > heavy_seconds) give_way(worker)
    is_past <- c(
      output_limit = printed_too_much(), timeout = seconds > batch$timeout, starved = now() - began > batch$patience
    )
    problem <- if (any(is_past)) failure(names(which(is_past))[1L])
    if (!is.null(problem)) break
  }
  charToRaw(paste0("-", problem))
}

# Seeds that are not started within the batch's budget are left out, and the pool hands them out again.
run_batch <- function(worker, batch) {
  seeds <- as.integer(batch$seeds)
  variables <- batch[["variables"]]
  batch$pieces <- as.character(batch$pieces)
  deadline <- now() + batch$budget
  if (!is.null(worker$unit) && (worker$unit != batch$unit || has_message(worker, 0))) retire(worker)
  while (length(seeds) > 0L) {
    if (is.null(worker$unit)) {
      start_child(worker, batch, seeds, variables, deadline)
    } else {
      if (!is.null(variables)) saveRDS(variables, file.path(worker$folder, "variables"), compress = FALSE)
      writeBin(c(length(seeds), deadline, length(variables), seeds), worker$orders)
    }
    if (batch$isHeavy) give_way(worker)
    state <- "+"
    while (state == "+" && length(seeds) > 0L) {
      message <- next_message(worker, batch)
      state <- rawToChar(message[1L])
      reply(worker, "result", seeds[1L], rawToChar(message[-1L]))
      seeds <- seeds[-1L]
      variables <- variables[-1L]
    }
    if (state != ".") retire(worker)
    if (now() > deadline) break
  }
  reply(worker, "done")
  flush_replies(worker)
}
