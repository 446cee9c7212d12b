"""One student's exercises: their statements, hints and latest answers."""

from __future__ import annotations

import difflib
import runpy
import sys
from collections import Counter
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from ..display import Report
from ..errors import GalerkinError
from .feedback import Feedback
from .question import Question
from .variants import Exercise, Variant


class Sheet:
    """The exercises in the variant that belongs to a student id. `file` adds an instructor's own.

    `sheet["name"]` is a question, and displays its statement. A part of an exercise is "name.part".
    """

    def __init__(self, student: str = "", file: str | PathLike[str] | None = None) -> None:
        self.student = str(student)
        self._exercises = {**shipped_exercises(), **({} if file is None else exercises_in_file(Path(file)))}
        self._built: dict[str, dict[str, Question]] = {}
        self._faulty_answers: dict[str, Any] = {}
        self._hints_given: Counter[str] = Counter()

    def __repr__(self) -> str:
        return (
            f"Exercises for {self.student}" if self.student.strip() else "Exercises, with no student id given"
        )

    @property
    def exercises(self) -> list[str]:
        """The names of all exercises."""
        return list(self._exercises)

    def questions(self, exercise: str) -> dict[str, Question]:
        """An exercise's one question, or its parts in order, by their full names."""
        if exercise not in self._exercises:
            close = difflib.get_close_matches(str(exercise), self._exercises, 1)
            mend = f"Did you mean {close[0]!r}?" if close else "sheet.exercises lists them."
            raise GalerkinError(f"There is no exercise {exercise!r}. {mend}")
        if exercise not in self._built:
            variant = Variant(self.student, exercise)
            made = self._exercises[exercise].build(variant)
            parts = (
                {f"{exercise}.{part}": q for part, q in made.items()}
                if isinstance(made, dict)
                else {exercise: made}
            )
            for name, question in parts.items():
                if not isinstance(question, Question):
                    raise GalerkinError(
                        f"The exercise {name} must return a question, or a dictionary of them."
                    )
                if question.follows and f"{exercise}.{question.follows[0]}" not in parts:
                    raise GalerkinError(
                        f"{name} follows {question.follows[0]!r}, which is not one of its parts."
                    )
                question._adopt(variant)
            self._built[exercise] = parts
        return self._built[exercise]

    def __getitem__(self, name: str) -> Question:
        parts = self.questions(str(name).partition(".")[0])
        if name not in parts:
            raise GalerkinError(f"There is no question {name!r}. Ask for {' or '.join(map(repr, parts))}.")
        return parts[name]

    def check(self, name: str, answer: Any) -> Feedback:
        """Judge an answer. A wrong one is remembered, so that later parts can be marked on it."""
        question = self[name]
        followed = f"{name.partition('.')[0]}.{question.follows[0]}" if question.follows else ""
        feedback = question.mark(answer, self._faulty_answers.get(followed))
        self._faulty_answers.pop(name, None)
        # An answer that is right only by following a faulty one passes that fault on.
        faulty = feedback.status in ("partial", "wrong") or (feedback and feedback.message)
        if faulty and question._can_be_followed and not question._is_zero(question._value(answer)):
            self._faulty_answers[name] = question._for_later_parts(answer)
        return feedback

    def score(self, name: str, answer: Any, points: float = 1) -> float:
        """Show the feedback, and return the points earned as the plain float that nbgrader needs."""
        feedback = self.check(name, answer)
        for shown in (feedback, Report([f"Your points, out of {points:g}:"])):
            if "IPython.display" in sys.modules:
                sys.modules["IPython.display"].display(shown)
            else:
                print(shown)
        return points_earned(feedback, points)

    def hint(self, name: str) -> Hints:
        """The hints so far, and one more with each call."""
        hints = self[name].hints
        self._hints_given[name] += 1
        shown = [
            f"Hint {i} of {len(hints)}: {hint}" for i, hint in enumerate(hints[: self._hints_given[name]], 1)
        ]
        return Hints("\n\n".join(shown) or "This question has no hints.")


class Hints(str):
    """An author's Markdown."""

    def __repr__(self) -> str:
        return str(self)

    _repr_markdown_ = __repr__


def points_earned(feedback: Feedback, points: float) -> float:
    return min(float(points), round(float(feedback.score * points), 6))


def _exercises_among(namespace: dict[str, Any]) -> dict[str, Exercise]:
    return {value.name: value for value in namespace.values() if isinstance(value, Exercise)}


@cache
def shipped_exercises() -> dict[str, Exercise]:
    from .catalogue import modules

    return {name: found for module in modules() for name, found in _exercises_among(vars(module)).items()}


def exercises_in_file(path: Path) -> dict[str, Exercise]:
    if not path.is_file():
        raise GalerkinError(f"The file of exercises {path} is missing. It belongs in the notebook's folder.")
    return _exercises_among(runpy.run_path(str(path)))
