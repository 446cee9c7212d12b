"""The verdict on an answer, and the known ways of going wrong."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..display import Block, Displayable
from ..errors import GalerkinError

_HEADINGS = {
    "correct": "✓ Correct.",
    "partial": "◐ Partly right.",
    "wrong": "✗ Not right.",
    "invalid": "? This answer cannot be read, so it has not been judged.",
    "blank": "○ No answer yet.",
}


@dataclass(frozen=True)
class Slip:
    """A wrong answer that a known mistake leads to. `message` names the mistake, and `credit` is below 1."""

    name: str
    answer: Any
    message: str
    credit: float = 0.5

    def __post_init__(self) -> None:
        if not 0 <= self.credit < 1:
            raise GalerkinError(f"The credit for the slip {self.name!r} must be at least 0 and below 1.")


@dataclass(frozen=True, repr=False)
class Feedback(Displayable):
    """`status` is "correct", "partial", "wrong", "invalid" or "blank"; `score` runs from 0 to 1."""

    status: str
    score: float = 0.0
    message: str = ""
    slip: str | None = None

    def __bool__(self) -> bool:
        return self.status == "correct"

    def _report(self) -> list[Block]:
        return [f"{_HEADINGS[self.status]} {self.message}".strip()]

    def _repr_markdown_(self) -> str:
        # A parser's caret only lines up in fixed width.
        first, *pointer = self.message.split("\n")
        heading = Displayable._repr_markdown_(Feedback(self.status, self.score, first))
        return "\n\n".join(
            [heading, "\n".join("    " + line.removeprefix("    ") for line in pointer)]
        ).rstrip()
