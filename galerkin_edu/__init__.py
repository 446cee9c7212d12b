"""Learn and teach Galerkin's method."""

from .errors import GalerkinError, GalerkinWarning
from .problems import Problem

__all__ = ["GalerkinError", "GalerkinWarning", "Problem"]
