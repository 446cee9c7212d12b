"""Solving to a tolerance: solve on a mesh and on its halved cells, and split the cells where the two differ
most.
"""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algebra import FLOAT64
from ..display import Block, Displayable, Table
from ..display.figures import COLOURS, labelled_axes
from ..equations.calculus import jets
from ..errors import ConvergenceError, GalerkinError, IllPosedError
from ..methods import make_recipe
from ..problems import Problem
from ..solutions import Solution
from ..systems import System
from ..systems.screening import check_level
from .easing import ease_into
from .refinement import chebyshev_points, choose_method, first_mesh, high_order_recipe, samples, split

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROUNDS = 60
_MOST_CELLS = 6000
_MOST_CELLS_OF_A_STAGE = 400
_MOST_NEWTON_FAILURES = 3


class MeshHistory(Displayable):
    """The `meshes` that were tried, the `solutions` on them, and the `estimates` of their largest errors."""

    def __init__(self) -> None:
        self.meshes: list[np.ndarray] = []
        self.solutions: list[Solution] = []
        self.estimates: list[float] = []

    def __len__(self) -> int:
        return len(self.meshes)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The breakpoints of each round."""
        ax = labelled_axes(ax, "breakpoints", "round")
        for index, mesh in enumerate(self.meshes):
            ax.plot(mesh, np.full(len(mesh), index), "|", color=COLOURS[0])
        ax.locator_params(axis="y", integer=True)
        return ax

    def _report(self) -> list[Block]:
        rows = [
            (i, len(m) - 1, np.diff(m).min(), e) for i, (m, e) in enumerate(zip(self.meshes, self.estimates))
        ]
        return [Table(["round", "cells", "shortest cell", "estimated error"], rows)]


def solve_to_tolerance(problem: Problem, tol: Any, guess: Any, method: str | None) -> Solution:
    """The finer of two solutions that agree to well within the tolerance."""
    if not isinstance(tol, numbers.Real) or not 1e-14 <= float(tol) <= 0.1:
        raise GalerkinError(f"tol must be a number from 1e-14 to 0.1, not {tol!r}.")
    make_recipe(problem, None)
    check_level(problem)
    try:
        return _refine(problem, tol, guess, method, _MOST_CELLS)
    except ConvergenceError as failure:
        if problem.is_linear or isinstance(failure.history, MeshHistory):
            raise
        start = ease_into(
            problem, guess, lambda easier, rough: _refine(easier, 1e-2, rough, method, _MOST_CELLS_OF_A_STAGE)
        )
        if start is None:
            raise
        return _refine(problem, tol, start, method, _MOST_CELLS)


def _refine(problem: Problem, tol: Any, guess: Any, method: str | None, most_cells: int) -> Solution:
    method, k = choose_method(problem, method), 6 if tol > 1e-5 else 8 if tol > 1e-10 else 10
    # At a singularity, halving the cells gains little, so the difference understates the error.
    target = max(tol / 10, min(tol, 1e-12))
    edges, history, failure = first_mesh(problem), MeshHistory(), None
    adapted = isinstance(guess, Solution) and isinstance(guess.history, MeshHistory)
    if (
        adapted and guess.problem.interval == problem.interval
    ):  # its layers are likely to be where this one's are
        edges = np.union1d(edges, guess.history.meshes[-1])
        edges = edges[np.append(np.diff(edges) > 1e-12 * (edges[-1] - edges[0]), True)]
    failures = 0
    while len(history) < _MOST_ROUNDS and (len(edges) <= most_cells or not history):
        try:
            coarse, coarse_gain = _attempt(high_order_recipe(problem, edges, k, method).system(), guess)
            fine, gain = _attempt(high_order_recipe(problem, split(edges, 2), k, method).system(), coarse)
        except ConvergenceError as error:
            failure, failures = error, failures + 1
            if failures >= _MOST_NEWTON_FAILURES:
                break
            edges = split(edges, 2)
            continue
        (first, second), failure = (samples(u, edges, k) for u in (coarse, fine)), None
        scales = np.maximum(1, np.abs(second).max(axis=(1, 2), keepdims=True))
        difference = (first - second) / scales
        estimate = float(np.abs(difference).max())
        history.meshes.append(edges)
        history.solutions.append(fine)
        history.estimates.append(estimate * float(scales.max()))
        if np.isinf(gain) and (np.isinf(coarse_gain) or len(edges) > 200):
            raise IllPosedError(
                "The problem has no unique solution that float64 can find: with zero load and zero boundary "
                "data it has a solution other than zero, to working precision. Either it is at resonance, "
                "with no solution or infinitely many, or it is so sensitive that rounding would decide the "
                "answer. Change a coefficient, a condition or the interval."
            )
        settled = np.isfinite(gain) and abs(coarse_gain - gain) <= 0.1 * gain
        if estimate <= target and settled:
            fine.history = history
            return fine
        if estimate < 1e-2:
            guess = fine
        # The part of the difference that is linear in a cell was carried in from elsewhere.
        ramp = difference[:, :1] + (difference[:, -1:] - difference[:, :1]) * chebyshev_points(k)[:, None]
        local = np.abs(difference - ramp).max(axis=(0, 1))
        marked = local >= max(local.max() / 30, min(target / 4, local.max() / 4))
        if estimate <= target or np.isinf(gain) or (local.max() < estimate / 100 and estimate < 1e-2):
            marked[:] = True
        marked &= np.diff(edges) > 1e-12 * np.maximum(np.abs(edges[1:]), 1e-30)
        if not marked.any():
            break
        if (
            len(history) > 8
            and min(history.estimates[-5:]) > 0.9 * min(history.estimates[:-5])
            and estimate < 1e-6
        ):
            break
        edges = split(edges, np.where(marked, np.where(local > max(local.max() / 3, 1e3 * target), 4, 2), 1))
    if failure is not None:
        raise failure
    best = int(np.argmin(history.estimates))
    cause = "the solution may be singular, oscillate too fast, or not exist"
    if tol < 1e-9 and history.estimates[best] < 1e-8:
        cause = "rounding errors, so ask for a larger tol"
    raise ConvergenceError(
        f"The tolerance {tol:g} was not met: the best estimate of the error is "
        f"{history.estimates[best]:.1e}. Likely cause: {cause}. The best attempt is error.best, and the "
        "meshes are in error.history.",
        history.solutions[best],
        history,
    )


def _attempt(system: Any, guess: Any) -> tuple[Solution, float]:
    """The solution, and the size of the operator's response to a fixed load, which at resonance never
    settles.
    """
    if not isinstance(system, System):
        return system._solve(guess, 1e-12, 40), 1.0
    discretization, factors = system._discretization, system._factors
    if factors is None:
        return system._recipe.solution(
            discretization, discretization.unknowns.expand(FLOAT64.zeros(len(system)))
        ), np.inf
    solution, statement = system._solution(), discretization.form.statement
    if not statement.singular_ends and len({jet.point for gap in statement.gaps for jet in jets(gap)}) == 1:
        return solution, 1.0  # an initial value problem has one solution, however fast it grows
    if factors.sensitivity * FLOAT64.eps > 1e-2 and system.is_singular:
        return solution, np.inf
    low, high = statement.domain.bounds

    def load(x: np.ndarray) -> np.ndarray:
        t = (x - low) / (high - low)
        return (t * (1 - t)) ** 2 * np.exp(2 * t)

    response = factors.solve(discretization.tested(load))
    parts = system._recipe.parts(discretization, discretization.unknowns.expand(response, lifted=False))
    x = low + (high - low) * np.linspace(0.013, 0.991, 41)
    return solution, max(float(np.abs(part.values(x)).max()) for part in parts.values())
