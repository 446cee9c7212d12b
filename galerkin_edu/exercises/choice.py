"""Multiple choice, in an order of the student's own."""

from __future__ import annotations

import string
from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import GalerkinError
from .feedback import Slip
from .question import Question
from .variants import Variant


class Choice(Question):
    """`right` is the true option. `wrong` maps each other option to what is said to a student who picks it."""

    def __init__(self, statement: str, right: str, wrong: Mapping[str, str], **options: Any) -> None:
        super().__init__(statement, **options)
        if right in wrong or not 1 <= len(wrong) < 26:
            raise GalerkinError("Give from 1 to 25 wrong options, all different from the right one.")
        self._right, self._wrong = right, dict(wrong)
        self.options = sorted([right, *wrong])

    def _adopt(self, variant: Variant) -> None:
        super()._adopt(variant)
        self.options = variant.shuffled(self.options)

    def letter(self, words: str) -> str:
        """The letter of the one option that holds these words, for a model solution to any variant."""
        found = [option for option in self.options if option == words] or [
            o for o in self.options if words in o
        ]
        if len(found) != 1:
            raise GalerkinError(f"{len(found)} options hold the words {words!r}, where one must.")
        return string.ascii_lowercase[self.options.index(found[0])]

    @property
    def model_answer(self) -> str:
        return self.letter(self._right)

    def _read(self, plain: Any) -> str:
        letters = string.ascii_lowercase[: len(self.options)]
        if isinstance(plain, str) and plain in self.options:
            return self.letter(plain)
        letter = plain.strip(" ().").lower() if isinstance(plain, str) else ""
        if len(letter) != 1 or letter not in letters:
            raise GalerkinError(f'Give one letter from a to {letters[-1]}, in quotes, such as "a".')
        return letter

    def _same(self, value: str, reference: str) -> bool:
        return value == reference

    def _is_zero(self, value: str) -> bool:
        return False

    def _derived_slips(self) -> Iterable[Slip]:
        return (Slip(f"chose: {option}", self.letter(option), why, 0) for option, why in self._wrong.items())

    def _how_to_answer(self) -> str:
        listed = [f"- ({letter}) {option}" for letter, option in zip(string.ascii_lowercase, self.options)]
        return "\n".join([*listed, "", 'Answer with a letter in quotes, such as `"a"`.'])
