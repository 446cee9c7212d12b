"""The assembly loop:  R_i(c) = Σ_cells Σ_points w F(x, u, u', ...) v_i,  and its Jacobian ∂R_i/∂c_j."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..algebra import Arithmetic, BandMatrix
from ..display import Jet
from ..errors import GalerkinError
from ..forms import Form
from ..limits import MAX_DIGITS_UNKNOWNS, MAX_EXACT_UNKNOWNS
from .compiled import CompiledForm
from .exact_cells import add_exact_integrals
from .layout import Layout
from .restriction import Restriction
from .sampling import Batch, CellRule, Points
from .scatter import BandSum, EntrySum, Live, add_vectors

Tables = dict[str, tuple[Live, list[np.ndarray]]]


class Linearization(NamedTuple):
    """The Jacobian and the residual, for the free unknowns and the free test functions."""

    matrix: BandMatrix
    residual: np.ndarray


class Discretization:
    """A form on given spaces. The residual is tested with the `test` spaces, or taken at single points.

    `parameters` are the values of the form's free parameters; `move` changes them.
    """

    def __init__(
        self,
        form: Form,
        compiled: CompiledForm,
        trial: Layout,
        test: Layout | None,
        sampling: CellRule | Points,
        arithmetic: Arithmetic,
        parameters: Sequence[Any] = (),
    ) -> None:
        self.form, self.compiled, self.trial, self.test = form, compiled, trial, test
        self.sampling, self.arithmetic = sampling, arithmetic
        self.equations = test.size if test else len(sampling) * len(form.tests)  # type: ignore[arg-type]
        self.shares_space = test is not None and list(test.spaces.values()) == list(trial.spaces.values())
        self.is_symmetric = self.shares_space and form.is_symmetric and compiled.same_rows
        self._tables: list[tuple[Batch, Tables, Tables]] | None = None
        self.move(parameters)
        most = MAX_EXACT_UNKNOWNS if arithmetic.is_exact else MAX_DIGITS_UNKNOWNS
        if not arithmetic.is_hardware and self.unknowns.count > most:
            raise GalerkinError(
                f"{self.unknowns.count:,} unknowns are too many for {arithmetic} arithmetic; its limit is "
                f"{most}. Use arithmetic='float64', or a smaller space."
            )

    def move(self, parameters: Sequence[Any]) -> None:
        """Give the free parameters new values, and restrict the spaces by the conditions."""
        self.parameters = [self.arithmetic.number(value) for value in parameters]
        compiled, trial, test = self.compiled, self.trial, self.test
        periodic = any(len({jet.point for jet in row}) > 1 for row, _ in compiled.trial_rows) or any(
            (isinstance(key, int) and jet.point != compiled.extra_points[key])
            or (isinstance(key, Jet) and jet.point != key.point)
            for key, jet in compiled.at_points.slopes
        )
        coupled = periodic or len(trial.spaces) > 1 or bool(compiled.extra_points)
        self._plain_band = (
            self.shares_space and not coupled and not any(jet.side for _, jet in compiled.at_points.slopes)
        )

        def places(centres: np.ndarray) -> np.ndarray:
            # Folding the interval in two puts its ends side by side, at the price of twice the band.
            return (
                np.minimum(centres, trial.mesh.cells - centres)
                if periodic and not trial.space.is_global
                else centres
            )

        self.condition_rows = self._rows(compiled.trial_rows, trial)
        self.unknowns = Restriction(
            trial.size,
            self.condition_rows,
            trial.depth,
            self.arithmetic,
            places(trial.centres()) if coupled else None,
        )
        if self.shares_space and compiled.same_rows:
            self.tests = self.unknowns
            return
        centres = None
        if coupled:
            sampling = self.sampling
            own = (
                np.tile(sampling.places, len(self.form.tests))
                if isinstance(sampling, Points)
                else (test or trial).centres()
            )
            extra = [
                trial.mesh.cells * (point != self.form.statement.domain.left)
                for point in compiled.extra_points
            ]
            centres = places(np.concatenate([own, extra]))
        rows = self._rows(compiled.test_rows, test) if test else []
        self.tests = Restriction(
            self.equations + len(compiled.extra_points), rows, (test or trial).depth, self.arithmetic, centres
        )

    def _rows(
        self, conditions: Iterable[tuple[dict[Jet, Any], Any]], layout: Layout
    ) -> list[tuple[dict[int, Any], Any]]:
        rows = []
        for coefficients, right_side in conditions:
            row: dict[int, Any] = {}
            for jet, coefficient in coefficients.items():
                factor = self.compiled.number(coefficient, self.parameters)
                for index, value in layout.at_point(jet, self.arithmetic).items():
                    row[index] = row.get(index, 0) + factor * value
            rows.append((row, self.compiled.number(right_side, self.parameters)))
        return rows

    def linearize(self, coefficients: np.ndarray | None = None) -> Linearization:
        """At the full vector `coefficients`; a linear problem is taken at its lift, so that A y = -residual."""
        matrix, residual = self.assemble(coefficients)
        assert matrix is not None
        if self.form.is_linear:
            for index, (value, _) in self.unknowns.fixed.items():
                if value != 0:
                    matrix.add_column(residual, index, value)
        return Linearization(matrix.restricted(self.tests, self.unknowns), self.tests.reduce(residual))

    def residual(self, coefficients: np.ndarray) -> np.ndarray:
        """The residual of a nonlinear problem, without the cost of its Jacobian."""
        return self.tests.reduce(self.assemble(coefficients, with_matrix=False)[1])

    def tested(self, load: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The right side that this load would give in every equation."""
        vector = self.arithmetic.zeros(self.tests.size)
        for batch, _, test in self._tabulated():
            for live, tables in test.values():
                add_vectors(
                    vector, live, _contract(tables[0], batch.weights * load(batch.x), batch.x.shape[1])
                )
        return self.tests.reduce(vector)

    def assemble(
        self, coefficients: np.ndarray | None, with_matrix: bool = True
    ) -> tuple[BandSum | EntrySum | None, np.ndarray]:
        """The Jacobian and the residual for all basis functions, before any condition is imposed."""
        matrix: BandSum | EntrySum | None = None
        if with_matrix:
            plain = self._plain_band
            matrix = (
                BandSum(self.trial.size, self.trial.space._width, self.arithmetic)
                if plain
                else EntrySum(self.arithmetic)
            )
        residual = self.arithmetic.zeros(self.tests.size)
        if isinstance(self.sampling, CellRule) and self.sampling.rule is None:
            add_exact_integrals(self, coefficients, matrix, residual)
        else:
            for batch, trial, test in self._tabulated():
                self._add_batch(batch, trial, test, coefficients, matrix, residual)
        self._add_point_terms(coefficients, matrix, residual)
        return matrix, residual

    def _add_batch(
        self,
        batch: Batch,
        trial: Tables,
        test: Tables,
        coefficients: np.ndarray | None,
        matrix: BandSum | EntrySum | None,
        residual: np.ndarray,
    ) -> None:
        terms, u = self.compiled.inside, []
        for jet in terms.jets:
            live, tables = trial[jet.function]
            u.append((coefficients[live.numbers(len(tables[0]))][:, None] * tables[jet.order]).sum(axis=0))  # type: ignore[index]
        factors, slopes = terms(self._inside_cells(batch), u, self.parameters)
        cells = batch.x.shape[1]
        for v, factor in factors.items():
            live, tables = test[v.function]
            add_vectors(residual, live, _contract(tables[v.order], batch.weights * factor, cells))
        if matrix is None:
            return
        blocks: dict[tuple[str, str], np.ndarray] = {}
        for (v, jet), slope in slopes.items():
            block = _contract_pair(
                test[v.function][1][v.order], trial[jet.function][1][jet.order], batch.weights * slope
            )
            pair = v.function, jet.function
            blocks[pair] = blocks[pair] + block if pair in blocks else block
        for (test_name, trial_name), block in blocks.items():
            matrix.add(
                test[test_name][0],
                trial[trial_name][0],
                block if block.shape[2] == cells else np.broadcast_to(block, (*block.shape[:2], cells)),
            )

    def _inside_cells(self, batch: Batch) -> np.ndarray:
        """The points, with those on a jump moved a hair into their own cell, whose coefficients they need."""
        if not self.form.statement.breaks:
            return batch.x
        inward = (batch.t == 0).astype(int) - (batch.t == 1)
        if self.arithmetic.is_exact:
            if any(np.any((batch.x == point) & (inward != 0)) for point in self.form.statement.breaks):
                raise GalerkinError(
                    "A point of this rule lies on a jump. Use Gauss points, or arithmetic='float64'."
                )
            return batch.x
        hair = 4 * self.arithmetic.eps * max(map(abs, self.form.statement.domain.bounds))
        return batch.x + inward.astype(self.arithmetic.dtype) * self.arithmetic.number(hair)

    def _tabulated(self) -> Iterable[tuple[Batch, Tables, Tables]]:
        """Each batch with the basis functions' values. Newton's method comes back for them, so they are kept
        if small.
        """
        if self._tables is not None:
            return self._tables
        width = max(space._width for space in self.trial.spaces.values())
        tables = map(self._tabulate, self.sampling.batches(self.trial.mesh, width, self.arithmetic))
        if self.trial.size * width > (50_000 if self.form.is_linear else 1_000_000):
            return tables
        self._tables = list(tables)
        return self._tables

    def _tabulate(self, batch: Batch) -> tuple[Batch, Tables, Tables]:
        highest = self.form.highest_derivatives

        def tabulate(layout: Layout, name: str, derivatives: int) -> tuple[Live, list[np.ndarray]]:
            space, offset, cells = layout.spaces[name], layout.offsets[name], batch.cells
            stride = space._stride()
            if stride and isinstance(cells, slice):
                live = Live(
                    slice(offset + cells.start * stride, offset + (cells.stop - 1) * stride + 1, stride)
                )
            else:
                live = Live(offset + space._first(cells), repeats=stride == 0)
            return live, space._tabulate(cells, batch.t, derivatives, self.arithmetic)

        pairs = list(zip(self.form.statement.unknowns, self.form.tests))
        trial = {
            u: tabulate(self.trial, u, max(highest[u], highest[v] * self.shares_space)) for u, v in pairs
        }
        if self.test is None:  # each point is a test function of its own
            assert batch.numbers is not None
            one, count = [self.arithmetic.array([1])[None, None]], self.equations // len(pairs)
            return batch, trial, {v: (Live(batch.numbers + i * count), one) for i, (_, v) in enumerate(pairs)}
        return (
            batch,
            trial,
            {v: trial[u] if self.shares_space else tabulate(self.test, v, highest[v]) for u, v in pairs},
        )

    def _add_point_terms(
        self, coefficients: np.ndarray | None, matrix: BandSum | EntrySum | None, residual: np.ndarray
    ) -> None:
        terms, arithmetic = self.compiled.at_points, self.arithmetic
        if not terms.formulas:
            return
        trial = {
            jet: self.trial.at_point(jet, arithmetic)
            for jet in {*terms.jets, *(jet for _, jet in terms.slopes)}
        }
        u = [sum(coefficients[j] * value for j, value in trial[jet].items()) for jet in terms.jets]  # type: ignore[index]
        factors, slopes = terms(arithmetic.number(0), u, self.parameters)

        def tested(key: Jet | int) -> dict[int, Any]:
            return {self.equations + key: 1} if isinstance(key, int) else self.test.at_point(key, arithmetic)  # type: ignore[union-attr]

        for key, factor in factors.items():
            for row, value in tested(key).items():
                residual[row] += factor * value
        for (key, jet), slope in slopes.items() if matrix else ():
            for row, value in tested(key).items():
                for column, other in trial[jet].items():
                    if value != 0 and other != 0:
                        matrix.add_entry(row, column, slope * value * other)  # type: ignore[union-attr]


def _contract(table: np.ndarray, weights: np.ndarray, cells: int) -> np.ndarray:
    """Σ_p table[a, p, cell] weights[p, cell]."""
    local = (
        table[:, :, 0] @ weights if table.shape[2] == 1 < table.shape[1] else (table * weights).sum(axis=1)
    )
    return local if local.shape[1] == cells else np.broadcast_to(local, (len(local), cells))


def _contract_pair(test: np.ndarray, trial: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ_p test[a, p, cell] weights[p, cell] trial[b, p, cell]."""
    if test.shape[1] == 1:
        return test * trial[:, 0] * weights
    if (
        test.shape[2] == trial.shape[2] == 1 < weights.shape[1]
    ):  # cells that are all alike: one matrix product
        return ((test[:, None, :, 0] * trial[None, :, :, 0]).reshape(-1, test.shape[1]) @ weights).reshape(
            len(test), len(trial), -1
        )
    return np.matmul(
        (test * weights).transpose(2, 0, 1), np.ascontiguousarray(trial.transpose(2, 1, 0))
    ).transpose(1, 2, 0)
