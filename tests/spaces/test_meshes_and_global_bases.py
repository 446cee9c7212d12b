import numpy as np
import pytest
import sympy
from pytest import approx

import galerkin_edu as ge

X = np.linspace(0, 1, 41)
POISSON = ge.Problem("-u'' = 1", "u(0) = u(1) = 0")


@pytest.mark.parametrize(
    ("towards", "sixteenths"),
    [("left", [0, 1, 4, 9, 16]), ("right", [0, 7, 12, 15, 16]), ("both", [0, 2, 8, 14, 16])],
)
def test_graded_meshes(towards, sixteenths):
    mesh = ge.graded_mesh(4, 2, (1, 17), towards)
    assert mesh.exact_points == [1 + n for n in sixteenths]
    assert mesh.points == approx(np.add(1, sixteenths)) and mesh.h == approx(max(np.diff(sixteenths)))


def test_random_meshes_are_seeded_and_stay_within_the_jitter():
    first, again, other = (ge.random_mesh(40, 0.4, seed=seed).points for seed in (1, 1, 2))
    assert list(first) == list(again) != list(other)
    assert [first[0], first[-1]] == [0, 1] and 0.2 < 40 * abs(first - X).max() <= 0.4


def test_refining_halves_every_cell():
    assert ge.graded_mesh(2).refined().points == approx([0, 1 / 8, 1 / 4, 5 / 8, 1])


def test_sines_give_the_fourier_series():
    u = ge.solve(POISSON, ge.Sines(3), arithmetic="exact")
    assert list(u.coefficients) == [4 / sympy.pi**3, 0, 4 / (3 * sympy.pi) ** 3]


def test_three_bases_of_one_space_give_one_solution():
    problem = ge.Problem("-u'' + x u' + u = x^3", "u(0) = u(1) = 0")
    spaces = ge.Monomials(4), ge.Legendre(4), ge.Basis(["x(1 - x)", "x(1 - x)^2"])
    first, *others = (sympy.expand(ge.solve(problem, s, arithmetic="exact").expr) for s in spaces)
    assert others == [first, first] and sympy.degree(first) == 3


def test_legendre_reaches_rounding_on_a_shifted_interval():
    problem = ge.Problem("-u'' + u = 0", ["u(1) = e", "u'(3) = e^3"])
    assert ge.solve(problem, ge.Legendre(16))(1 + 2 * X) == approx(np.exp(1 + 2 * X), rel=1e-12)
