"""Filling in an export of a Canvas gradebook, a Moodle gradebook or a Moodle grading worksheet."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from ..errors import GalerkinError
from .assignment import Assignment
from .reports import as_text
from .results import Result, shown
from .spreadsheet import Spreadsheet, is_identity, is_work

_NAME = re.compile(r"name|naam|nom|apellido|^student$", re.I)
_GRADE = {"grade", "bewertung", "note", "calificacion", "nota", "cijfer", "valutazione"}
_FEEDBACK = re.compile(r"feedback|\((percentage|letter)\)", re.I)


class Gradebook:
    """Made before any grading, so that a fault in the file or in `column` shows at once."""

    def __init__(self, path: Path, assignment: Assignment, column: str | None = None) -> None:
        self._sheet, self._assignment = Spreadsheet(path), assignment
        header, rows = self._sheet.header, [row for row in self._sheet.rows if any(map(str.strip, row))]
        self._identities = [index for index, heading in enumerate(header) if is_identity(heading)]
        self._points_row = next((row for row in rows if "pointspossible" in map(_squeezed, row)), None)
        self._students = [
            row
            for row in rows
            if row is not self._points_row and any(row[i].strip() for i in self._identities)
        ]
        self._messages: list[str] = []
        self._column = self._choose_column(column)

    def _choose_column(self, wanted: str | None) -> int:
        header = [heading.strip() for heading in self._sheet.header]
        others = [i for i, h in enumerate(header) if i not in self._identities and not _FEEDBACK.search(h)]
        words = re.findall(r"[^\W_]+", wanted or self._assignment.name)
        named = re.compile(rf"(?<![^\W_]){'[^a-z0-9]*'.join(map(re.escape, words))}(?![^\W_])", re.I)
        found = [i for i, h in enumerate(header) if h == wanted] or [
            i for i in others if words and named.search(header[i])
        ]
        if not found and not wanted:
            work = [i for i in others if is_work(header[i]) and "total" not in header[i].lower()]
            unused = len(work) == 1 and not any(row[work[0]].strip(" -") for row in self._students)
            found = [i for i in others if _squeezed(header[i]) in _GRADE] or (work if unused else [])
        if len(found) == 1:
            return found[0]
        if found or wanted:
            listed = ", ".join(repr(header[i]) for i in found or others)
            raise GalerkinError(f"Name one column of the gradebook with --column, from: {listed}.")
        name = self._assignment.name
        self._messages.append(
            f"No column is named like {name}, so one was added. --column picks one that exists."
        )
        for row in filter(None, self._sheet.rows):
            row.insert(len(header), shown(self._assignment.max_score) if row is self._points_row else "")
        self._sheet.header.append(as_text(name).encode("ascii", "replace").decode())
        return len(header)

    def filled(self, results: Sequence[Result]) -> tuple[bytes, list[str]]:
        """The file with the scores put in, and what the instructor should know, such as who did not match."""
        messages, matches = list(self._messages), self._matches(results)
        claims = Counter(row for rows in matches for row in rows if len(rows) == 1)
        messages.append(f"The scores are in the column {self._sheet.header[self._column]!r}.")
        for result, rows in zip(results, matches):
            if len(rows) != 1 or claims[min(rows)] > 1:
                why = (
                    "no row"
                    if not rows
                    else "several rows"
                    if len(rows) > 1
                    else "a row shared with another submission"
                )
                messages.append(f"Not entered, {why}: {result.student}")
            elif result.score is None:
                messages.append(f"Not entered, no score: {result.student}")
            else:
                messages += self._enter(self._students[min(rows)], result.score, result.student)
        messages += [
            f"No submission matched: {self._label(row)}"
            for i, row in enumerate(self._students)
            if i not in claims
        ]
        if any(mark.points is None for result in results for mark in result.marks.values()):
            messages.append("The scores leave out the questions that are to be marked by hand.")
        for row, index in itertools.product(self._students, self._identities):
            row[index] = as_text(row[index]) if len(row[index]) > 1 else row[index]
        return self._sheet.to_bytes(), list(dict.fromkeys(messages))

    def _enter(self, row: list[str], score: float, student: str) -> list[str]:
        messages, top, own_top = [], self._maximum(row), self._assignment.max_score
        if top and own_top and top != own_top:
            score = round(score * top / own_top, 2)
            messages.append(
                f"The scores were scaled from {shown(own_top)} points to the gradebook's {shown(top)}."
            )
        if (old := row[self._column].strip()) == "EX":
            return [f"Not entered, excused: {student}"]
        if old.strip("-") and _number(old) != score:
            messages.append(f"Replaced the grade {old} of {student}")
        row[self._column] = shown(score).replace(".", self._sheet.decimal_mark)
        return messages

    def _maximum(self, row: list[str]) -> float | None:
        if self._points_row:
            return _number(self._points_row[self._column])
        following = self._sheet.header[self._column + 1 :][:1]
        return (
            _number(row[self._column + 1])
            if re.search("max|máx|bestwert", "".join(following), re.I)
            else None
        )

    def _label(self, row: list[str]) -> str:
        return ", ".join(row[index].strip() for index in self._identities if row[index].strip())

    def _matches(self, results: Sequence[Result]) -> list[set[int]]:
        """For each result its rows: by the platform's number where both have one, else by id, else by name."""
        numbers, ids, names = (defaultdict[str, set[int]](set) for _ in range(3))
        header = [_folded(heading) for heading in self._sheet.header]
        is_worksheet = all(
            re.fullmatch(r"(Partic|Teilnehmer|Deelnemer)\D*\d+", row[0].strip()) for row in self._students
        )
        number_column = (
            0 if is_worksheet else header.index("id") if {"id", "student"} <= set(header) else None
        )
        name_columns = [index for index in self._identities if _NAME.search(header[index])]
        for position, row in enumerate(self._students):
            if number_column is not None:
                numbers[re.sub(r"\.0+\s*$|\D", "", row[number_column])].add(position)
            for cell in (text for index in self._identities for text in self._sheet.spellings(row[index])):
                for key in (cell, cell.partition("@")[0]):
                    ids[_folded(key)].add(position)
            whole = [
                row[index]
                for index in name_columns
                if "," in row[index] or len(name_columns) == 1 or is_worksheet
            ]
            orders = [pieces for name in whole for pieces in (name.split(","), name.split(",")[::-1])]
            for pieces in [*orders, *itertools.permutations([row[index] for index in name_columns], 2)]:
                for spelling in self._sheet.spellings(" ".join(pieces)):
                    names[_squeezed(spelling)].add(position)
        matches = []
        for result in results:
            name = result.student.removesuffix(f" ({result.platform_id})")
            if result.platform_id.isdigit() and numbers:
                matches.append(numbers[result.platform_id])
            else:
                matches.append(ids[_folded(name)] or (names[_squeezed(name)] if _squeezed(name) else set()))
        return matches


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().casefold()


def _squeezed(text: str) -> str:
    """Letters and digits alone, without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"\s*\d+([.,]\d*)?\s*", cell) else None
