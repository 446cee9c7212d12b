import numpy as np
import pytest

import galerkin_edu as ge
from galerkin_edu import BSplines, Problem

ENDS = "u(0) = u(1) = 0"


def solved(equation="-u'' = 1", conditions=ENDS, space=None, params=None, **options):
    return ge.solve(
        Problem(equation, conditions, params=params), BSplines(3, 4) if space is None else space, **options
    )


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: solved("-u'' = (1 + x"), r"never closed.*\n.*\n +\^"),
        (lambda: solved(conditions="u(0) = 0"), "Too few"),
        (lambda: solved(conditions=[ENDS, "u'(0) = 1"]), "Too many"),
        (lambda: solved(conditions=["u(0) = 0", "u(0) = 1"]), "contradict"),
        (lambda: solved("-eps u'' = 1"), "eps has no value"),
        (lambda: BSplines(3, [0, 0.6, 0.3, 1]), "must increase"),
        (lambda: solved(space=BSplines(3, [0, 0.5])), "interval"),
        (lambda: BSplines(1, 4), "order k"),
        (lambda: BSplines(1000, 4), "order k"),
        (lambda: BSplines(3, 10**12), "cells"),
        (lambda: BSplines(3, 4, 4), "multiplicity"),
        (lambda: solved(space=BSplines(3, 4, 3)), "not smooth enough"),
        (lambda: solved(space=ge.Lobatto(4, 4), method="collocation"), "not smooth enough"),
        (lambda: solved(space=ge.Basis(["x"])), "breaks an essential"),
        (lambda: solved(space=ge.Basis(["x(1 - x)", "2x - 2x^2"])), "dependent"),
        (lambda: solved(conditions="u(0) = u'(1) = 0", space=ge.Sines(3)), "held at zero"),
        (lambda: solved("-u'' = sqrt(x - 1/2)"), "complex"),
        (lambda: solved("-u'' = f", params={"f": lambda x: np.nan * x}), "NaN"),
        (lambda: solved("-u'' = 1/(x - 0.3)"), "infinite"),
        (lambda: solved("(x - 0.3) u'' = 1"), "changes sign"),
        (lambda: solved(conditions="u'(0) = u'(1) = 0"), "constant.*compatibility"),
        (lambda: solved(conditions=["u'(0) = u'(1) = 0", "mean(u) = 0"]), "no solution"),
        (lambda: solved(quadrature=1), "singular"),
        (lambda: solved("-u'' = 9^9^9"), "limit"),
        (lambda: solved("-u'' = " + "(" * 99 + "x" + ")" * 99), "nested"),
        (lambda: solved("-u'' = " + "x + " * 2000 + "1"), "characters"),
        (lambda: solved("-u'' = sin(sin(x))", arithmetic="exact"), "float64"),
        (lambda: solved(space=BSplines(4, 10**5), arithmetic="exact"), "float64"),
        (lambda: solved("-u'' + u' = 1", method="ritz"), "not symmetric"),
        (lambda: solved()(1.5), "not in the interval"),
    ],
)
def test_the_error_names_the_cause(attempt, cause):
    with pytest.raises(ge.GalerkinError, match=cause):
        attempt()


def test_ill_conditioning_warns_and_solves():
    with pytest.warns(ge.GalerkinWarning, match="digits"):
        u = solved(space=ge.Monomials(16))
    assert u.error("x(1 - x)/2") < 1e-6
