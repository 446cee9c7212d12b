"""What every kind of question shares: a statement, hints, and the order in which an answer is judged."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..display import Displayable, Report
from ..errors import GalerkinError
from ..limits import SYMBOLIC_SECONDS, deadline
from .feedback import Feedback, Slip
from .plain import is_blank, to_plain
from .variants import Variant

TOO_SLOW = "Working it out takes too long. Simplify it."


class Question:
    """Base of the kinds of question.

    `statement` is Markdown with $mathematics$. `problem` is displayed under it, and is the student's to use.
    `hints` go from a nudge to a method. `slips` are known wrong answers. `follows` is (an earlier part's
    name, a function): the function takes the student's number, expression or matrix from that part, and
    gives what it leads to here.
    """

    _seconds = SYMBOLIC_SECONDS / 2
    _can_be_followed = False

    def __init__(
        self,
        statement: str,
        *,
        problem: Any = None,
        hints: Sequence[str] = (),
        slips: Iterable[Slip] = (),
        follows: tuple[str, Callable[[Any], Any]] | None = None,
    ) -> None:
        self.statement, self.problem, self.follows = inspect.cleandoc(statement), problem, follows
        self.hints = [hints] if isinstance(hints, str) else list(hints)
        self.given: Mapping[str, Any] = {}
        self._own_slips = list(slips)

    @property
    def model_answer(self) -> Any:
        """An answer that earns full marks."""
        raise NotImplementedError

    def _read(self, plain: Any) -> Any:
        """The answer in the form that `_same` compares; a `GalerkinError` if it cannot be read."""
        raise NotImplementedError

    def _same(self, value: Any, reference: Any) -> bool:
        raise NotImplementedError

    def _how_to_answer(self) -> str:
        raise NotImplementedError

    def _derived_slips(self) -> Iterable[Slip]:
        return ()

    def _is_zero(self, value: Any) -> bool:
        return not np.any(value)

    def _unrecognised(self, value: Any) -> Feedback:
        """The verdict on an answer that is neither right nor a listed slip."""
        return Feedback("wrong", message="Check your working, or ask for a hint." if self.hints else "")

    def _for_later_parts(self, answer: Any) -> Any:
        """The answer as a later part's `follows` function takes it."""
        raise NotImplementedError

    def _adopt(self, variant: Variant) -> None:
        self.given = variant.given

    def _value(self, answer: Any) -> Any:
        return self._read(to_plain(answer))

    def _is_blank(self, answer: Any) -> bool:
        return is_blank(to_plain(answer))

    @cached_property
    def _reference(self) -> Any:
        return self._value(self.model_answer)

    @cached_property
    def _slip_values(self) -> list[tuple[Slip, Any]]:
        """The slips that can be told from the answer, from each other and from zero, in this variant."""
        kept: list[tuple[Slip, Any]] = []
        for slip in [*self._own_slips, *self._derived_slips()]:
            value = self._value(slip.answer)
            others = [self._reference, *(other for _, other in kept)]
            if not self._is_zero(value) and not any(self._same(value, other) for other in others):
                kept.append((slip, value))
        return kept

    @property
    def slips(self) -> list[Slip]:
        """The wrong answers that get a message of their own."""
        return [slip for slip, _ in self._slip_values]

    def mark(self, answer: Any, earlier: Any = None) -> Feedback:
        """Judge an answer. `earlier` is the student's answer to the part that this one follows, as read."""
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # under nbgrader, a warning would cost the marks
            reference = self._reference
            try:
                with deadline(TOO_SLOW, self._seconds):
                    if self._is_blank(answer):
                        return Feedback("blank")
                    value = self._value(answer)
            except GalerkinError as error:
                return self._unreadable(error)
            except Exception:  # SymPy fails in many ways on odd input
                return self._unreadable(GalerkinError(self._how_to_answer().replace("`", "")))
            if self._same(value, reference):
                return Feedback("correct", 1.0)
            if self._follows_from(earlier, value):
                return Feedback(
                    "correct", 1.0, "It follows from your earlier answer, which needs another look."
                )
            for slip, slip_value in self._slip_values:
                if self._same(value, slip_value):
                    return verdict(slip)
            return self._unrecognised(value)

    def _unreadable(self, error: GalerkinError) -> Feedback:
        return Feedback("invalid", message=str(error))

    def _follows_from(self, earlier: Any, value: Any) -> bool:
        if self.follows is None or earlier is None or self._is_zero(value):
            return False
        try:
            with deadline("too slow", self._seconds):
                return self._same(value, self._value(self.follows[1](earlier)))
        except Exception:  # a wrong answer, such as a singular matrix, may lead nowhere
            return False

    def _shown(self) -> list[Any]:
        problem = [] if self.problem is None else [self.problem]
        return [self.statement, *problem, self._how_to_answer()]

    def __repr__(self) -> str:
        return "\n".join(map(str, self._shown()))

    def _repr_markdown_(self) -> str:
        parts = [part if isinstance(part, str | Displayable) else Report([part]) for part in self._shown()]
        return "\n\n".join(part if isinstance(part, str) else part._repr_markdown_() for part in parts)


def verdict(slip: Slip) -> Feedback:
    return Feedback("partial" if slip.credit else "wrong", slip.credit, slip.message, slip.name)
