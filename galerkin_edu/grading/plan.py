"""What to run, in what order: the student's code, with the instructor's locked and test cells put back."""

from __future__ import annotations

from dataclasses import dataclass

from .assignment import Assignment, GradedCell
from .cells import Cell


@dataclass(frozen=True)
class Code:
    """`label` is how a message names the cell."""

    label: str
    source: str


def plan(cells: list[Cell], assignment: Assignment) -> list[Code | GradedCell]:
    originals = [_original(cell, assignment) for cell in cells]
    questions = {question.index: question for question in assignment.questions if not question.is_manual}
    # Slot 2i + 1 is the student's cell i, and slot 2i the gap before it.
    slots: list[list[Code | GradedCell]] = [[] for _ in range(2 * len(cells) + 1)]
    for position, (cell, index) in enumerate(zip(cells, originals)):
        # What a student typed into a protected cell may be the answer, so it runs too.
        if cell.kind == "code" and (index is None or not _is_as_given(cell, index, assignment)):
            slots[2 * position + 1].append(Code(f"cell {position + 1}", cell.source))
    for index, cell in enumerate(assignment.cells):
        if cell.kind == "code" and cell.is_protected:
            step = questions.get(index) or Code(f"the given cell {cell.grade_id}", cell.source)
            slots[_slot(index, index in questions, originals, assignment)].append(step)
    return [step for slot in slots for step in slot]


def _is_as_given(cell: Cell, index: int, assignment: Assignment) -> bool:
    versions = assignment.released[index], assignment.cells[index]
    return versions[0].is_protected and any(cell.words == version.words for version in versions)


def _original(cell: Cell, assignment: Assignment) -> int | None:
    """Which of the assignment's cells this is: by its text, else by its nbgrader id, else by its cell id."""
    for key in ("words", "grade_id", "id"):
        found = [
            index
            for index, versions in enumerate(zip(assignment.released, assignment.cells))
            if getattr(cell, key) and getattr(cell, key) in (getattr(version, key) for version in versions)
        ]
        if len(found) == 1:
            return found[0]
    return None


def _slot(index: int, is_test: bool, originals: list[int | None], assignment: Assignment) -> int:
    known = [(position, original) for position, original in enumerate(originals) if original is not None]
    if copies := [position for position, original in known if original == index]:
        return 2 * (copies[-1] if is_test else copies[0]) + 1
    earlier = [(original, position) for position, original in known if original < index]
    previous, after = max(earlier, default=(-1, -1))
    if is_test or any(cell.is_solution for cell in assignment.cells[previous + 1 : index]):
        # As late as it can be, since the answer may stand anywhere before the next known cell.
        return 2 * next((p for p, original in known if p > after and original > index), len(originals))
    return 2 * after + 2
