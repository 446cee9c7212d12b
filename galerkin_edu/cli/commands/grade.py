"""`galerkin-edu grade`: grade a class."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from ...errors import GalerkinError
from ...limits import whole_number
from ..assignment_options import add_assignment, add_limits, assignment_of, limits_of


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "grade",
        help="grade a class's notebooks",
        description="Grade every submission, and write grades.csv, summary.html and a feedback page for each "
        "student. Run it again to resume. It runs the students' code with your rights: it is not a sandbox.",
    )
    add_assignment(parser)
    parser.add_argument(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder or zip: STUDENT.ipynb files, nbgrader's submitted/ tree, or a Canvas or Moodle download",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")
    parser.add_argument(
        "--gradebook", type=Path, metavar="FILE", help="a Canvas or Moodle export, to fill in a copy of"
    )
    parser.add_argument("--column", metavar="NAME", help="the gradebook's column for the scores")
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="submissions at a time (default: one for each core)"
    )
    add_limits(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    assignment, limits = assignment_of(options), limits_of(options)
    from ...grading.batch import grade_class
    from ...grading.gradebook import Gradebook
    from ...grading.reports import write_reports
    from ...grading.results import Result, shown, write_whole
    from ...grading.submissions import find_submissions

    place, out = (path.expanduser().resolve() for path in (options.submissions, options.out))
    if out.is_relative_to(place) or out.is_relative_to(assignment.folder):
        raise GalerkinError(
            f"{out} is inside the submissions or the assignment. Name another folder with --out."
        )
    jobs = None if options.jobs is None else whole_number(options.jobs, "--jobs", 1, 256)
    if options.column and not options.gradebook:
        raise GalerkinError("--column names a column of the gradebook. Give that file with --gradebook.")
    if options.gradebook and options.gradebook.resolve() in (out / "gradebook.csv", out / "grades.csv"):
        raise GalerkinError(
            f"{options.gradebook} would be overwritten. Move it, or name another folder with --out."
        )
    gradebook = Gradebook(options.gradebook, assignment, options.column) if options.gradebook else None
    submissions = find_submissions(place, assignment)
    (out / "records").mkdir(parents=True, exist_ok=True)

    def progress(done: int, result: Result, resumed: bool) -> None:
        score = "no score" if result.score is None else f"{shown(result.score)}/{shown(assignment.max_score)}"
        _say(
            f"[{done}/{len(submissions)}] {result.student}: {score}, {result.status}{' (graded earlier)' * resumed}"
        )

    try:
        results = grade_class(submissions, assignment, out / "records", limits, jobs, progress)
    except KeyboardInterrupt:
        _say("Interrupted. Run the same command again to resume.")
        raise
    write_reports(results, assignment, out)
    _say(f"Wrote grades.csv, summary.html and feedback/ in {out}.")
    if noted := sum(bool(result.notes) for result in results):
        _say(f"{noted} of {len(results)} submissions have a status to read.")
    if gradebook:
        content, messages = gradebook.filled(results)
        write_whole(out / "gradebook.csv", content)
        write_whole(out / "gradebook-notes.txt", "\n".join([*messages, ""]).encode(errors="replace"))
        for line in ("Wrote gradebook.csv, and these notes as gradebook-notes.txt:", *messages):
            _say(line)


def _say(line: str) -> None:
    """Print, with no control character of a student's reaching the terminal."""
    text = "".join(character if character.isprintable() else "?" for character in line)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), flush=True)
