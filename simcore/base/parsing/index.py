"""The column of row numbers or row names that pandas and R put first, under no heading."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.parsing.header import INDEX, Header
from simcore.base.parsing.lines import spaced
from simcore.base.parsing.records import Line
from simcore.base.parsing.spelling import is_number
from simcore.base.parsing.text import notice


def with_index(path: Path, header: Header, columns: list[str], body: list[Line]) -> list[str]:
    """The columns, with such a one called `index`, or `name` if it holds the only names."""
    if _lacks_a_heading(header, len(columns), body):
        columns = ["", *columns]
        if not all(record.text.startswith('"') for record in body):
            notice(f"{path}: the rows have one cell more than the header; the first is left out")
    columns, repeated = list(columns), header.cells
    for position, column in enumerate(columns):
        if column in header.schema.keys or (column and not INDEX.fullmatch(column)):
            break
        labels = [
            r.cells[position] if r.cells[position:] else "" for r in body if r.cells != repeated
        ]
        if not all(labels):
            continue
        if all(map(str.isdecimal, labels)):
            columns[position] = "index"
            if not column:
                note_row_numbers(path, position, labels)
        elif "name" in header.schema.keys and "name" not in columns:
            columns[position] = column if all(map(is_number, labels)) else "name"
    return columns


def note_row_numbers(path: Path, position: int, labels: ArrayLike) -> None:
    """For a column of whole numbers under no heading."""
    if not _counts(np.asarray(labels, float)):
        notice(f"{path}: column {position + 1} has no heading; taken as row numbers")


def _counts(numbers: NDArray) -> bool:
    return any(np.array_equal(numbers, start + np.arange(numbers.size)) for start in (0, 1))


def _lacks_a_heading(header: Header, width: int, body: list[Line]) -> bool:
    """As R's write.table, a printed data frame, and a header whose first heading is # leave it.

    One cell too many may also be a decimal comma or a forgotten heading, so there must be a sign.
    """
    if not any(any(record.cells[width:]) for record in body):
        return False
    labels = [record.cells[0] for record in body]
    if header.delimiter == " " and all(map(str.isdecimal, labels)):
        margin = len(spaced(header.text)) - len(spaced(header.text).lstrip())
        ends = [spaced(r.text).index(r.cells[0]) + len(r.cells[0]) for r in body]
        if max(ends) < margin and not header.commented:
            return True
    if any(len(record.cells) != width + 1 for record in body):
        return False
    quoted = header.text.startswith('"') and all(record.text.startswith('"') for record in body)
    if quoted and (all(map(str.isdecimal, labels)) or "name" not in header.known):
        return True
    whole = all(map(str.isdecimal, labels))
    return header.delimiter != "," and whole and _counts(np.asarray(labels, float))
