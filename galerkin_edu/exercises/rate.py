"""An observed rate of convergence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import GalerkinError
from ..problems import Problem
from ..solvers import solve
from ..spaces import BSplines
from .feedback import Slip
from .values import Number

_TOLERANCE = 0.05


class Rate(Number):
    """The rate at which the error of `space(k, cells)` falls between two numbers of cells.

    The problem must know its exact solution. `solve_options` go to `solve`.
    """

    def __init__(
        self,
        statement: str,
        problem: Problem,
        k: int,
        cells: Sequence[int] = (16, 32),
        *,
        norm: str = "max",
        space: Any = BSplines,
        solve_options: dict[str, Any] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(statement, lambda: self._observed(k), problem=problem, **options)
        self.k, self.cells, self.norm = k, tuple(cells), norm
        self._space, self._solve_options = space, solve_options or {}

    def _observed(self, k: int) -> float:
        coarse, fine = (
            solve(self.problem, self._space(k, n), **self._solve_options).error(norm=self.norm)
            for n in self.cells
        )
        return math.log(coarse / fine) / math.log(self.cells[1] / self.cells[0])

    def _same(self, value: np.ndarray, reference: np.ndarray) -> bool:
        return bool(abs(value - reference).max() <= _TOLERANCE)

    def _derived_slips(self) -> Iterable[Slip]:
        rate = self.model_answer
        for name, k, size in (
            ("degree for order", self.k - 1, "low"),
            ("order for degree", self.k + 1, "high"),
        ):
            try:
                other = self._observed(k)
            except GalerkinError:  # there is no such space for this problem
                continue
            if abs(other - rate) > 0.5:
                message = (
                    f"This is the rate for an order that is one too {size}. The order k is the degree plus 1."
                )
                yield Slip(name, other, message)
        ratio = (self.cells[1] / self.cells[0]) ** rate
        yield Slip("ratio for rate", ratio, "This is the ratio of the errors. The rate is the power of h.")
        yield Slip("sign", -rate, "The sign is reversed: an error that falls like h^p has the rate p.")

    def _how_to_answer(self) -> str:
        return f"Answer with a number, within {_TOLERANCE}."
