"""One call from a problem to its answer: to a tolerance, along a parameter, or for its eigenvalues."""

from .continuation import continuation
from .eigen import eigen
from .solve import solve

__all__ = ["continuation", "eigen", "solve"]
