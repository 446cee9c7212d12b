"""The methods. They differ only in how they test the residual; each is one small file."""

from .registry import METHODS, discretize, make_recipe

__all__ = ["METHODS", "discretize", "make_recipe"]
