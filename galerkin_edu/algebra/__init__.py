"""Numbers and linear algebra: the kinds of arithmetic, band matrices and their factorisations."""

from .arithmetic import EXACT, FLOAT64, Arithmetic, choose_arithmetic
from .banded import BandMatrix, Entries
from .conditioning import Estimate
from .factorization import Factors, factorize

__all__ = [
    "EXACT",
    "FLOAT64",
    "Arithmetic",
    "BandMatrix",
    "Entries",
    "Estimate",
    "Factors",
    "choose_arithmetic",
    "factorize",
]
