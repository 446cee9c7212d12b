"""What the explorer shows, computed without any widget or figure."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import lru_cache

from ..display.notation import to_text
from ..errors import GalerkinError, warn
from ..methods import discretize
from ..problems import Problem
from ..quadrature import gauss
from ..solutions import Solution
from ..spaces import BSplines

_REFINEMENT = 4


@dataclass(frozen=True)
class Exploration:
    """A solution and its max error: against `finer`, or against the exact solution if `finer` is None."""

    solution: Solution
    finer: Solution | None
    error: float

    def numbers(self) -> str:
        """The measurements, as one line of text."""
        rate = self.solution.predicted_rate()
        against = (
            "the exact solution"
            if self.finer is None
            else f"a finer solution on {self.finer.space.mesh.cells} cells"
        )
        theory = "no rate predicted" if rate is None else f"predicted O(h^{rate:g}) for a smooth solution"
        return f"{len(self.solution.coefficients)} unknown(s); max error {self.error:.2e} against {against}; {theory}."


@lru_cache(maxsize=32)
def typed_problem(equation: str, conditions: str, base: Problem | None = None) -> Problem:
    """The problem in two text boxes, where semicolons part the items. `base` lends its parameters."""
    equations = _items(equation)
    if not equations:
        raise GalerkinError("Type an equation, such as -u'' + u = x.")
    if base is None:
        return Problem(equations, _items(conditions))
    text, same_conditions = texts_of(base)
    if conditions != same_conditions:
        return Problem(equations, _items(conditions), params=base.params)
    return base if equation == text else Problem(equations, _items(conditions), base.interval, base.params)


def texts_of(problem: Problem) -> tuple[str, str]:
    """A problem's equations and conditions, as one would type them."""
    equations, conditions = (
        "; ".join(item if isinstance(item, str) else to_text(item) for item in items)
        for items in problem._statement.sources
    )
    return equations, conditions


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(";") if item.strip()]


def explore(problem: Problem, k: int, cells: int, points: int) -> Exploration:
    """Solve with B-splines of order `k` on equal cells and a Gauss rule, and measure the error."""
    solution = discretize(problem, BSplines(k, cells), quadrature=gauss(points)).solve()
    finer = None if problem.exact is not None else _finer_solution(solution, k, cells)
    return Exploration(solution, finer, solution.error(finer))


def _finer_solution(solution: Solution, k: int, cells: int) -> Solution:
    """More cells, a higher order and an ample rule; started from `solution`, to stay on its branch."""
    space = BSplines(k + 1, max(_REFINEMENT * cells, 64))
    try:
        with warnings.catch_warnings(record=True) as caught:
            system = discretize(solution.problem, space, quadrature=gauss(k + 2))
            finer = system.solve(None if solution.problem.is_linear else solution)
    except GalerkinError as error:
        raise GalerkinError(f"The finer solution, which measures the error, failed. {error}") from error
    for warning in caught:
        warn(f"In the finer solution, which measures the error: {warning.message}")
    return finer
