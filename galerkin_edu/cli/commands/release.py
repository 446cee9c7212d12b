"""`galerkin-edu release`: write the students' version of an assignment."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..assignment_options import add_assignment, assignment_of


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "release",
        help="write the students' version of an assignment",
        description="Write an assignment without its solutions, hidden tests and outputs.",
    )
    add_assignment(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder to hand to students"
    )
    parser.add_argument("--force", action="store_true", help="replace files that are there and differ")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from ...grading.release import release

    for path in release(assignment_of(options), options.out, options.force):
        print(f"Wrote {path}")
