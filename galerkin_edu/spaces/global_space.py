"""What the global bases share. They have cells only so that integrals can stop at a problem's breaks."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import sympy

from ..algebra import Arithmetic
from ..display import Block
from ..meshes import uniform_mesh
from .space import Cells, Site, Space, cell_numbers

_MOST_SHOWN = 8


class GlobalSpace(Space):
    """Functions that are alive on the whole interval."""

    is_global = True

    def __init__(self, interval: Any) -> None:
        self.mesh = uniform_mesh(1, interval)
        self._adapt(Site(self.mesh._domain(self._x)))

    def _adapt(self, site: Site) -> None:
        """Choose the functions for the site's interval and conditions."""
        raise NotImplementedError

    def _values(self, x: np.ndarray, derivatives: int, arithmetic: Arithmetic) -> list[np.ndarray]:
        """For each derivative, an array (function, *x.shape)."""
        raise NotImplementedError

    @property
    def _width(self) -> int:  # type: ignore[override]
        return self.dimension

    def _fitted(self, site: Site) -> Self:
        other = copy.copy(self)
        other._x = site.domain.x
        other.mesh = uniform_mesh(1)._on(site.domain, site.jumps)
        other._adapt(site)
        return other

    def _first(self, cells: Cells) -> np.ndarray:
        return cell_numbers(cells) * 0

    def _stride(self) -> int:
        return 0

    def _continuity(self) -> np.ndarray | int:
        return 1000

    def _tabulate(
        self, cells: Cells, t: np.ndarray, derivatives: int, arithmetic: Arithmetic
    ) -> list[np.ndarray]:
        left, length = self.mesh._cells(cells, arithmetic)
        return self._values(left + t * length, derivatives, arithmetic)

    def _refined(self, factor: float, keep: Sequence[float]) -> Space:
        raise NotImplementedError

    def _report(self) -> list[Block]:
        shown = [sympy.Tuple(*self.functions)] if self.dimension <= _MOST_SHOWN else []
        return [*super()._report(), *shown]
