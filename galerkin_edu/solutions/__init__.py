"""Functions in a space: evaluating them, measuring their errors and plotting them."""

from .approximation import Approximation, Part
from .estimates import TwoMeshEstimates, two_mesh_estimates
from .solution import Solution

__all__ = ["Approximation", "Part", "Solution", "TwoMeshEstimates", "two_mesh_estimates"]
