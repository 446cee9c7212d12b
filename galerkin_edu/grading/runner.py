"""Drives a student's process: bounds each request, and after a fault restores the state before it."""

from __future__ import annotations

import contextlib
import json
import multiprocessing
import os
import signal
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .student_process import serve

# Forking saves each submission the second or two that importing SymPy takes, but is safe only on Linux.
PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
TIMEOUTS_PER_NOTEBOOK = 20
_MAX_REPLY_BYTES = 20 * 2**20
_GRACE_SECONDS = 1.0
_START_SECONDS = 120.0


@dataclass(frozen=True)
class Limits:
    """The time for one cell, and the memory for one submission."""

    seconds: float = 30
    megabytes: int = 2048

    @property
    def notebook_seconds(self) -> float:
        return TIMEOUTS_PER_NOTEBOOK * self.seconds


class Runner(contextlib.AbstractContextManager["Runner"]):
    """A reply has the key "fault" if the process ran out of time or memory, or died."""

    def __init__(self, folder: Path, limits: Limits) -> None:
        self._folder, self._limits = folder, limits
        self._process: Any = None
        self._history: list[str] = []
        self._started = time.monotonic()

    @property
    def is_out_of_time(self) -> bool:
        return time.monotonic() - self._started > self._limits.notebook_seconds

    def run(self, source: str) -> dict[str, Any]:
        reply = self.request("run", source)
        if "fault" not in reply:
            self._history.append(source)
        return reply

    def request(self, action: str, *arguments: Any) -> dict[str, Any]:
        while self._process is None:
            self._restart()
        return self._exchange(action, arguments, self._limits.seconds)

    def _restart(self) -> None:
        self._connection, theirs = PROCESSES.Pipe()
        # The limit on processor time ends a loop even if the grader itself has been killed.
        limits = (self._limits.megabytes, int(4 * self._limits.notebook_seconds + _START_SECONDS))
        self._process = PROCESSES.Process(
            target=_serve, args=(self._connection, theirs, str(self._folder), *limits)
        )
        self._process.start()
        theirs.close()
        if "fault" in self._exchange("run", ("",), _START_SECONDS):
            raise OSError("a process for the submission could not be started")
        for index, source in enumerate(self._history):
            self._exchange("run", (source,), self._limits.seconds)
            if self._process is None:
                del self._history[index]
                return

    def _exchange(self, action: str, arguments: tuple[Any, ...], seconds: float) -> dict[str, Any]:
        timed_out = {"fault": f"ran for more than {seconds:g} s"}
        try:
            self._connection.send((action, arguments))
            in_time = self._connection.poll(seconds)
            if not in_time and not self._interrupted():
                self._stop()
                return timed_out
            reply = json.loads(self._connection.recv_bytes(_MAX_REPLY_BYTES))
            if not isinstance(reply, dict):
                raise ValueError
        except (EOFError, OSError, ValueError, RecursionError):
            self._stop()
            return {"fault": "ended its process"}
        if reply.get("error") == "MemoryError" or str(reply.get("raised")).startswith("MemoryError"):
            return {"fault": f"needed more than {self._limits.megabytes} MB"}
        return reply if in_time else timed_out

    def _interrupted(self) -> bool:
        """Try Ctrl-C first, which keeps what the cell had already defined."""
        if sys.platform != "win32":
            os.kill(self._process.pid, signal.SIGINT)
        return self._connection.poll(_GRACE_SECONDS)

    def _stop(self) -> None:
        if self._process is not None:
            if sys.platform != "win32":
                with contextlib.suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.join()
            self._connection.close()
            self._process = None

    def __exit__(self, *exception: object) -> None:
        self._stop()


def _serve(ours: Any, *arguments: Any) -> None:
    ours.close()  # or the process would never see that the grader has gone
    serve(*arguments)
