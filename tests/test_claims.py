"""What the sources claim, against figures from an independent dense solver; and where they are wrong, what is true."""

import numpy as np
import pytest
import sympy
from pytest import approx
from sympy import Rational as R

import galerkin_edu as ge
from galerkin_edu import BSplines, Monomials, discretize, solve

MODEL, GROWTH, INTERFACE = map(ge.gallery.problem, ("model", "growth", "interface"))
POISSON = ge.Problem("-u'' = 1", "u(0) = u(1) = 0")
TEXTBOOK = ge.Problem("-v'' + (1 + x^2) v = x^2", "v(0) = v(1) = 0")


def figures(*values):
    return approx(list(values), rel=0.01, abs=0)


def rate(problem, k, cells=32, multiplicity=None, norm="max", **options):
    spaces = [BSplines(k, n, multiplicity) for n in (cells, 2 * cells)]
    return np.log2(np.divide(*(solve(problem, space, **options).error(norm=norm) for space in spaces)))


def test_error_is_of_order_k():
    errors = [solve(MODEL, BSplines(k, 32)).error() for k in range(2, 7)]
    assert errors == figures(2.9724e-3, 1.4271e-5, 4.2393e-7, 4.0775e-9, 1.1858e-10)


def test_more_than_k_minus_one_points_gain_nothing():
    assert [solve(MODEL, BSplines(4, 64), quadrature=n).error() for n in (3, 4)] == figures(
        2.673e-8, 2.673e-8
    )


def test_condition_grows_like_h_to_the_minus_two():
    conditions = [discretize(POISSON, BSplines(k, n)).condition_number for k in (2, 4, 6) for n in (16, 128)]
    assert conditions == figures(103.09, 6639.5, 41.426, 2615.1, 57.185, 3562.8)


@pytest.mark.parametrize(("k", "forced"), [(2, 1), (3, 2), (4, 3)])
def test_forcing_a_robin_condition_loses_an_order(k, forced):
    robin = ge.gallery.problem("robin")
    assert [rate(robin, k, 64), rate(robin, k, 64, force_conditions=True)] == approx([k, forced], abs=0.1)


def test_forcing_happens_to_lose_nothing_at_order_five():
    # What forcing adds is of higher order here, so the observed rate nears 5 from above.
    assert rate(ge.gallery.problem("robin"), 5, force_conditions=True) >= 5


def test_interface():
    errors = [
        solve(INTERFACE, BSplines(4, n)).error(interval=half) for half in ((-1, 0), (0, 1)) for n in (8, 16)
    ]
    assert [errors[0], *errors[2:]] == figures(6.420e-11, 4.972e-7, 3.360e-8)
    assert errors[1] == approx(1.068e-12, abs=5e-14)  # rounding shows here
    assert rate(INTERFACE, 4, multiplicity=1) == approx(1, abs=0.1)


@pytest.mark.parametrize(("k", "safe", "sharp"), [(4, 1.2, 5.5), (6, 3.3, 46)])
def test_one_estimate_is_safe_and_the_other_is_not(k, safe, sharp):
    worst = ge.estimator_study(ge.gallery.problem("spike"), k, range(2, 41)).worst
    assert [float(f"{worst[kind]:.2g}") for kind in ("safe", "sharp")] == [safe, sharp]


def test_lobatto_superconvergence_with_convection():
    systems = [discretize(ge.gallery.problem("convection"), ge.Lobatto(degree=d, mesh=8)) for d in (1, 2, 3)]
    for solutions in ([s.solve() for s in systems], [s.condense().solve() for s in systems]):
        assert [u.error(norm="knots") for u in solutions] == figures(1.3592e-2, 1.6582e-5, 1.7192e-8)
    assert systems[2].condense().matrix.lower == systems[2].condense().matrix.upper == 1


def test_collocation_at_gauss_points():
    cubic, quintic = (solve(MODEL, BSplines(k, 8, k - 2), method="collocation") for k in (4, 6))
    assert [cubic.error(), quintic.error(), quintic.error(norm="knots")] == figures(
        1.8509e-4, 3.448e-8, 2.23e-12
    )
    assert rate(MODEL, 6, 4, 4, "knots", method="collocation") == approx(8, abs=0.1)


def test_least_squares():
    errors = [solve(MODEL, BSplines(k, 32), method="least-squares", quadrature=k - 2).error() for k in (4, 6)]
    assert errors == figures(7.4740e-7, 1.5443e-10)
    assert rate(MODEL, 3, method="least-squares") == approx(2, abs=0.1)


@pytest.mark.parametrize("cells", [1, 2, 8, 32])
def test_cubic_hermite_with_two_points_has_nullity_one(cells):
    system = discretize(POISSON, ge.Hermite(4, cells), quadrature=2)
    assert system.is_singular and np.linalg.matrix_rank(np.asarray(system.matrix), 1e-12) == len(system) - 1


def test_cubic_splines_collocated_at_the_knots():
    assert [solve(MODEL, BSplines(4, 32), method="collocation", points="knots").error()] == figures(8.6995e-4)
    assert solve(TEXTBOOK, BSplines(4, 4), method="collocation")(0.5) == approx(0.03333159, abs=5e-9)


def test_exact_hat_functions():
    system = discretize(TEXTBOOK, BSplines(2, 4), arithmetic="exact")
    assert list(system.matrix.diagonal()) == [R(2617, 320), R(2627, 320), R(7931, 960)]
    assert list(system.matrix.diagonal(1)) == [R(-5059, 1280), R(-15137, 3840)]
    assert system.entry(1, 2).expression.doit() == R(-15137, 3840)
    assert system.solve()(0.5) == approx(0.03219612, abs=5e-9)


def test_exact_polynomials_and_the_sign_in_the_functional():
    problem = ge.Problem("v'' = v + x^2", "v(0) = v(1) = 0")
    system = discretize(problem, Monomials(5), method="ritz", arithmetic="exact")
    expected = [R(-7117, 96406), R(-3332, 48203), R(-105, 1121)]
    assert list(system.solve().coefficients) == expected
    assert list(sympy.solve([system.functional.diff(c) for c in system.unknowns]).values()) == expected
    x = problem.variable
    v = sympy.Function("v")(x)
    assert sympy.expand(2 * problem.energy().expression.function) == v.diff(x) ** 2 + v**2 + 2 * x**2 * v


def test_natural_spline():
    assert ge.interpolating_spline(np.linspace(0, 1, 5), [1, 2, 1, 0, 1])(0.35) == approx(1.792)


def test_growth_with_monomials():
    found = [list(solve(GROWTH, Monomials(q + 1), arithmetic="exact").coefficients) for q in (1, 2, 3, 4)]
    assert found[:3] == [[3], [R(8, 11), R(10, 11)], [R(30, 29), R(45, 116), R(35, 116)]]
    assert found[3] == [R(n, 1709) for n in (1704, 882, 224, 126)]


def test_monomials_against_b_splines():
    spaces = [Monomials(n + 2) for n in (4, 8, 12)] + [BSplines(4, n - 1) for n in (4, 8, 12)]
    conditions = [discretize(POISSON, space).condition_number for space in spaces]
    assert conditions == figures(3.389e3, 1.044e9, 5.608e14, 2.972, 8.469, 19.908)


def test_coefficients_fail_while_the_curve_stays_good():
    exact = solve(GROWTH, Monomials(10), arithmetic="exact").coefficients
    assert [float(c) for c in exact[:4]] == approx([1, 0.5, 0.166667, 0.0416659], abs=5e-7)
    double = ge.conditioning(GROWTH, [Monomials(10), Monomials(13)])
    single = ge.conditioning(GROWTH, [Monomials(10)], "float32")
    assert double["condition number"] == figures(9.4e11, 3.4e16)
    # The digits depend on the rounding, so these are orders of magnitude.
    assert double["coefficient error"][0] < 1e-4 < double["coefficient error"][1]
    assert double["curve error"][1] < 1e-6
    assert single["coefficient error"][0] > 100 * single["curve error"][0] and single["curve error"][0] < 1e-2


def test_superconvergence_needs_repeated_knots():
    assert [rate(MODEL, 4, 16, 1, "knots"), rate(MODEL, 4, 8, 3, "knots")] == approx([4, 6], abs=0.15)


def test_too_few_points():
    for space in (BSplines(4, 1), BSplines(6, 1), BSplines(3, 7), BSplines(4, 5, 2), BSplines(4, 8, 3)):
        assert discretize(POISSON, space, quadrature=space.k - 2).is_singular
    rates = [rate(MODEL, k, quadrature=points) for k, points in ((4, 2), (6, 4), (6, 3))]
    assert rates == approx([3, 6, 3], abs=0.25)


def test_work_of_discrete_ritz():
    assert ge.work_formulas(4)["multiplications"][1] == 62


def test_sines_cannot_be_collocated_at_an_end():
    assert discretize(MODEL, ge.Sines(3), method="collocation", points=["1/3", "2/3", 1]).is_singular


def test_negative_newton_cotes_weights():
    assert [n for n in range(1, 14) if min(ge.newton_cotes(n + 1).exact_weights) < 0] == [8, 10, 11, 12, 13]


def test_formulas_that_had_to_be_derived():
    assert [ge.romberg(f"x^{2 * n - 1}", levels=n, arithmetic="exact").value for n in (2, 3, 4)] == [
        R(1, 4),
        R(1, 6),
        R(1, 8),
    ]
    # Lifting the data: v = u + 1 + 2x changes the load by p·2 + q (1 + 2x).
    given = solve(
        ge.Problem("v'' + x v' + 3v = 1", ["v(0) = 1", "v(1) = 3"]), BSplines(4, 3), arithmetic="exact"
    )
    lifted = ge.Problem("u'' + x u' + 3u = 1 - 2x - 3(1 + 2x)", "u(0) = u(1) = 0")
    assert given("1/2") == solve(lifted, BSplines(4, 3), arithmetic="exact")("1/2") + 2
    # At an inner knot the cubic B-splines have second derivatives (1, -2, 1)/h².
    matrix = discretize(POISSON, BSplines(4, 8), method="collocation", arithmetic="exact").matrix
    assert list(matrix[4, 3:6]) == [-64, 128, -64]
