"""Newton's method with damping:  J(c) δ = -R(c),  c ← c + λ δ."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..algebra import Factors, factorize
from ..algebra.factorization import ZeroPivotError
from ..assembly import Discretization
from ..assembly.compiled import NotFiniteError
from ..display import Block, Displayable, Table
from ..display.figures import labelled_axes
from ..errors import ConvergenceError
from ..solutions import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SMALLEST_DAMPING = 1e-4


class NewtonHistory(Displayable):
    """`iterates` and the largest entry of their `residuals`; and for each step its `corrections` and
    `dampings`.
    """

    def __init__(self, as_solution: Callable[[np.ndarray], Solution]) -> None:
        self._as_solution = as_solution
        self._coefficients: list[np.ndarray] = []
        self.residuals: list[float] = []
        self.corrections: list[float] = []
        self.dampings: list[float] = []

    @cached_property
    def iterates(self) -> list[Solution]:
        return [self._as_solution(coefficients) for coefficients in self._coefficients]

    def __len__(self) -> int:
        return len(self._coefficients)

    def _record(self, coefficients: np.ndarray, residual: np.ndarray) -> None:
        self._coefficients.append(coefficients)
        self.residuals.append(_size(residual))

    def _failure(self, reason: str) -> ConvergenceError:
        return ConvergenceError(
            f"Newton's method failed after {len(self.dampings)} step(s): {reason}. The problem may have no "
            "solution; if it has, give a closer guess=, a finer mesh, or follow it from an easier case with "
            "continuation(). The last iterate is error.best.",
            self._as_solution(self._coefficients[-1]),
            self,
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """The residual of each iterate, on a logarithmic scale."""
        ax = labelled_axes(ax, "Newton step", "largest residual")
        ax.semilogy(np.where(np.array(self.residuals) > 0, self.residuals, np.nan), "o-")
        ax.locator_params(axis="x", integer=True)
        return ax

    def _report(self) -> list[Block]:
        rows = zip(range(len(self)), self.residuals, [*self.corrections, None], [*self.dampings, None])
        return [Table(["step", "residual", "Newton correction", "damping"], rows)]


def newton(
    discretization: Discretization,
    coefficients: np.ndarray,
    history: NewtonHistory,
    tolerance: float,
    most_steps: int,
) -> tuple[np.ndarray, Factors | None]:
    """The coefficients, once the next correction is below `tolerance` times their size; and the last
    Jacobian.
    """
    unknowns, eps, damping = discretization.unknowns, discretization.arithmetic.eps, 1.0
    for _ in range(most_steps):
        try:
            jacobian, residual = discretization.linearize(coefficients)
        except NotFiniteError as error:
            history._record(coefficients, np.array([np.nan]))
            raise history._failure(
                f"the equation is undefined for the guess ({str(error).partition('. Check')[0]})"
            ) from None
        history._record(coefficients, residual)
        if not len(residual):
            return coefficients, None
        try:
            factors = factorize(jacobian, discretization.is_symmetric)
        except ZeroPivotError:
            raise history._failure("the Jacobian is singular") from None
        correction = factors.solve(-residual)
        size, scale = _size(correction), max(_size(coefficients), _size(correction), 1e-300)
        if not size < 1e100:
            raise history._failure("the Jacobian is singular")
        if size <= tolerance * scale:
            return coefficients + unknowns.expand(correction, lifted=False), factors
        damping = min(1.0, 4 * damping)
        while True:
            candidate = coefficients + unknowns.expand(correction * damping, lifted=False)
            # Progress is judged by the next correction with the same Jacobian, which no scaling of the
            # equations can distort.
            try:
                residual = discretization.residual(candidate)
                following = factors.solve(-residual)
                remaining = _size(following)
            except NotFiniteError:
                remaining = float("inf")
            if remaining <= (1 - damping / 4) * size:
                break
            if damping == 1 and size <= min(10 * eps * factors.sensitivity, eps**0.25) * scale:
                return coefficients, factors  # rounding allows no better
            damping /= 2
            if damping < _SMALLEST_DAMPING:
                raise history._failure("even a very short step does not bring it closer to a solution")
        history.corrections.append(size)
        history.dampings.append(damping)
        coefficients = candidate
        if damping == 1 and remaining <= tolerance * scale:
            history._record(coefficients, residual)
            return coefficients + unknowns.expand(following, lifted=False), factors
    history._record(coefficients, residual)
    raise history._failure("it has not converged")


def _size(vector: np.ndarray) -> float:
    return float(np.abs(vector).max(initial=0))
