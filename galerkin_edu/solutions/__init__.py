"""Functions in a space: evaluating them, measuring their errors and plotting them."""

from .approximation import Approximation
from .estimates import TwoMeshEstimates, two_mesh_estimates
from .part import Part
from .solution import Solution

__all__ = ["Approximation", "Part", "Solution", "TwoMeshEstimates", "two_mesh_estimates"]
