"""Assembly and solve against scikit-fem and SymPy, in one run:  python tests/benchmarks/speed.py"""

import time
import tracemalloc
import warnings

import numpy as np
import skfem
import sympy
from problems import timed

import galerkin_edu as ge


def exact(x):
    return np.exp(x) * np.sin(np.pi * x)


def scikit_fem(k, cells):
    basis = skfem.Basis(
        skfem.MeshLine(np.linspace(0, 1, cells + 1)),
        skfem.ElementLineP1() if k == 2 else skfem.ElementLinePp(k - 1),
    )

    def load(x):
        return (np.pi**2 + x**2) * exact(x) - 2 * np.pi * np.exp(x) * np.cos(np.pi * x)

    matrix = skfem.BilinearForm(lambda u, v, w: u.grad[0] * v.grad[0] + (1 + w.x[0] ** 2) * u * v).assemble(
        basis
    )
    vector = skfem.LinearForm(lambda v, w: load(w.x[0]) * v).assemble(basis)
    return skfem.solve(*skfem.condense(matrix, vector, D=basis.get_dofs()))[basis.nodal_dofs[0]]


def exact_stiffness():
    start = time.perf_counter()
    problem = ge.Problem("-u'' = 0", "u'(0) = u'(1) = 0")
    ours = ge.discretize(problem, ge.BSplines(4, 4), arithmetic="exact").matrix
    middle, x = time.perf_counter(), sympy.Symbol("x")
    knots = [0] * 3 + [sympy.Rational(i, 4) for i in range(5)] + [1] * 3
    slopes = [spline.diff(x) for spline in sympy.bspline_basis_set(3, knots, x)]
    theirs = sympy.Matrix(7, 7, lambda i, j: sympy.integrate(slopes[i] * slopes[j], (x, 0, 1)))
    times = middle - start, time.perf_counter() - middle
    print(
        f"| exact 7 x 7 cubic stiffness, first call | {times[0] * 1e3:.3g} | {times[1] * 1e3:.0f} | "
        f"{times[1] / times[0]:.0f} | 50 | equal: {ours == theirs} |"
    )


def main():
    warnings.simplefilter("ignore", ge.ConditioningWarning)
    ge.discretize  # noqa: B018 (imports are not part of any time below)
    print(
        "| work | ours, ms | peer, ms | ratio | target | errors at the knots, ours and the peer's "
        "|\n|---|--:|--:|--:|--:|---|"
    )
    exact_stiffness()
    model = ge.gallery.problem("model")
    for k, cells, target, repeats in [(2, 10**6, 15, 3), (4, 10**5, 10, 3), (4, 16, 4, 300)]:
        u, ours = timed(lambda k=k, cells=cells: ge.solve(model, ge.BSplines(k, cells)), repeats + 1)
        values, theirs = timed(lambda k=k, cells=cells: scikit_fem(k, cells), repeats)
        errors = f"{u.error(norm='knots'):.0e}, {np.abs(values - exact(u.mesh)).max():.0e}"
        print(
            f"| k = {k}, {cells:,} cells | {ours * 1e3:.3g} | {theirs * 1e3:.4g} | {theirs / ours:.1f} | "
            f"{target} | {errors} |"
        )
    for cells in (10**5, 10**6):
        seconds = timed(lambda cells=cells: ge.solve(model, ge.BSplines(4, cells)), 3)[1]
        tracemalloc.start()
        ge.solve(model, ge.BSplines(4, cells))
        print(
            f"\nk = 4, {cells:,} cells: {seconds * 1e3:.0f} ms and "
            f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB."
        )
        tracemalloc.stop()


if __name__ == "__main__":
    main()
