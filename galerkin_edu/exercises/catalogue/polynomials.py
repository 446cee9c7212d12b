"""Exact integrals of polynomials, for the exercises that are worked by hand."""

from __future__ import annotations

from numpy.polynomial import Polynomial


def integral(polynomial: Polynomial, length: float = 1) -> float:
    """Over (0, length)."""
    return float(polynomial.integ()(length))
