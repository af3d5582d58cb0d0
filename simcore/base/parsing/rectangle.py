"""The quick way through a long table in which every row has a plain cell under every heading.

It goes block by block, and keeps numbers as numbers, so that the text is never in memory whole.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import islice
from sys import intern
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.parsing.header import Header

TEXT = np.dtypes.StringDType()
BLOCK = 20_000  # lines
NOT_PLAIN = '"#\\{\x1a\0'


class Rectangle(NamedTuple):
    rows: NDArray  # their numbers in the file
    cells: dict[str, NDArray]
    words: dict[str, dict[int, str]]  # by heading and row: the text of each NaN in `cells`


def rectangle(lines: Iterable[str], header: Header, numeric: Collection[str]) -> Rectangle | None:
    """Of the `lines` below the header. None if they are no rectangle, or if some columns are to be
    `numeric` and the table may have decimal commas. Unnamed row numbers have the key ""."""
    lines = iter(lines)
    if header.text.endswith(header.delimiter) and header.delimiter != " ":
        header = replace(header, text=header.text.removesuffix(header.delimiter))
        lines = (line.removesuffix(header.delimiter) for line in lines)
    headings = header.cells
    blocks: dict[str, list[NDArray]] = {h: [] for h in headings if h in header.schema.keys or not h}
    words: dict[str, dict[int, str]] = {heading: {} for heading in numeric}
    numbers, start = [], header.line + 1
    while block := list(islice(lines, BLOCK)):
        rows = start + np.flatnonzero(list(map(len, block)))
        start += len(block)
        if not rows.size:
            continue
        if (columns := _columns(list(filter(None, block)), header, bool(numeric))) is None:
            return None
        numbers.append(rows)
        for heading, own in blocks.items():
            if heading and heading not in numeric:
                own.append(np.strings.strip(np.array(columns[heading], TEXT)))
                continue
            own.append(values := plain_numbers(columns[heading]))
            for odd in np.flatnonzero(np.isnan(values)).tolist():
                words[heading][int(rows[odd])] = intern(columns[heading][odd].strip())
        first = header.schema.required[0]
        values = blocks[first][-1] if first in numeric else plain_numbers(columns[first])
        for odd in np.flatnonzero(np.isnan(values)).tolist():
            if not _is_row((column[odd].strip() for column in columns.values()), headings):
                return None
    if not numbers:
        return None
    cells = {heading: np.concatenate(blocks.pop(heading)) for heading in list(blocks)}
    return Rectangle(np.concatenate(numbers), cells, words)


def _columns(lines: list[str], header: Header, decimal_points: bool) -> dict[str, list[str]] | None:
    headings, delimiter = header.cells, header.delimiter
    text = delimiter.join(lines)
    if not text.isascii() or any(mark in text for mark in NOT_PLAIN) or "" in headings[1:]:
        return None
    if decimal_points and delimiter != "," and (delimiter == ";" or "," in text):
        return None
    if delimiter == " ":
        widths, flat = {len(line.split()) for line in lines}, text.split()
    else:
        widths, flat = {line.count(delimiter) + 1 for line in lines}, text.split(delimiter)
    columns = {heading: flat[column :: len(headings)] for column, heading in enumerate(headings)}
    whole = widths == {len(headings)} and all(map(str.isdecimal, columns.get("", ())))
    return columns if whole else None


def _is_row(cells: Iterable[str], headings: list[str]) -> bool:
    """And not a rule, a row of bare separators, or the header again."""
    return any(cell not in headings and any(map(str.isalnum, cell)) for cell in cells)


def plain_numbers(cells: list) -> NDArray:
    """NaN where a cell is no finite number as Python writes one."""
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except (ValueError, TypeError):
        values = np.fromiter(map(_plain_number, cells), float, len(cells))
    return np.where(np.isfinite(values), values, np.nan)


def _plain_number(cell: str) -> float:
    try:
        return float(cell)
    except (ValueError, TypeError):
        return np.nan
