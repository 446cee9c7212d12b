"""One student's marks, and the record of them on disk that lets grading resume."""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass
class Mark:
    """`points` is None for a question that a person must mark."""

    points: float | None
    feedback: str
    slip: str | None = None
    statement: str = ""
    answer: str = ""


@dataclass
class Result:
    """`marks` is empty if nothing could be graded; `notes` then says why. `errors` are the cells' own."""

    student: str
    platform_id: str = ""
    marks: dict[str, Mark] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    variants: list[str] = field(default_factory=list)

    @property
    def score(self) -> float | None:
        return round(sum(mark.points or 0 for mark in self.marks.values()), 6) if self.marks else None

    @property
    def status(self) -> str:
        return "; ".join(self.notes) or "ok"

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps(asdict(self)).encode())

    @classmethod
    def load(cls, path: Path) -> Result | None:
        try:
            fields = json.loads(path.read_bytes())
            return cls(**{**fields, "marks": {name: Mark(**mark) for name, mark in fields["marks"].items()}})
        except (OSError, ValueError, TypeError, KeyError):
            return None


def write_whole(path: Path, content: bytes) -> None:
    """Write so that an interruption leaves the old file or the new one, never half of one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}.partial")
    partial.write_bytes(content)
    partial.replace(path)


def shown(points: float | None) -> str:
    """Points as a spreadsheet should get them: empty for none, and without needless decimals."""
    return "" if points is None else f"{points:.6f}".rstrip("0").rstrip(".")
