"""A matrix or a vector typed as text, split into the texts of its entries."""

from __future__ import annotations

import itertools
import re

from ..errors import GalerkinError

_MAX_LENGTH = 20_000


def rows_of_text(text: str) -> list[list[str]]:
    """`factor [[a, b], [c, d]]`, `[a, b; c, d]`, `a, b; c, d` or the same in round brackets.

    >>> rows_of_text("(1/2, sin(1))"), rows_of_text("-[1; 2]/3")
    ([['1/2', 'sin(1)']], [['(-1)*(1)/3'], ['(-1)*(2)/3']])
    """
    if len(text) > _MAX_LENGTH:
        raise GalerkinError(f"The text has over {_MAX_LENGTH:,} characters. Give an array instead.")
    text = _squared(re.sub(r"(?:\w+\.)?(?:Matrix|array)\((\[.*\])\)", r"\1", text, flags=re.S))
    bracketed = re.fullmatch(r"([^\[\]]*)\[(.*)\]([^\[\]]*)", text, flags=re.S)
    before, body, after = bracketed.groups() if bracketed else ("", text, "")
    if "[" in body and re.sub(r"\[[^\[\]]*\]|[\s,;]", "", body):
        raise GalerkinError("Put every entry inside the brackets of its row, as in [[1, 2], [3, 4]].")
    lines = re.findall(r"\[([^\[\]]*)\]", body) or re.split(r"[;\n]", body)
    rows = [_split_at_commas(line) for line in lines if line.strip()]
    for entry in itertools.chain(*rows):
        if len(rows[0]) == 1 and re.search(r"\d\s+[-+−]?\d", entry):
            raise GalerkinError(f"Put commas between the entries of {entry}.")
    factor, after = before.strip().rstrip("*·×").strip(), after.strip()
    if len(rows) == 1:  # a vector is right as a row or as a column
        after = after.removeprefix("^T")
    if not factor and not after:
        return rows
    factor += "1" * (factor in ("", "+", "-", "−"))
    return [[f"({factor})*({entry}){after}" for entry in row] for row in rows]


def _squared(text: str) -> str:
    """Square brackets in place of those round ones that hold a list, and not a function's arguments."""
    characters, opened, lists = list(text), [], set()
    for index, character in enumerate(text):
        if character in "([":
            opened.append(index)
        elif character in ",;" and opened and not re.search(r"[^\W\d]{2}\w*$", text[: opened[-1]][-20:]):
            lists.add(opened[-1])
        elif character in ")]" and opened and (start := opened.pop()) in lists:
            characters[start], characters[index] = "[", "]"
    return "".join(characters)


def _split_at_commas(line: str) -> list[str]:
    entries, depth = [""], 0
    for character in line.strip().rstrip(","):
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            entries.append("")
        else:
            entries[-1] += character
    return [entry.strip() for entry in entries]
