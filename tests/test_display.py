import pytest
from matplotlib.figure import Figure

import galerkin_edu as ge

PROBLEM = ge.Problem("-u'' = x", ["u(0) = 1", "u'(1) = 0"], exact="1 + x/2 - x^3/6")
SPACES = [ge.BSplines(3, 4), ge.BSplines(3, 8)]


def exact_system():
    return ge.discretize(PROBLEM, ge.Lobatto(3, 2), "ritz", arithmetic="exact")


OBJECTS = {
    "problem": lambda: PROBLEM,
    "weak form": PROBLEM.weak_form,
    "jacobian": lambda: ge.gallery.problem("bratu").weak_form().jacobian(),
    "energy": PROBLEM.energy,
    "mesh": lambda: ge.graded_mesh(40),
    "rule": lambda: ge.gauss(2),
    "romberg": lambda: ge.romberg("x^2"),
    "space": lambda: ge.Legendre(3),
    "system": lambda: ge.discretize(PROBLEM, ge.BSplines(3, 30)),
    "exact system": exact_system,
    "load": lambda: exact_system().entry(0),
    "condensed": lambda: exact_system().condense(),
    "nonlinear system": lambda: ge.discretize(ge.gallery.problem("bratu"), ge.Monomials(3), arithmetic="exact"),
    "solution": lambda: ge.solve(PROBLEM, SPACES[0]),
    "exact solution": lambda: exact_system().solve(),
    "meshes": lambda: ge.solve(PROBLEM).history,
    "newton": lambda: ge.solve(ge.gallery.problem("bratu"), SPACES[0]).history,
    "spectrum": lambda: ge.eigen(ge.gallery.problem("string-modes")),
    "branch": lambda: ge.continuation(ge.gallery.problem("bratu"), "k", 1, 2, SPACES[0]),
    "convergence": lambda: ge.convergence(PROBLEM, SPACES),
    "conditioning": lambda: ge.conditioning(PROBLEM, SPACES),
    "comparison": lambda: ge.compare_methods(PROBLEM, 3, [4]),
}


@pytest.mark.parametrize("name", OBJECTS)
def test_it_displays_and_its_plot_has_labelled_axes(name):
    shown = OBJECTS[name]()
    for text in (repr(shown), shown._repr_markdown_(), shown.to_html()):
        assert text and "object at" not in text
    if hasattr(shown, "plot"):
        ax = shown.plot(Figure().subplots())
        assert ax.lines and ax.get_xlabel() and ax.get_ylabel()
