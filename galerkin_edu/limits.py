"""The limits on input, all well above real use, and a deadline for symbolic work."""

from __future__ import annotations

import ctypes
import numbers
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import GalerkinError

MAX_TEXT_LENGTH = 5000
MAX_NESTING = 40
MAX_EXPONENT = 1000
MAX_NUMBER_BITS = 4000
MAX_EQUATION_ORDER = 12
MAX_EQUATIONS = 20
MAX_BREAKS = 200
MAX_SPLINE_ORDER = 30
MAX_GLOBAL_FUNCTIONS = 200
MAX_CELLS = 10_000_000
MAX_MATRIX_ENTRIES = 200_000_000
MAX_RULE_POINTS = 1000
MAX_DIGITS = 500
MAX_EXACT_UNKNOWNS = 100
MAX_DIGITS_UNKNOWNS = 1000
SYMBOLIC_SECONDS = 10.0
DIGITS_SECONDS = 60.0


def whole_number(value: object, name: str, lowest: int, highest: int) -> int:
    """`value` as an int, or an error that gives the allowed range."""
    if isinstance(value, bool) or not isinstance(value, int | numbers.Integral):
        raise GalerkinError(f"{name} must be a whole number from {lowest} to {highest:,}, not {value!r}.")
    if not lowest <= int(value) <= highest:
        raise GalerkinError(f"{name} must be from {lowest} to {highest:,}, not {value}.")
    return int(value)


@contextmanager
def within_memory() -> Iterator[None]:
    """Turn a lack of memory into our error. Work under the limits can still need several times the matrix."""
    try:
        yield
    except MemoryError:
        raise GalerkinError(
            "There is not enough memory for this. Use fewer cells or a lower order."
        ) from None


@contextmanager
def blaming_the_formulas(doing: str) -> Iterator[None]:
    """Give our error where SymPy finds a user's formulas meaningless, which it says in many ways."""
    try:
        yield
    except (TypeError, ValueError, ArithmeticError, LookupError, RuntimeError) as error:
        raise GalerkinError(
            f"{doing} failed ({str(error).strip()[:120]}). Check that every part of the formulas is defined "
            "and real on the interval, or write them more simply."
        ) from error


@contextmanager
def symbolic_step(doing: str) -> Iterator[None]:
    """Give our error if SymPy takes too long over a user's formulas, or finds them meaningless."""
    too_slow = f"{doing} takes too long. Simplify the coefficients, or lower their powers."
    with deadline(too_slow), blaming_the_formulas(doing):
        yield


@contextmanager
def deadline(message: str, seconds: float = SYMBOLIC_SECONDS) -> Iterator[None]:
    """Raise `GalerkinError(message)` if the block runs longer than `seconds`.

    SymPy has no time limits of its own. Signals work neither on Windows nor off the main thread,
    so a timer raises an exception inside the running thread instead.
    """

    class Expired(BaseException):
        """Not an Exception, which SymPy would catch; one class per call, so deadlines nest."""

    thread = ctypes.c_ulong(threading.get_ident())
    finished, lock = threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with lock:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Expired))
            wait = 0.5  # again, in case a bare `except` swallowed it

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            yield
        finally:
            with lock:
                finished.set()
    except Expired:
        finished.set()
        raise GalerkinError(message) from None
