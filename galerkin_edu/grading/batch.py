"""Grading a class: one short-lived process for each submission, as many at a time as there are cores."""

from __future__ import annotations

import contextlib
import hashlib
import importlib
import os
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from ..errors import GalerkinError
from .assignment import Assignment
from .marking import grade_submission
from .results import Result
from .runner import PROCESSES, Limits
from .submissions import Submission

_SPARE_SECONDS = 600


def grade_class(
    submissions: Sequence[Submission],
    assignment: Assignment,
    records: Path,
    limits: Limits,
    jobs: int | None = None,
    progress: Callable[[int, Result, bool], None] = lambda done, result, resumed: None,
) -> list[Result]:
    """Every submission's result. One whose record is in `records`, with nothing changed since, is not run again."""
    jobs = jobs or (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1)
    setting = assignment.fingerprint() + _package_fingerprint() + repr(limits).encode()
    results: dict[int, Result] = {}
    running: dict[int, tuple[Any, Path, float]] = {}

    def finish(index: int, result: Result, resumed: bool) -> None:
        results[index] = result
        progress(len(results), result, resumed)

    def collect() -> None:
        wait([process.sentinel for process, _, _ in running.values()], timeout=0.2)
        if interrupts:
            raise KeyboardInterrupt
        for index, (process, record, give_up) in list(running.items()):
            if time.monotonic() > give_up:
                _end(process)
            if not process.is_alive():
                del running[index]
                lost = f"not graded: its grading process ended early (exit code {process.exitcode})"
                failed = Result(submissions[index].student, submissions[index].platform_id, notes=[lost])
                finish(index, Result.load(record) or failed, False)
                process.close()

    # Python drops a KeyboardInterrupt that falls within a fork, so Ctrl-C is noted and acted on later.
    interrupts: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, frame: interrupts.append(number))
    try:
        for index, submission in enumerate(submissions):
            record = records / f"{_fingerprint(submission, setting)}.json"
            if saved := Result.load(record):
                finish(index, saved, True)
                continue
            if len(submissions) > jobs:
                importlib.import_module("matplotlib.pyplot")  # once here, and not once for each student
            while len(running) >= jobs:
                collect()
            process = PROCESSES.Process(target=_grade, args=(submission, assignment, limits, record))
            process.start()
            running[index] = (
                process,
                record,
                time.monotonic() + 4 * limits.notebook_seconds + _SPARE_SECONDS,
            )
        while running:
            collect()
    finally:
        signal.signal(signal.SIGINT, usual)
        for process, _, _ in running.values():
            _end(process)
    return _with_variant_notes([results[index] for index in sorted(results)])


def _grade(submission: Submission, assignment: Assignment, limits: Limits, record: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinding ends the student's process too
    grade_submission(submission, assignment, limits).save(record)


def _end(process: Any) -> None:
    process.terminate()
    process.join(5)
    process.kill()
    process.join()


def _fingerprint(submission: Submission, setting: bytes) -> str:
    digest = hashlib.sha256(
        setting + ascii((submission.student, submission.platform_id, submission.notes)).encode()
    )
    for upload in sorted(submission.files, key=lambda upload: (upload.modified, upload.parts)):
        digest.update(ascii(upload.parts).encode())
        with contextlib.suppress(GalerkinError):
            digest.update(upload.read())
    return digest.hexdigest()[:32]


@cache
def _package_fingerprint() -> bytes:
    """So that marks from before an upgrade are not reused."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


def _with_variant_notes(results: list[Result]) -> list[Result]:
    users = defaultdict(list)
    for result in results:
        for variant in result.variants:
            users[variant].append(result.student)
    for result in results:
        if len(result.variants) > 1:
            result.notes.append(f"used several student ids: {', '.join(result.variants)}")
        for variant in result.variants:
            if len(users[variant]) > 1:
                result.notes.append(f"the student id {variant} is used in {len(users[variant])} submissions")
    return results
