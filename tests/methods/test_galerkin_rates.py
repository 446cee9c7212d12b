"""Galerkin's method converges as theory says, against solutions derived by hand."""

import numpy as np
import pytest
import sympy
from pytest import approx

import galerkin_edu as ge

X = np.linspace(0, 1, 1001)
# Conditions that u = e^x satisfies.
LEFT = ["u(0) = 1", "u'(0) = 1", "2u(0) - u'(0) = 1"]
RIGHT = ["u(1) = e", "u'(1) = e", "2u(1) + u'(1) = 3e"]


def rate(problem, k, exact, cells=(32, 64), **options):
    coarse, fine = (abs(ge.solve(problem, ge.BSplines(k, n), **options)(X) - exact).max() for n in cells)
    return np.log(float(coarse / fine)) / np.log(cells[1] / cells[0])


@pytest.mark.parametrize("left", LEFT)
@pytest.mark.parametrize("right", RIGHT)
@pytest.mark.parametrize(
    "equation", ["-((1 + x) u')' + u = -(1 + x) e^x", "-(1 + x) u'' + 3u' + u = (3 - x) e^x"]
)
def test_every_pair_of_boundary_kinds_has_rate_k(equation, left, right):
    problem = ge.Problem(equation, [left, right])
    assert [rate(problem, k, np.exp(X)) for k in (2, 3, 4)] == approx([2, 3, 4], abs=0.15)


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [
        ("-u'' + u^3 = e^(3x) - e^x", [LEFT[0], RIGHT[0]]),
        ("-(u u')' = -2e^(2x)", [LEFT[0], RIGHT[0]]),
        ("-u'' + u = 0", [LEFT[0], "u'(1) + u(1)^2 = e + e^2"]),
    ],
)
def test_nonlinear_problems_have_rate_k(equation, conditions):
    problem = ge.Problem(equation, conditions)
    assert [rate(problem, k, np.exp(X)) for k in (2, 3, 4)] == approx([2, 3, 4], abs=0.15)


@pytest.mark.parametrize(
    "right", ["u(1) = u'(1) = e", "u(1) = u''(1) = e", "u''(1) = u'''(1) = e", "u'(1) = u'''(1) = e"]
)
def test_beams_have_rate_k(right):
    problem = ge.Problem("u'''' + u = 2e^x", ["u(0) = u'(0) = 1", right])
    # The condition number grows like h^-4, so in float64 rounding would blur the rate.
    rates = [rate(problem, k, np.exp(X), (8, 16), arithmetic=30) for k in (4, 5)]
    assert rates == approx([4, 5], abs=0.2)


def test_a_point_load_between_the_knots_keeps_the_rate():
    problem = ge.Problem("-u'' + u = DiracDelta(x - 1/3)", "u(0) = u(1) = 0")
    green = np.sinh(np.minimum(X, 1 / 3)) * np.sinh(1 - np.maximum(X, 1 / 3)) / np.sinh(1)
    # On both meshes the load lies a third of the way along a cell, so they are alike around it.
    assert [rate(problem, k, green, (16, 64)) for k in (2, 3, 4)] == approx([2, 3, 4], abs=0.2)


@pytest.mark.parametrize("k", [2, 3, 5])
def test_the_flux_is_continuous_across_a_jump(k):
    problem = ge.Problem("-(Piecewise((1, x < 1/3), (4, True)) u')' = 0", ["u(0) = 0", "u(1) = 1"])
    assert ge.solve(problem, ge.BSplines(k, 4))(X) == approx(np.minimum(2 * X, (1 + X) / 2), abs=1e-12)


def test_a_point_load_on_a_pinned_beam():
    problem = ge.Problem("E I u'''' = P DiracDelta(x - 1/2)", "u(0) = u''(0) = u(1) = u''(1) = 0")
    middle = ge.solve(problem, ge.BSplines(4, 2), arithmetic="exact")("1/2")
    assert middle == ge.parse_expression("P/(48 E I)")


@pytest.mark.parametrize("method", ["galerkin", "ritz"])
def test_hat_matrices_with_symbols(method):
    a, c, f = sympy.symbols("a c f")
    problem = ge.Problem("-a u'' + c u = f", "u(0) = u(1) = 0")
    system = ge.discretize(problem, ge.BSplines(2, 3), method=method, arithmetic="exact")
    expected = 3 * a * sympy.Matrix([[2, -1], [-1, 2]]) + c * sympy.Matrix([[4, 1], [1, 4]]) / 18
    assert (system.matrix - expected).expand().is_zero_matrix
    assert list(system.load) == [f / 3, f / 3]
    assert [sympy.cancel(y - f / (9 * a + 5 * c / 6)) for y in system.solve().coefficients] == [0, 0]


def test_rows_belong_to_test_functions():
    system = ge.discretize(ge.Problem("-u'' + 2u' = 1", "u(0) = u(1) = 0"), ge.BSplines(2, 3))
    assert np.asarray(system.matrix) == approx(np.array([[6, -2], [-4, 6]]))
