"""Approximating a known function, to compare Galerkin's solutions with."""

from .interpolation import interpolate, interpolating_spline, taylor
from .projection import mass_matrix, project

__all__ = ["interpolate", "interpolating_spline", "mass_matrix", "project", "taylor"]
