# Removes what a run left behind: its processes and its files.

hub_pid <- Sys.getpid()
# Inside the sandbox the hub is the only rightful child of process 1.
confined <- Sys.getenv("TESTBANK_CONFINED") == "1"

now <- function() unclass(Sys.time())

kill <- function(pids) tools::pskill(pids, tools::SIGKILL)

children_of <- function(pid) {
  path <- sprintf("/proc/%d/task/%d/children", pid, pid)
  if (!file.exists(path)) return(NULL)
  tryCatch(scan(file = path, what = integer(), quiet = TRUE), error = function(e) integer())
}

has_proc <- !is.null(children_of(hub_pid))

# Without /proc, as on macOS, only this note tells the hub which process runs a worker's code.
note_child <- function(folder, pid) if (!has_proc) writeLines(as.character(pid), file.path(folder, "child"))

kill_children <- function(folder, pid) {
  note <- file.path(folder, "child")
  kill(if (has_proc) children_of(pid) else if (file.exists(note)) as.integer(readLines(note)))
}

# Processes that outlived their parent or, without a sandbox, that work in the folder.
strays <- function(folder) {
  orphans <- if (confined) children_of(1L)
  if (!is.null(orphans)) return(orphans[orphans != hub_pid])
  pids <- list.files("/proc", "^[0-9]+$")
  as.integer(pids[which(startsWith(Sys.readlink(sprintf("/proc/%s/cwd", pids)), paste0(folder, "/")))])
}

clear <- function(folder) {
  # Killing one stray orphans its children, and a fork bomb makes more meanwhile.
  for (round in 1:500) {
    found <- strays(folder)
    if (length(found) == 0L) break
    kill(found)
    Sys.sleep(0.001)
  }
  unlink(folder, recursive = TRUE, force = TRUE, expand = FALSE)
}
