"""One call from a problem to its answer: to a tolerance, along a parameter, or for its eigenvalues."""

from .solve import solve

__all__ = ["solve"]
