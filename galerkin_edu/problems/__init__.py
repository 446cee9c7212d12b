"""`Problem`, the object that a student starts from."""

from .problem import Problem

__all__ = ["Problem"]
