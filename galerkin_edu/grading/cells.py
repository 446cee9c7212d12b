"""The cells of a notebook file. Reading is lenient: a fault in the metadata must not cost anyone marks."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from ..errors import GalerkinError
from .decoding import decode


@dataclass(frozen=True)
class Cell:
    """`nbgrader` is the cell's metadata of that name."""

    kind: str
    source: str
    id: str = ""
    nbgrader: dict[str, Any] = field(default_factory=dict)

    @property
    def grade_id(self) -> str:
        return str(self.nbgrader.get("grade_id", ""))

    @property
    def is_solution(self) -> bool:
        return bool(self.nbgrader.get("solution"))

    @property
    def is_protected(self) -> bool:
        """Whether the instructor's version is the one that counts."""
        return not self.is_solution and any(self.nbgrader.get(key) for key in ("locked", "grade", "task"))

    @property
    def words(self) -> str:
        """The source without its spacing, to recognise a cell by."""
        return " ".join(self.source.split())


def notebook_json(content: bytes) -> dict[str, Any]:
    text = decode(content).text.strip("\0\x1a \t\r\n\ufeff")
    if not text:
        raise GalerkinError("the file is empty")
    try:
        notebook = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        if text.startswith("{"):
            where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
            raise GalerkinError(f"the notebook's JSON is damaged or cut short{where}") from None
        kind = {"%PDF": "a PDF", "<!do": "a web page", "<htm": "a web page"}
        found = kind.get(text[:4], kind.get(text[:4].lower(), "some other kind of file"))
        raise GalerkinError(f"it is {found}, not a notebook") from None
    if not isinstance(notebook, dict) or not isinstance(notebook.get("cells"), list):
        raise GalerkinError("it holds no cells in notebook format 4")
    return notebook


def cells_of(notebook: dict[str, Any]) -> list[Cell]:
    cells = []
    for cell in filter(lambda cell: isinstance(cell, dict), notebook["cells"]):
        source, metadata = cell.get("source") or "", cell.get("metadata")
        text = "".join(map(str, source)) if isinstance(source, list) else str(source)
        nbgrader = metadata.get("nbgrader") if isinstance(metadata, dict) else None
        cells.append(
            Cell(
                str(cell.get("cell_type", "code")),
                text.replace("\r\n", "\n").encode(errors="replace").decode(),
                str(cell.get("id", "")),
                nbgrader if isinstance(nbgrader, dict) else {},
            )
        )
    return cells
