"""Whose files are whose, in the layouts that instructors get, and which of a student's notebooks to grade."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import GalerkinError
from .assignment import Assignment
from .cells import Cell, cells_of, notebook_json
from .decoding import decode
from .uploads import Upload, uploads_in

_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_CANVAS = re.compile(
    r"(?:(?P<name>\w+?)_)??(?P<late>LATE_)?(?P<id>anon_[A-Za-z0-9]+|\d+)_"
    r"(?:(?P<attachment>\d+)_(?P<file>.+)|text\.html|link\.html)"
)
_COPY = re.compile(r"(?: ?\((\d+)\)|-Copy(\d+)|(?: -)? [Cc]opy(?: (\d+))?)$")
_NOT_SUBMISSIONS = re.compile(r"readme.*|.*\.(csv|tsv|xlsx?|ods)", re.I)
_MAX_CANDIDATES = 20


@dataclass
class Submission:
    """`platform_id` is the student's number in Canvas or Moodle. The files' paths are the student's own."""

    student: str
    platform_id: str = ""
    files: list[Upload] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def find_submissions(place: Path, assignment: Assignment) -> list[Submission]:
    uploads = _unwrapped(uploads_in(place), assignment)
    is_nbgrader_tree = any(upload.parts[1:-1][:1] == (assignment.name,) for upload in uploads)
    found: dict[tuple[str, str], Submission] = {}
    for upload in uploads:
        first, *rest = upload.parts
        late = False
        if match := _MOODLE.fullmatch(first):
            key, rest = (match["name"], match["id"]), rest or [match["file"] or first]
        elif rest:
            key = (first, "")
            if is_nbgrader_tree and len(rest) > 1:
                rest = rest[1:] if rest[0] == assignment.name else []
        elif match := _CANVAS.fullmatch(first):
            key, rest, late = (
                (match["name"] or match["id"], match["id"]),
                [match["file"] or first],
                bool(match["late"]),
            )
            upload = replace(
                upload, modified=int(match["attachment"] or 0)
            )  # Canvas numbers uploads in order
        elif _NOT_SUBMISSIONS.fullmatch(first):
            continue
        else:
            key, rest = (_COPY.sub("", _stem(first)) or first, ""), [first]
        submission = found.setdefault(key, Submission(*key))
        submission.files += [replace(upload, parts=tuple(rest))] if rest else []
        submission.notes = ["late"] if late else submission.notes
    if not found:
        raise GalerkinError(f"{place} holds no submissions.")
    namesakes = Counter(name for name, _ in found)
    for (name, number), submission in found.items():
        submission.student = f"{name} ({number})" if number and namesakes[name] > 1 else name
    return sorted(found.values(), key=lambda submission: submission.student)


def _stem(name: str) -> str:
    return re.sub(r"(\.ipynb)+(\.\w+)?$|\.\w+$", "", name, count=1, flags=re.I)


def _unwrapped(uploads: list[Upload], assignment: Assignment) -> list[Upload]:
    """Without the folders that wrap the whole class, such as submitted/."""
    while uploads:
        uploads = [upload for upload in uploads if upload.parts[0] == "submitted"] or uploads
        top = uploads[0].parts[0]
        if any(len(upload.parts) == 1 or upload.parts[0] != top for upload in uploads):
            break
        below = {upload.parts[1] for upload in uploads}
        if top != "submitted" and (
            _MOODLE.fullmatch(top) or below & {assignment.name, assignment.notebook.name}
        ):
            break  # a class of one
        uploads = [replace(upload, parts=upload.parts[1:]) for upload in uploads]
    return uploads


@dataclass
class Work:
    """The notebook to grade, and the student's other files that lie beside it."""

    cells: list[Cell]
    files: list[Upload]
    notes: list[str]
    is_this_assignment: bool


def choose_work(submission: Submission, assignment: Assignment) -> Work:
    """The latest readable notebook that is this assignment and has been worked in."""
    files, faults = [], []
    for upload in submission.files:
        try:
            files += upload.contents() if upload.name.lower().endswith(".zip") else [upload]
        except GalerkinError as error:
            faults.append(f"{upload.name}: {error}")
    named = [upload for upload in files if ".ipynb" in upload.name.lower()]
    candidates = named or [upload for upload in files if Path(upload.name).suffix in ("", ".json", ".txt")]
    released = {cell.words for cell in assignment.released}
    readable = []
    for upload in sorted(candidates, key=_version, reverse=True)[:_MAX_CANDIDATES]:
        try:
            content = upload.read()
            cells = cells_of(notebook_json(content))
        except GalerkinError as error:
            faults += [f"{upload.name}: {error}"] if named else []
            continue
        is_worked = any(cell.kind == "code" and cell.words and cell.words not in released for cell in cells)
        readable.append((_resembles(cells, assignment), is_worked, upload, cells, decode(content).is_guess))
    if not readable:
        listed = ", ".join(upload.name for upload in files[:5])
        raise GalerkinError(
            "; ".join(faults) or (f"no notebook among {listed}" if files else "nothing was submitted")
        )
    resembles, _, chosen, cells, is_guess = max(readable, key=lambda found: found[:2])
    notes = [f"could not read {fault}" for fault in faults]
    if len(readable) + len(faults) > 1:
        notes.append(f"graded {'/'.join(chosen.parts)}, one of {len(readable) + len(faults)} files")
    if is_guess:
        notes.append("not saved as Unicode: read as Windows-1252")
    depth = len(chosen.parts) - 1
    beside = [
        u
        for u in files
        if u not in named and len(u.parts) > depth and u.parts[:depth] == chosen.parts[:depth]
    ]
    return Work(cells, [replace(u, parts=u.parts[depth:]) for u in beside], notes, resembles)


def _version(upload: Upload) -> tuple[int, float]:
    """A copy's number counts before the time, which copying a folder loses."""
    copy = _COPY.search(_stem(upload.name))
    return (int(next(filter(None, copy.groups()), 1)) if copy else 0), upload.modified


def _resembles(cells: list[Cell], assignment: Assignment) -> bool:
    words = {cell.words for cell in cells}
    shared = sum(cell.words in words for cell in assignment.released)
    names = [f'"{question.exercise}"' for question in assignment.questions if question.exercise]
    return 2 * shared >= len(assignment.released) or any(name in text for name in names for text in words)
