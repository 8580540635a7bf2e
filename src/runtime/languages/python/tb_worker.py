"""A worker runs batches of seeds in a child of its own, which it times, replaces and cleans up after."""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import select
import signal
import socket
import time
from typing import Any

from tb_child import Child, failure
from tb_cleanup import clear, kill, note_child
from tb_stopwatch import Stopwatch

LOOK_SECONDS = 0.05
HEAVY_NICENESS = 10
# A run that has taken this long is heavy, even if it is its exercise's first.
HEAVY_SECONDS = 0.15


class Worker:
    def __init__(self, name: str, folder: str, hub: socket.socket) -> None:
        self.name, self.folder, self.hub = name.encode(), folder, hub
        self.printed = os.path.join(folder, "printed")
        self.unit: str | None = None
        self.pid = self.orders = self.results = 0
        self.received = bytearray()
        self.replies: list[bytes] = []

    def run(self, batch: dict[str, Any]) -> None:
        """Seeds that are not started within the batch's budget are left out, and the pool hands them out again."""
        calls = list(zip(batch["seeds"], batch.get("variables") or itertools.repeat(None)))
        deadline = time.monotonic() + batch["budget"]
        if self.unit is not None and (self.unit != batch["unit"] or select.select([self.results], [], [], 0)[0]):
            self.retire()
        while calls:
            if self.unit is None:
                self.start(batch)
            if batch["isHeavy"]:
                self.give_way()
            with contextlib.suppress(BrokenPipeError):
                order = json.dumps([calls, deadline]).encode() + b"\n"
                while order:
                    order = order[os.write(self.orders, order) :]
            state = b"+"
            while state == b"+" and calls:
                line = self.next_line(batch)
                state, outcome = line[:1], line[1:].replace(b"\x1e", b" ")
                self.replies.append(b"%s\tresult\t%d\t%s\n" % (self.name, calls.pop(0)[0], outcome))
            if state != b".":
                self.retire()
            if time.monotonic() > deadline:
                break
        self.replies.append(b"%s\tdone\n" % self.name)
        self.flush()

    def give_way(self) -> None:
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, self.pid, HEAVY_NICENESS)

    def flush(self) -> None:
        self.hub.sendall(b"".join(self.replies))
        self.replies.clear()

    def next_line(self, batch: dict[str, Any]) -> bytes:
        stopwatch = Stopwatch(self.pid)
        sign_of_life = batch["timeout"]
        searched = 0
        while (end := self.received.find(b"\n", searched)) < 0:
            searched = len(self.received)
            if time.monotonic() - stopwatch.read_at >= LOOK_SECONDS and stopwatch.read() > batch["timeout"]:
                return b"-" + failure("timeout")
            if stopwatch.charged > HEAVY_SECONDS:
                self.give_way()
            if stopwatch.elapsed > batch["patience"]:
                return b"-" + failure("starved")
            if stopwatch.elapsed > sign_of_life:
                sign_of_life += 2
                self.replies.append(b"%s\talive\n" % self.name)
            if searched > 8 * batch["outputLimit"] + 65536:
                return b"-" + failure("output_limit")
            if select.select([self.results], [], [], LOOK_SECONDS)[0]:
                chunk = os.read(self.results, 1 << 16)
                if not chunk:
                    return self.crash()
                self.received += chunk
                continue
            self.flush()
            with contextlib.suppress(OSError):
                if os.stat(self.printed).st_size > batch["outputLimit"]:
                    return b"-" + failure("output_limit")
        line = bytes(self.received[:end])
        del self.received[: end + 1]
        return line

    def crash(self) -> bytes:
        status = self.reap()
        if not os.WIFSIGNALED(status):
            return b"-" + failure("crash", f"The process exited with status {os.WEXITSTATUS(status)}")
        kind = "killed" if os.WTERMSIG(status) == signal.SIGKILL else "crash"
        return b"-" + failure(kind, f"The process was ended by a signal: {signal.strsignal(os.WTERMSIG(status))}")

    def start(self, batch: dict[str, Any]) -> None:
        data = os.path.join(self.folder, "data")
        for digest in set(os.listdir(data)) - set(batch["files"].values()):
            os.remove(os.path.join(data, digest))
        (orders, self.orders), (self.results, results) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                for descriptor in (self.orders, self.results, self.hub.detach()):
                    os.close(descriptor)
                Child(self.folder, batch).serve(open(orders, "rb"), open(results, "wb"))
            finally:
                os._exit(0)
        note_child(self.folder, self.pid)
        os.close(orders)
        os.close(results)
        self.unit = batch["unit"]

    def reap(self) -> int:
        pid, self.pid = self.pid, 0
        if not pid:
            return 0
        kill(pid)
        note_child(self.folder, None)
        return os.waitpid(pid, 0)[1]

    def retire(self) -> None:
        self.reap()
        os.close(self.orders)
        os.close(self.results)
        self.unit = None
        self.received.clear()
        clear(os.path.join(self.folder, "run"))
        with contextlib.suppress(OSError):
            os.remove(self.printed)
