"""Grading one submission: its code runs in another process, and its answers are judged in this one."""

from __future__ import annotations

import contextlib
import reprlib
import shutil
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from ..errors import GalerkinError
from ..exercises import Feedback, Function, Sheet
from ..exercises.function import FunctionFailed
from ..exercises.plain import to_plain
from ..exercises.question import TOO_SLOW
from ..exercises.sheet import points_earned
from ..exercises.variants import normal_id
from .assignment import Assignment, GradedCell
from .plan import Code, plan
from .results import Mark, Result
from .runner import Limits, Runner
from .submissions import Submission, Work, choose_work
from .uploads import MAX_FILE_BYTES

_MAX_OWN_FILES = 200
_MAX_LISTED = 20
_SHORT = reprlib.Repr()
_SHORT.maxstring, _SHORT.maxlist = 600, 12


def grade_submission(submission: Submission, assignment: Assignment, limits: Limits) -> Result:
    result = Result(submission.student, submission.platform_id, notes=list(submission.notes))
    try:
        work = choose_work(submission, assignment)
    except GalerkinError as error:
        result.notes.insert(0, f"unreadable: {error}")
        return result
    result.notes += work.notes
    with tempfile.TemporaryDirectory(prefix="galerkin-", ignore_cleanup_errors=True) as folder:
        _furnish(Path(folder), work, assignment, result)
        with Runner(Path(folder), limits) as runner:
            _Marker(assignment, runner, result).mark(work)
    if not work.is_this_assignment and not result.score:
        result.marks = {}
        result.notes = [f"not graded: the notebook does not look like {assignment.name}", *work.notes]
    return result


def _furnish(folder: Path, work: Work, assignment: Assignment, result: Result) -> None:
    """Put in the student's other files, and over them the assignment's own."""
    room = MAX_FILE_BYTES
    given = {path.parts[0] for path in assignment.files}
    for count, upload in enumerate(file for file in work.files if file.parts[0] not in given):
        try:
            content = upload.read()
        except GalerkinError as error:
            content, room = b"", room - MAX_FILE_BYTES // 4
            result.notes.append(f"could not read {upload.name}: {error}")
        room -= len(content)
        if room < 0 or count >= _MAX_OWN_FILES:
            result.notes.append("some files beside the notebook were left out: too many or too large")
            break
        with contextlib.suppress(OSError, ValueError):
            folder.joinpath(*upload.parts).parent.mkdir(parents=True, exist_ok=True)
            folder.joinpath(*upload.parts).write_bytes(content)
    for path in assignment.files:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(assignment.folder / path, folder / path)


class _Marker:
    def __init__(self, assignment: Assignment, runner: Runner, result: Result) -> None:
        self._assignment, self._runner, self._result = assignment, runner, result
        self._sheet: Callable[[str], Sheet] = cache(assignment.sheet)

    def mark(self, work: Work) -> None:
        replies = {}
        for step in plan(work.cells, self._assignment):
            if isinstance(step, Code):
                self._run(step)
            else:
                with self._for_a_person_if_it_fails(step):
                    replies[step.name] = self._ask(step)
        for question in self._assignment.questions:
            if question.is_manual:
                self._leave_to_a_person(question)
            elif question.name in replies:
                with self._for_a_person_if_it_fails(question):
                    self._result.marks[question.name] = self._mark(question, replies[question.name])

    def _mark(self, question: GradedCell, reply: dict[str, Any]) -> Mark:
        if reply.get("error") == "NameError":  # the answer may stand below its test
            reply = self._ask(question)
        return self._judged(question, reply) if question.exercise else _tested(question, reply)

    def _leave_to_a_person(self, question: GradedCell, why: str = "") -> None:
        self._result.marks[question.name] = Mark(None, "To be marked by hand.")
        self._result.notes.append(f"{question.name} is to be marked by hand{why}")

    @contextlib.contextmanager
    def _for_a_person_if_it_fails(self, question: GradedCell) -> Iterator[None]:
        """An instructor's exercise may fail in one variant only, which must not cost the other marks."""
        try:
            yield
        except Exception as error:
            self._leave_to_a_person(
                question, f": grading it failed with {type(error).__name__}: {error}"[:300]
            )

    def _note(self, note: str) -> None:
        if note not in self._result.notes and len(self._result.notes) < _MAX_LISTED:
            self._result.notes.append(note)

    def _run(self, code: Code) -> None:
        if self._runner.is_out_of_time:
            self._note("the notebook ran out of time, and its later cells were skipped")
            return
        reply = self._runner.run(code.source)
        if "fault" in reply:
            self._note(f"{code.label} {reply['fault']}")
        elif reply.get("error") in ("ModuleNotFoundError", "FileNotFoundError"):
            # The cell may well have run on the student's own machine.
            self._note(f"{code.label} needs what is not here: {reply.get('detail')}"[:300])
        elif reply.get("error", "NotImplementedError") != "NotImplementedError":
            self._result.errors = [*self._result.errors, f"In {code.label}: {_failure(reply)}"][:_MAX_LISTED]

    def _ask(self, question: GradedCell) -> dict[str, Any]:
        reply = self._runner.run(question.code) if question.code else {}
        if question.exercise:
            student = self._runner.request("fetch", f"{question.sheet}.student").get("value")
            student = student[:200] if isinstance(student, str) else None
            if not _failure(reply):
                reply = self._runner.request("fetch", question.answer)
            asked = self._sheet(self._result.student if student is None else student)[question.exercise]
            if isinstance(asked, Function) and reply.get("callable"):
                reply = self._tried(question.answer, asked)
            reply["student"] = student
        if "fault" in reply:
            self._note(f"{question.name} {reply['fault']}")
        return reply

    def _tried(self, expression: str, asked: Function) -> dict[str, Any]:
        """The student's function, as a stand-in that repeats what it did on each case."""
        outcomes = {}
        for case in asked.cases:
            reply = outcomes[repr(to_plain(case))] = self._runner.request("call", expression, case)
            if _failure(reply) or "invalid" in reply:
                return reply

        def recorded(*arguments: Any) -> Any:
            outcome = outcomes[repr(to_plain(arguments))]
            if "raised" in outcome:
                raise FunctionFailed(str(outcome["raised"])[:300])
            return outcome.get("value")

        return {"value": recorded}

    def _judged(self, question: GradedCell, reply: dict[str, Any]) -> Mark:
        student = reply["student"]
        if student is None:
            student = self._result.student
            self._note("the notebook makes no sheet: marked on the variant of the submitter's name")
        elif not student.strip():
            self._note("no student id was given: marked on the default variant")
        if normal_id(student) not in ("", *self._result.variants):
            self._result.variants.append(normal_id(student))
        sheet, answer = self._sheet(student), reply.get("value")
        if "invalid" in reply:
            feedback = Feedback("invalid", message=str(reply["invalid"])[:300])
        elif reply.get("error") == "NameError":
            feedback = Feedback("blank", message=f"{question.answer} was never set.")
        elif failure := _failure(reply):
            feedback = Feedback("wrong", message=failure)
        else:
            feedback = sheet.check(question.exercise, answer)
            if feedback.message == TOO_SLOW:
                self._note(f"the answer to {question.name} took too long to judge")
        return Mark(
            points_earned(feedback, question.points),
            repr(feedback),
            feedback.slip,
            repr(sheet[question.exercise]),
            "" if answer is None or callable(answer) else _SHORT.repr(answer),
        )


def _tested(question: GradedCell, reply: dict[str, Any]) -> Mark:
    """A test cell of the instructor's own: it passes unless it raises, or ends in False or in fewer points."""
    value = reply.get("value", True)
    if failure := _failure(reply):
        return Mark(0, f"✗ {failure}")
    points = question.points if value is True else value if isinstance(value, float) and value > 0 else 0
    points = min(points, question.points)
    return Mark(
        points, "✓ Passed." if points == question.points else "◐ Partly passed." if points else "✗ Failed."
    )


def _failure(reply: dict[str, Any]) -> str:
    if "fault" in reply:
        return f"The code {reply['fault']}."[:400]
    if reply.get("error") == "EOFError":
        return "input() gets no reply while a notebook is graded."
    return f"{reply['error']}: {reply.get('detail', '')}".rstrip(": ")[:400] if "error" in reply else ""
