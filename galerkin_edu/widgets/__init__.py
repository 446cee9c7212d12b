"""Live pictures for notebooks. Each function returns an ipywidgets widget."""

from .equation_explorer import explorer

__all__ = ["explorer"]
