import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.special import jn_zeros

import galerkin_edu as ge

N = np.arange(1, 5)


@pytest.mark.parametrize(
    ("equation", "conditions", "expected"),
    [
        ("-u'' = λ u", "u(0) = u(pi) = 0", N**2),
        ("-u'' + 2u' = lam u", "u(0) = u(pi) = 0", N**2 + 1),
        ("-(x u')' = lam u/x", "u(1) = u(e) = 0", (N * np.pi) ** 2),
        ("u'' + u'/x + lam u = 0", "u'(0) = u(1) = 0", jn_zeros(0, 4) ** 2),
        ("u'''' = -lam u''", "u(0) = u''(0) = u(pi) = u''(pi) = 0", N**2),
        ("-u'' = lam u", ["u(0) = u(2pi)", "u'(0) = u'(2pi)"], [0, 1, 1, 4, 4, 9, 9]),
        ("-u'' - 2u/x = lam u", "u(0) = u(300) = 0", -1 / N**2),
    ],
)
def test_eigenvalues(equation, conditions, expected):
    values = ge.eigen(ge.Problem(equation, conditions), count=len(expected)).values
    assert values == pytest.approx(expected, rel=1e-8, abs=1e-8)


def test_rayleigh_ritz_gives_upper_bounds_and_eigenfunctions():
    spectrum = ge.eigen(ge.gallery.problem("string-modes"), ge.BSplines(4, 16), count=4)
    assert (spectrum.values > N**2).all()
    assert spectrum.functions[1].error("sin(2x)") < 1e-3


def test_a_load_is_refused():
    with pytest.raises(ge.GalerkinError, match="no load"):
        ge.eigen(ge.Problem("-u'' = lam u + 1", "u(0) = u(1) = 0"))


def test_both_branches_of_bratu_and_the_fold():
    def k_of(theta):
        return (theta / np.cosh(theta / 4)) ** 2 / 2

    branch = ge.continuation(ge.gallery.problem("bratu"), "k", 0.5, 4)
    assert branch.folds == pytest.approx([-minimize_scalar(lambda t: -k_of(t), (3, 6)).fun], rel=1e-8)
    thetas = [brentq(lambda t: k_of(t) - 1, *bracket) for bracket in ((0, 4), (5, 20))]
    assert [u(0.5) for u in branch.at(1)] == pytest.approx([2 * np.log(np.cosh(t / 4)) for t in thetas])


def test_newton_converges_quadratically():
    first, second, third = ge.solve(ge.gallery.problem("bratu"), ge.BSplines(4, 8)).history.corrections
    assert second < first**2 and third < second**2
