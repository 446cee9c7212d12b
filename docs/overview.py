"""Draws the README's picture:  python docs/overview.py"""

from pathlib import Path

from matplotlib.figure import Figure

import galerkin_edu as ge

if __name__ == "__main__":
    figure = Figure(figsize=(11, 3), layout="constrained")
    basis, solution, errors = figure.subplots(1, 3)
    problem = ge.Problem("-u'' + (1 + x^2) u = x^2", "u(0) = u(1) = 0")
    ge.BSplines(4, 4).plot(basis)
    ge.solve(problem, ge.BSplines(4, 4)).plot(solution)
    for k in (2, 3, 4):
        spaces = [ge.BSplines(k, cells) for cells in (4, 8, 16, 32, 64)]
        ge.convergence(problem, spaces, ge.solve(problem, tol=1e-12)).plot(errors, label=f"k = {k}")
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)
