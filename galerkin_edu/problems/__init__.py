"""`Problem`, the object that a student starts from, and a gallery of named ones."""

from .problem import Problem

__all__ = ["Problem"]
