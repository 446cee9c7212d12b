"""`galerkin-edu gradescope`: pack an assignment as a Gradescope autograder."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ...errors import GalerkinError
from ..assignment_options import add_assignment, add_limits, assignment_of, limits_of


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "gradescope",
        help="pack an assignment as a Gradescope autograder",
        description="Write the zip to upload to Gradescope. It holds the solutions: keep it from students.",
    )
    add_assignment(parser)
    parser.add_argument(
        "--out", type=Path, default=Path("autograder.zip"), metavar="ZIP", help="(default: %(default)s)"
    )
    add_limits(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from ...grading.gradescope import autograder_zip
    from ...grading.results import write_whole

    assignment, out = assignment_of(options), options.out.expanduser().resolve()
    out = out if out.suffix == ".zip" else out / "autograder.zip"
    if out.is_relative_to(assignment.folder):
        raise GalerkinError(
            f"{out} would be released to students with the assignment. Name another place with --out."
        )
    write_whole(out, autograder_zip(assignment, limits_of(options)))
    print(f"Wrote {out}. The autograder's points are {assignment.max_score:g}.")
