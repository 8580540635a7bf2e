"""Removes what a run left behind: its processes and its files."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import time

HUB_PID = os.getpid()
# Inside the sandbox the hub is the only rightful child of process 1.
CONFINED = os.environ.get("TESTBANK_CONFINED") == "1"
HAS_PROC = os.path.exists(f"/proc/{HUB_PID}/task/{HUB_PID}/children")


def kill(pid: int) -> None:
    with contextlib.suppress(OSError):
        os.kill(pid, signal.SIGKILL)


def note_child(folder: str, pid: int | None) -> None:
    """Without /proc, as on macOS, only this note tells the hub which process runs a worker's code."""
    if not HAS_PROC:
        with open(os.path.join(folder, "child"), "w") as note:
            note.write(str(pid or ""))


def kill_children(folder: str, pid: int) -> None:
    path = f"/proc/{pid}/task/{pid}/children" if HAS_PROC else os.path.join(folder, "child")
    with contextlib.suppress(OSError), open(path) as children:
        for child in children.read().split():
            kill(int(child))


def strays(folder: str) -> list[int]:
    """Processes that outlived their parent or, without a sandbox, that work in the folder."""
    if CONFINED:
        with contextlib.suppress(OSError), open("/proc/1/task/1/children") as children:
            return [pid for pid in map(int, children.read().split()) if pid != HUB_PID]
    found = []
    for name in os.listdir("/proc") if os.path.isdir("/proc") else []:
        with contextlib.suppress(OSError, ValueError):
            if os.readlink(f"/proc/{int(name)}/cwd").startswith(folder + os.sep):
                found.append(int(name))
    return found


def clear(folder: str) -> None:
    # Killing one stray orphans its children, and a fork bomb makes more meanwhile.
    for _ in range(500):
        found = strays(folder)
        if not found:
            break
        for pid in found:
            kill(pid)
        time.sleep(0.001)
    shutil.rmtree(folder, ignore_errors=True)
    if os.path.lexists(folder):
        unlock(folder)
        shutil.rmtree(folder, ignore_errors=True)


def unlock(folder: str) -> None:
    with contextlib.suppress(OSError):
        os.chmod(folder, 0o700)
        for entry in os.scandir(folder):
            if entry.is_dir(follow_symlinks=False):
                unlock(entry.path)
