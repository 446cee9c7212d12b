"""Finite-dimensional spaces of functions."""

from .bsplines import BSplines
from .hermite import Hermite
from .nodal import Lobatto
from .polynomials import Legendre, Monomials
from .space import Site, Space
from .user_basis import Basis, Sines

__all__ = [
    "BSplines",
    "Basis",
    "Hermite",
    "Legendre",
    "Lobatto",
    "Monomials",
    "Sines",
    "Site",
    "Space",
]
