"""The students' version of an assignment."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ..errors import GalerkinError
from .assignment import SECRET_REGIONS, Assignment


def release(assignment: Assignment, out: Path, force: bool = False) -> list[Path]:
    """Write the notebook without solutions, hidden tests or outputs, and copy its supporting files."""
    out = out.expanduser().resolve()
    if out.is_relative_to(assignment.folder):
        raise GalerkinError(f"{out} is inside the assignment's own folder. Name another with --out.")
    contents = {out / assignment.notebook.name: _student_notebook(assignment)}
    for path in assignment.files:
        contents[out / path] = content = (assignment.folder / path).read_bytes()
        if any(f"BEGIN {region}".encode() in content for region in SECRET_REGIONS):
            raise GalerkinError(
                f"{path} holds a solution, and would go to students. Move it out of {assignment.folder}."
            )
    changed = [path for path, content in contents.items() if path.exists() and path.read_bytes() != content]
    if changed and not force:
        raise GalerkinError(
            f"{changed[0]} exists and differs. Name another folder, or replace it with --force."
        )
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(contents)


def _student_notebook(assignment: Assignment) -> bytes:
    cells = []
    for original, released in zip(assignment.json["cells"], assignment.released):
        metadata = {key: value for key, value in original.get("metadata", {}).items() if key != "execution"}
        if released.is_protected or released.is_solution:
            metadata |= {"deletable": False, "editable": released.is_solution}
        cell: dict[str, Any] = {
            **original,
            "metadata": metadata,
            "source": released.source.splitlines(keepends=True),
        }
        if released.kind == "code":
            cell |= {"outputs": [], "execution_count": None}
        if "attachments" in cell:  # a picture may belong to a solution
            cell["attachments"] = {
                name: data for name, data in cell["attachments"].items() if name in released.source
            }
        cells.append(cell)
    metadata = {
        k: v for k, v in assignment.json.get("metadata", {}).items() if k not in ("widgets", "celltoolbar")
    }
    notebook = {**assignment.json, "cells": cells, "metadata": metadata}
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
