import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import BSpline

import galerkin_edu as ge


@st.composite
def splines(draw, highest, spare=0):
    k = draw(st.integers(2, highest))
    edges = np.cumsum([0, *draw(st.lists(st.integers(1, 9), min_size=1, max_size=5))]).tolist()
    counts = {edge: draw(st.integers(1, k - spare)) for edge in edges[1:-1]}
    knots = np.repeat(edges, [k, *counts.values(), k]).tolist()
    return ge.BSplines(k, edges, counts), knots


@settings(derandomize=True, deadline=None, max_examples=60)
@given(splines(12), st.integers(0, 3))
def test_values_and_derivatives_match_scipy(case, derivative):
    space, knots = case
    x = np.linspace(0, knots[-1], 53)
    expected = BSpline(knots, np.eye(space.dimension), space.k - 1)(x, derivative)
    assert space(x, derivative) == pytest.approx(expected, rel=1e-11, abs=1e-11)


@settings(derandomize=True, deadline=None, max_examples=8)
@given(splines(4, spare=1))
def test_exact_pieces_match_sympy(case):
    (space, knots), x = case, sympy.Symbol("x")
    expected = sympy.bspline_basis_set(space.k - 1, knots, x)
    for cell, left in enumerate(space.mesh.exact_points[:-1]):
        for index, piece in space.pieces(cell).items():
            points = [left + sympy.Rational(j, 5) for j in range(1, 5)]
            assert [piece.subs(x, p) for p in points] == [expected[index].subs(x, p) for p in points]


@pytest.mark.parametrize("mesh", [ge.uniform_mesh, ge.graded_mesh, ge.random_mesh])
@pytest.mark.parametrize("k", [3, 7, 12])
def test_a_polynomial_in_the_space_is_found_on_any_mesh(mesh, k):
    problem = ge.Problem.manufactured("-u''", f"x^{k - 1} + 1", (-1, 1), ("robin", "neumann"))
    assert ge.solve(problem, ge.BSplines(k, mesh(9))).error() < 1e-11
