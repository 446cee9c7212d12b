"""Learn and teach Galerkin's method."""

from .errors import GalerkinError, GalerkinWarning

__all__ = ["GalerkinError", "GalerkinWarning"]
