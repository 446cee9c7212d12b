"""A differential equation with its conditions, checked and put in the form that derivations work on."""

from .statement import Statement

__all__ = ["Statement"]
