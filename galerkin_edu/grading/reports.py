"""grades.csv, a feedback page for each student, and the class summary. Students' text stays text in all."""

from __future__ import annotations

import csv
import html
import io
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import quote

from .assignment import COLUMNS, Assignment
from .results import Result, shown, write_whole

_STYLE = """body{font:16px/1.45 system-ui,sans-serif;max-width:56rem;margin:2rem auto;padding:0 1rem;color:#1a1a1a}
table{border-collapse:collapse}td,th{border-bottom:1px solid #ccc;padding:.3rem .8rem;text-align:left}
pre{white-space:pre-wrap;overflow-wrap:anywhere;background:#f4f4f4;padding:.6rem}pre.verdict{background:#e8f0fa}"""
_COMMONEST = 15


def write_reports(results: Sequence[Result], assignment: Assignment, out: Path) -> None:
    write_whole(out / "grades.csv", _grades(results, assignment))
    pages = _page_names(results)
    for result, page in zip(results, pages):
        write_whole(out / "feedback" / page, _feedback(result, assignment))
    write_whole(out / "summary.html", _summary(results, pages, assignment))


def as_text(cell: str) -> str:
    """A cell that a spreadsheet will not run as a formula."""
    cell = re.sub(r"[\x00-\x1f]", " ", cell)
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _grades(results: Sequence[Result], assignment: Assignment) -> bytes:
    names = [question.name for question in assignment.questions]
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow([*COLUMNS, *map(as_text, names)])
    for result in results:
        marks = [shown(result.marks[name].points) if result.marks else "" for name in names]
        # Where Excel splits at semicolons, no piece of a cell may start a formula either.
        student, status = (
            re.sub(r";(\s*[=+@-])", r";'\1", as_text(text)) for text in (result.student, result.status)
        )
        writer.writerow([student, shown(result.score), shown(assignment.max_score), status, *marks])
    text = table.getvalue()
    # Excel needs the byte-order mark to show accents; other readers are happier without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def _page_names(results: Sequence[Result]) -> list[str]:
    names: list[str] = []
    taken: Counter[str] = Counter()
    for result in results:
        stem = re.sub(r"[^\w.@-]+", "_", result.student).strip("._")[:60] or "student"
        taken[stem.casefold()] += 1
        names.append(
            f"{stem}.html" if taken[stem.casefold()] == 1 else f"{stem}~{taken[stem.casefold()]}.html"
        )
    return names


def _tag(name: str, text: object, attributes: str = "") -> str:
    return f"<{name}{attributes}>{html.escape(str(text))}</{name}>"


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The rows' cells are HTML already."""
    lines = [
        "".join(_tag("th", header) for header in headers),
        *(f"<td>{'</td><td>'.join(row)}</td>" for row in rows),
    ]
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>"


def _page(title: str, body: Iterable[str]) -> bytes:
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
    )
    lines = [head, _tag("title", title), f"<style>{_STYLE}</style>", _tag("h1", title), *body, "</html>"]
    return "\n".join(lines).encode(errors="replace")


def _feedback(result: Result, assignment: Assignment) -> bytes:
    total = (
        "Not graded."
        if result.score is None
        else f"Score: {shown(result.score)} of {shown(assignment.max_score)}."
    )
    body = [_tag("p", total), *(_tag("p", f"Note: {note}.") for note in result.notes)]
    for question in assignment.questions if result.marks else ():
        mark = result.marks[question.name]
        body.append(_tag("h2", f"{question.name}: {shown(mark.points) or '?'} of {shown(question.points)}"))
        body += [_tag("pre", mark.statement)] if mark.statement else []
        body += [_tag("p", "Your answer:"), _tag("pre", mark.answer)] if mark.answer else []
        body.append(_tag("pre", mark.feedback, ' class="verdict"'))
    if result.errors:
        body += [_tag("h2", "Errors while your notebook ran"), _tag("pre", "\n".join(result.errors))]
    return _page(f"{assignment.name}: {result.student}", body)


def _summary(results: Sequence[Result], pages: Sequence[str], assignment: Assignment) -> bytes:
    graded = [result for result in results if result.marks]
    body = [_tag("p", f"{len(graded)} of {len(results)} submissions were graded.")]
    if scores := [result.score or 0 for result in graded]:
        mean, median, top = statistics.mean(scores), statistics.median(scores), shown(assignment.max_score)
        body.append(_tag("p", f"Mean {mean:.2f} and median {shown(median)}, out of {top}."))
        rows = []
        for question in (question for question in assignment.questions if not question.is_manual):
            points = [result.marks[question.name].points or 0 for result in graded]
            figures = (
                f"{statistics.mean(points):.2f} of {shown(question.points)}",
                str(points.count(question.points)),
            )
            rows.append([html.escape(question.name), html.escape(question.exercise), *figures])
        body += [_tag("h2", "Questions"), _table(["Question", "Exercise", "Mean", "Full marks"], rows)]
    slips = Counter(
        (name, mark.slip) for result in graded for name, mark in result.marks.items() if mark.slip
    )
    rows = [
        [html.escape(name), html.escape(slip), str(count)]
        for (name, slip), count in slips.most_common(_COMMONEST)
    ]
    body.append(_tag("h2", "Commonest slips"))
    body.append(
        _table(["Question", "Slip", "Students"], rows) if rows else _tag("p", "No known slip was made.")
    )
    rows = [
        [
            _tag("a", result.student, f' href="feedback/{quote(page)}"'),
            *map(html.escape, (shown(result.score), ", ".join(result.variants), result.status)),
        ]
        for result, page in zip(results, pages)
    ]
    body += [_tag("h2", "Students"), _table(["Student", "Score", "Student id given", "Status"], rows)]
    return _page(f"{assignment.name}: class summary", body)
