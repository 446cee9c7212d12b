"""Each stage shows itself as text, as Markdown and, where it has one, as a picture."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import galerkin_edu as ge

LINEAR = ge.Problem("-u'' = 2", "u(0) = u(1) = 0")
BRATU = ge.Problem("u'' + e^u = 0", "u(0) = u(1) = 0")
SPACES = [
    ge.BSplines(3, 4),
    ge.Lobatto(3, 2),
    ge.Hermite(4, 2),
    ge.Monomials(3),
    ge.Legendre(4),
    ge.Sines(2),
    ge.Basis(["x(1 - x)"]),
]


def check_display(shown):
    text, markdown = repr(shown), shown._repr_markdown_()
    assert text.strip() and "object at 0x" not in text + markdown and "\\frac" not in text
    assert markdown.strip() and markdown.count("$") % 2 == 0 and markdown.count("{") == markdown.count("}")


def check_plot(shown):
    ax = Figure().subplots()
    assert shown.plot(ax=ax) is ax and ax.has_data()
    return ax


@pytest.mark.parametrize("problem", [LINEAR, BRATU], ids=["linear", "nonlinear"])
def test_problems_and_derivations(problem):
    weak, energy = problem.weak_form(), problem.energy()
    for shown in (problem, weak, *weak.steps, weak.trial_space, weak.test_space, energy):
        check_display(shown)
    check_display(energy.first_variation())


@pytest.mark.parametrize("space", SPACES, ids=lambda space: type(space).__name__)
@pytest.mark.parametrize("arithmetic", ["exact", "float64", "float32", 30])
def test_spaces_systems_and_solutions(space, arithmetic):
    system = ge.discretize(LINEAR, space, arithmetic=arithmetic)
    for shown in (space, system, system.solve()):
        check_display(shown)
        check_plot(shown)


def test_newtons_method():
    system = ge.discretize(BRATU, ge.BSplines(4, 4))
    history = system.solve().history
    check_display(system)
    check_display(history)
    check_plot(history)


def test_meshes_and_rules():
    for shown in (ge.uniform_mesh(3), ge.graded_mesh(99), ge.random_mesh(4), ge.gauss(3), ge.lobatto(9)):
        check_display(shown)


def test_the_curve_drawn_is_the_solution():
    x, y = map(np.asarray, check_plot(ge.solve(LINEAR, ge.BSplines(3, 4))).lines[0].get_data())
    assert [x[0], x[-1]] == pytest.approx([0, 1], abs=1e-15) and y == pytest.approx(x * (1 - x), abs=1e-13)


def test_what_a_ritz_system_explains():
    system = ge.discretize(LINEAR, ge.Lobatto(3, 2), "ritz", arithmetic="exact")
    for shown in (
        system,
        system.entry(0),
        system.condense(),
        BRATU.weak_form().jacobian(),
        ge.romberg("x^2"),
    ):
        check_display(shown)
    assert str(system.minimum) == "-1/6"  # -a(u, u)/2 for u = x(1 - x)


def test_solvers_and_studies():
    spaces = [ge.BSplines(2, 4), ge.BSplines(2, 8)]
    for shown in (
        ge.solve(LINEAR).history,
        ge.eigen(ge.gallery.problem("string-modes")),
        ge.continuation(ge.gallery.problem("bratu"), "k", 1, 2, spaces[0]),
        ge.convergence(LINEAR, spaces),
        ge.conditioning(LINEAR, spaces),
        ge.compare_methods(LINEAR, 3, [4]),
    ):
        check_display(shown)
        ax = check_plot(shown)
        assert ax.get_xlabel() and ax.get_ylabel()
