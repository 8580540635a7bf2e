"""Runs a student's command inside its sandbox. This script holds no secrets, and its output is not trusted.

The job arrives as a line of JSON on standard input. In an interactive job, the user's keystrokes follow it.
Descriptor 3 gets a + as soon as this runs, a ? whenever the command waits for input, and then the files that are left
if the job asks for them.
"""

from __future__ import annotations

import binascii
import contextlib
import json
import os
import signal
import stat
import sys
import time

POLL_SECONDS = 0.02
READ_CALLS = {"x86_64": ("0", "19"), "aarch64": ("63", "65")}.get(os.uname().machine, ())


def find_blocked_readers(pipe: str) -> set[str]:
    """Lists the threads that are blocked on reading the pipe, each with a count that changes whenever it wakes."""
    found = set()
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError, ValueError):
            for task in (f"/proc/{pid}/task/{name}" for name in os.listdir(f"/proc/{pid}/task")):
                with open(f"{task}/syscall") as call, open(f"{task}/status") as status:
                    number, *arguments = call.read().split()
                    if number in READ_CALLS and os.readlink(f"{task}/fd/{int(arguments[0], 16)}") == pipe:
                        found.add(task + status.read().partition("\nvoluntary_ctxt_switches")[2].split()[1])
    return found


def run_interactively(command: str) -> int:
    """Passes on what the user sends. Output is unbuffered, since a prompt has to be seen before it is answered."""
    import queue
    import shutil
    import subprocess
    import threading

    typed: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    reading, writing = os.pipe()
    pipe = os.readlink(f"/proc/self/fd/{reading}")
    unbuffered = ["stdbuf", "-o0"] if shutil.which("stdbuf") else []
    os.environ["PYTHONUNBUFFERED"] = "1"
    # As at a terminal, the shell waits for a program that handles SIGINT, and stops after one that it has ended.
    script = f"trap '[ $? != 130 ] || exit 130' INT; {command}"
    process = subprocess.Popen([*unbuffered, "/bin/sh", "-c", script], stdin=reading, start_new_session=True)
    os.close(reading)

    def listen() -> None:
        for keys in map(json.loads, messages):
            if keys == "SIGINT":
                with contextlib.suppress(OSError):
                    os.killpg(process.pid, signal.SIGINT)
            else:
                typed.put(None if keys == "EOF" else keys["stdin"])

    # This has its own thread, so that SIGINT still reaches a command that has stopped reading.
    def feed() -> None:
        with contextlib.suppress(OSError), open(writing, "wb") as stdin:
            for text in iter(typed.get, None):
                stdin.write(text.encode(errors="replace"))
                stdin.flush()

    for work in (listen, feed):
        threading.Thread(target=work, daemon=True).start()
    reported: set[str] = set()
    while process.poll() is None:
        waiting = find_blocked_readers(pipe)
        if waiting - reported:
            os.write(3, b"?")
        reported = waiting
        time.sleep(POLL_SECONDS)
    return process.returncode


def run_with_input_file(command: str, stdin: str) -> int:
    """Returns the exit status. It avoids the subprocess module, which takes as long to import as Python to start."""
    pid = os.posix_spawn(
        "/bin/sh",
        ["/bin/sh", "-c", command],
        os.environ,
        file_actions=[(os.POSIX_SPAWN_OPEN, 0, stdin, os.O_RDONLY, 0), (os.POSIX_SPAWN_CLOSE, 3)],
        # Python ignores these signals, and the command would inherit that.
        setsigdef=[signal.SIGPIPE, signal.SIGXFSZ],
    )
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def read_remaining_files(home: str) -> dict[str, str]:
    left = {}
    for folder, _, names in os.walk(home):
        for path in (os.path.join(folder, name) for name in names):
            if stat.S_ISREG(os.lstat(path).st_mode) and os.access(path, os.R_OK):
                with open(path, "rb") as file:
                    left[os.path.relpath(path, home)] = binascii.b2a_base64(file.read(), newline=False).decode()
    return left


os.write(3, b"+")
messages = sys.stdin.buffer
job = json.loads(messages.readline())
home = os.path.abspath("home")
os.mkdir(home)
os.chdir(home)
os.environ["HOME"] = home
for name, content in job["files"].items():
    os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
    with open(name, "wb") as written:
        written.write(binascii.a2b_base64(content))
    os.chmod(name, 0o700)

if job["isInteractive"]:
    status = run_interactively(job["command"])
else:
    status = run_with_input_file(job["command"], job.get("stdin") or os.devnull)

if job["keepFiles"]:
    with open(3, "w") as channel:
        json.dump(read_remaining_files(home), channel)
# Exit without waiting for the listening thread.
os._exit(status if status >= 0 else 128 - status)
