"""A CSV export, read and written back in the form in which it was saved."""

from __future__ import annotations

import csv
import io
import re
from pathlib import Path

from ..errors import GalerkinError
from .decoding import decode
from .uploads import Upload

_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "mac_roman",
    "cp850",
    "cp932",
    "gbk",
    "cp949",
)
# A heading for who a row is about, in the main languages of Canvas and Moodle.
_IDENTITY = re.compile(
    r"\bid\b|identif|mail|correo|courriel|login|name\b|naam|\bnom|prénom|cognom|apellido|sobrenome|^student( number)?$",
    re.I,
)
_WORK = re.compile(r"\(\w+\)$")  # as in "Homework 1 (8512)" and "Assignment: Homework 1 (Real)"


class Spreadsheet:
    """`header` and `rows` can be changed. Title rows above them are kept as they are."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise GalerkinError(f"There is no gradebook file {path}.")
        content = Upload(path, (), (path.name,), 0).read()
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise GalerkinError(f"{path} is a spreadsheet workbook. Export it, or save it, as CSV.")
        self._decoded = decode(content)
        text = self._decoded.text
        self._newline = next((ending for ending in ("\r\n", "\n", "\r") if ending in text), "\n")
        readings = [(separator, _rows(text, separator)) for separator in ",;\t|"]
        found = [
            (sum(map(is_identity, row)), -index, separator, rows)
            for separator, rows in readings
            for index, row in enumerate(rows[:30])
            if sum(bool(cell.strip()) for cell in row) > 1
        ]
        if not found or not max(found)[0]:
            raise GalerkinError(
                f"{path} has no row of headings that names an id, email address or name. Give the CSV file that "
                "Canvas or Moodle exports."
            )
        _, index, self._separator, rows = max(found)
        self._title, self.header, self.rows = rows[:-index], rows[-index], rows[1 - index :]
        for row in filter(None, self.rows):
            row += [""] * (len(self.header) - len(row))

    @property
    def decimal_mark(self) -> str:
        """That of the file's own numbers; if it has none, the comma that goes with semicolons."""
        marks = [
            m[1] for row in self.rows for cell in row if (m := re.fullmatch(r"\s*-?\d+([.,])\d+\s*", cell))
        ]
        return max(".,", key=marks.count) if marks else "," if self._separator == ";" else "."

    def spellings(self, cell: str) -> set[str]:
        """What the cell may say: in a file that is not Unicode, that depends on the code page."""
        if cell.isascii() or not self._decoded.is_guess:
            return {cell}
        return {self._decoded.encode(cell).decode(page, "replace") for page in _CODE_PAGES}

    def to_bytes(self) -> bytes:
        table = io.StringIO()
        writer = csv.writer(table, delimiter=self._separator, lineterminator=self._newline)
        writer.writerows([*self._title, self.header, *self.rows])
        return self._decoded.encode(table.getvalue())


def is_identity(heading: str) -> bool:
    return bool(_IDENTITY.search(heading.strip())) and not is_work(heading)


def is_work(heading: str) -> bool:
    return bool(_WORK.search(heading.strip()))


def _rows(text: str, separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    except csv.Error:
        return []
