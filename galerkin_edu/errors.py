"""Everything the package raises or warns about input or numerics."""

from __future__ import annotations

import os
import sys
import warnings
from typing import Any


class GalerkinError(Exception):
    """Input or numerics that the package cannot work with; the message names the cause and the mend."""


class ParseError(GalerkinError):
    """Text that cannot be read. The message shows it with a caret under `position`."""

    def __init__(self, reason: str, text: str = "", position: int = 0) -> None:
        self.reason, self.text, self.position = reason, text, position
        start = max(0, position - 60)
        shown = "".join(c if c.isprintable() else " " for c in text[start : position + 30])
        super().__init__(f"{reason}\n    {shown}\n    {' ' * (position - start)}^" if text else reason)


class NoEnergyError(GalerkinError):
    """The problem has no Rayleigh-Ritz functional."""


class IllPosedError(GalerkinError):
    """The problem itself has no solution, or more than one."""


class SingularMatrixError(GalerkinError):
    """The discrete system is singular. `mode` is a function that the matrix sends to zero, if known."""

    def __init__(self, message: str, mode: Any = None) -> None:
        super().__init__(message)
        self.mode = mode


class ConvergenceError(GalerkinError):
    """An iteration gave up. `best` is its last iterate or best attempt, and `history` the way there."""

    def __init__(self, message: str, best: Any = None, history: Any = None) -> None:
        super().__init__(message)
        self.best, self.history = best, history


class GalerkinWarning(UserWarning):
    """A result was computed, but deserves less trust than usual."""


class ConditioningWarning(GalerkinWarning):
    """Rounding has cost most of the digits of the coefficients."""


def warn(message: str, category: type[GalerkinWarning] = GalerkinWarning) -> None:
    """Warn at the user's line, however deep in the package the cause was found."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__)):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
