"""Runs a few long-lived processes as one: restarts any that dies, and leaves none behind."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from types import FrameType
from typing import IO

GRACE = 10
# A child that lived at least this long is restarted at once; otherwise after a pause.
STEADY = 10

# Waits for the supervisor's end of a pipe to close, as it does even on SIGKILL, and then ends the
# process groups that it was last told of.
_REAPER = """
import os, signal, sys
groups = []
for line in sys.stdin:
    groups = line.split()
for group in groups:
    try:
        os.killpg(int(group), signal.SIGKILL)
    except OSError:
        pass
"""


@dataclass
class Child:
    name: str
    command: Sequence[str]
    pass_fds: Sequence[int] = ()
    output: IO[bytes] | None = None
    process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    started: float = field(default=-STEADY, init=False)
    resume: float = field(default=0, init=False)

    def start(self) -> None:
        # A group of its own, so that its own children can be ended with it.
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=self.output,
            stderr=self.output,
            pass_fds=self.pass_fds,
            start_new_session=True,
        )
        self.started = time.monotonic()

    def kill_group(self) -> None:
        if self.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self.process = None


class Supervisor:
    def __init__(self, children: Sequence[Child], report: Callable[[str], None]) -> None:
        self.children = children
        self.report = report
        self.stopping = False

    def run(self, while_running: Callable[[], None]) -> None:
        """Returns after SIGINT, SIGTERM or SIGHUP, once every child has gone."""
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, self._stop)
        command = [sys.executable, "-ISc", _REAPER]
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as reaper:
            try:
                while not self.stopping:
                    for child in self.children:
                        if self._tend(child):
                            self._tell(reaper)
                    while_running()
                    time.sleep(0.1)
            finally:
                self._shut_down()
                self._tell(reaper)

    def _stop(self, number: int, frame: FrameType | None) -> None:
        self.stopping = True

    def _tend(self, child: Child) -> bool:
        """Says whether anything changed."""
        now = time.monotonic()
        if child.process is None and now >= child.resume:
            child.start()
            return True
        if child.process and (code := child.process.poll()) is not None:
            self.report(f"The {child.name} stopped with status {code}; starting it again.")
            child.kill_group()
            child.resume = now if now - child.started >= STEADY else now + 1
            return True
        return False

    def _tell(self, reaper: subprocess.Popen[bytes]) -> None:
        groups = " ".join(str(child.process.pid) for child in self.children if child.process)
        if reaper.stdin:
            with suppress(BrokenPipeError):
                os.write(reaper.stdin.fileno(), f"{groups}\n".encode())

    def _shut_down(self) -> None:
        running = [child.process for child in self.children if child.process]
        for process in running:
            process.terminate()
        deadline = time.monotonic() + GRACE
        for process in running:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
        for child in self.children:
            child.kill_group()
