"""Integration: rules with their derivations and error bounds, Romberg's table, and exact integrals."""

from .families import gauss, lobatto, midpoint, newton_cotes, rectangle, rule_through, simpson, trapezoid
from .romberg import Romberg, romberg
from .rule import Rule

__all__ = [
    "Romberg",
    "Rule",
    "gauss",
    "lobatto",
    "midpoint",
    "newton_cotes",
    "rectangle",
    "romberg",
    "rule_through",
    "simpson",
    "trapezoid",
]
