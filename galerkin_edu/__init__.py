"""Learn and teach Galerkin's method: from a typed equation to its weak form, its matrices and its solution.

>>> import galerkin_edu as ge
>>> problem = ge.Problem("-u'' + (1 + x^2) u = x^2", ["u(0) = 0", "u(1) = 0"])
>>> round(ge.solve(problem, ge.BSplines(k=4, mesh=16))(0.5), 6)
0.031975

Names load on first use, so that importing the package, and the command line, are quick.
"""

from __future__ import annotations

import importlib
from typing import Any

_HOMES = {
    "errors": "GalerkinError GalerkinWarning ConditioningWarning ConvergenceError IllPosedError NoEnergyError "
    "ParseError SingularMatrixError",
    "syntax": "parse_equation parse_expression",
    "forms": "Energy WeakForm",
    "problems": "Problem",
    "algebra": "BandMatrix Estimate",
    "meshes": "Mesh graded_mesh random_mesh uniform_mesh",
    "quadrature": "Rule gauss lobatto midpoint newton_cotes rectangle romberg rule_through simpson trapezoid",
    "spaces": "Basis BSplines Hermite Legendre Lobatto Monomials Sines Space",
    "solutions": "Approximation Solution two_mesh_estimates",
    "systems": "NonlinearSystem System",
    "methods": "discretize",
    "fitting": "interpolate interpolating_spline mass_matrix project taylor",
    "studies": "basis_condition cheapest_order compare_methods conditioning convergence estimator_study "
    "same_as_collocation schryer_figures work_formulas",
    "solvers": "continuation eigen solve",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
_SUBMODULES = ("exercises", "gallery", "widgets")

__all__ = [*_HOME_OF]


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBMODULES])
