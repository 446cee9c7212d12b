"""Type an equation, move three sliders, and see the solution and its error."""

from __future__ import annotations

import html

import ipywidgets
from matplotlib.figure import Figure

from ..display.figures import colour
from ..errors import GalerkinError
from ..problems import Problem
from .canvas import Canvas
from .exploration import Exploration, explore, texts_of, typed_problem
from .notices import explained_in

_FIRST_TEXTS = ("-u'' + 20 u = 100 sin(3 pi x)", "u(0) = 0; u'(1) = 0")
_LABELS = {"description_width": "90px"}


def explorer(problem: Problem | None = None) -> Explorer:
    """A widget that solves a typed equation, with sliders for the order k, the cells and the Gauss points.

    It starts from `problem`, if one is given. The error is measured against the exact solution while the
    problem knows one, and against a finer solution otherwise.
    """
    if problem is not None and not isinstance(problem, Problem):
        raise GalerkinError(
            "explorer takes a Problem, as in explorer(Problem(equation, conditions)), or nothing."
        )
    return Explorer(problem)


class Explorer(ipywidgets.VBox):
    """The controls are `equation`, `conditions`, `k`, `cells` and `points`; `result` is what is on show."""

    def __init__(self, problem: Problem | None) -> None:
        self._base = problem
        self.result: Exploration | None = None
        equation, conditions = _FIRST_TEXTS if problem is None else texts_of(problem)
        self.equation, self.conditions = _text_box("Equation", equation), _text_box("Conditions", conditions)
        k = 2 if problem is None else max(2, problem.order)
        self.k = _slider("Order k", k, 2, max(8, k))
        self.cells = _slider("Cells", 8, 1, 64)
        self.points = _slider("Gauss points", max(3, k), 1, max(10, k))
        self.weak_form, self.notices, self.numbers = (
            ipywidgets.HTMLMath(),
            ipywidgets.HTML(),
            ipywidgets.HTML(),
        )
        self.canvas = Canvas()
        hint = ipywidgets.Label("Press Enter after typing. Put a semicolon between conditions.")
        sliders = ipywidgets.HBox([self.k, self.cells, self.points], layout={"flex_flow": "row wrap"})
        outputs = [self.notices, self.canvas.image, self.numbers, self.weak_form]
        super().__init__([hint, self.equation, self.conditions, sliders, *outputs])
        for control in (self.equation, self.conditions, self.k, self.cells, self.points):
            control.observe(self._update, "value")
        self._update()

    def _update(self, _change: object = None) -> None:
        weak_form, numbers, self.result = "", "", None
        with explained_in(self.notices):
            problem = typed_problem(self.equation.value, self.conditions.value, self._base)
            weak_form = problem.weak_form().summary().to_html()
            result = explore(problem, self.k.value, self.cells.value, self.points.value)
            with self.canvas.drawing() as figure:
                _draw(figure, result)
            numbers, self.result = html.escape(result.numbers()), result
        if self.result is None:
            self.canvas.hide()
        self.weak_form.value, self.numbers.value = weak_form, numbers


def _text_box(label: str, text: str) -> ipywidgets.Text:
    layout = {"width": "95%", "max_width": "820px"}
    return ipywidgets.Text(text, description=label, continuous_update=False, style=_LABELS, layout=layout)


def _slider(label: str, value: int, lowest: int, highest: int) -> ipywidgets.IntSlider:
    return ipywidgets.IntSlider(
        value,
        lowest,
        highest,
        description=label,
        continuous_update=False,
        style=_LABELS,
        layout={"width": "410px"},
    )


def _draw(figure: Figure, result: Exploration) -> None:
    left, right = figure.subplots(1, 2)
    u = result.solution
    u.plot(left)
    for index, name in enumerate(u.problem.unknowns):
        left.plot(u.mesh, u[name](u.mesh), "o", markersize=3, color=colour(index))
    left.set_title("Galerkin solution, with dots at the knots", fontsize="medium")
    u.plot_error(result.finer, right)
    right.ticklabel_format(axis="y", scilimits=(-3, 3))
    against = "the exact" if result.finer is None else "a finer"
    right.set_title(f"Error against {against} solution", fontsize="medium", loc="right")
