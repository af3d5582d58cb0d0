"""From the text of a table's cells to checked values, with decimal commas where they are clear."""

import re
from collections.abc import Iterator
from functools import cache
from math import isclose
from pathlib import Path
from typing import Any

from simcore.base.parsing.schema import Schema
from simcore.base.parsing.spelling import MISSING, ambiguous, is_number, may_be_thousands, number
from simcore.base.parsing.table import Row, Table, read_table
from simcore.errors import InputError

DECIMAL = {mark: re.compile(rf"[+\u2212-]?\d*[{mark}]\d+([eEdD][+-]?\d+)?") for mark in ".,"}
# With two marks or more, there is no doubt: 1,000,000 and 1.234,5.
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?=[.,])(\1\d{3})*((?!\1)[.,]\d+)?")
TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|somme|mean|average|Σ):?", re.IGNORECASE)


def typed_rows(
    path: Path, schema: Schema, encoding: str | None = None
) -> Iterator[tuple[Row, dict[str, Any]]]:
    """A mark for a missing value, such as NA, is an empty cell unless the column is text."""
    table = read_table(path, schema, encoding)
    decimal_marks = cache(lambda: _decimal_marks(table, schema))
    names = {key: text for key, text in table.headings.items() if schema.factor(text) != 1}
    for position, row in enumerate(table.rows):
        _check_is_a_point(table, position, schema)
        cells = {}
        for column, text in row.cells.items():
            if not schema.is_text(column):
                if text.lower() in MISSING and not schema.allows(column, text):
                    continue
                for mark in ".,":
                    if may_be_thousands(text, mark):
                        if not _is_fraction(text, mark, decimal_marks(), table, schema, column):
                            raise InputError(f"{row.where(column)}: {ambiguous(text, mark)}")
                        text += "0"
                text = with_point(text)
            cells[names.get(column, column)] = text
        if cells:
            yield row, schema.checked(cells, row.where)


def with_point(text: str) -> str:
    if grouped := GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    return text.replace(",", ".") if "," in text and is_number(text) else text


def _decimal_marks(table: Table, schema: Schema) -> set[str]:
    """Those that some number in the table can only be using for decimals."""
    columns = [column for column in table.headings if not schema.is_text(column)]
    texts = {row.cells.get(column, "") for row in table.rows for column in columns}
    return {
        mark
        for mark, decimal in DECIMAL.items()
        if any(decimal.fullmatch(text) and not may_be_thousands(text, mark) for text in texts)
    }


def _is_fraction(
    text: str, mark: str, clear: set[str], table: Table, schema: Schema, column: str
) -> bool:
    """`1,000` or `1.000` is one only if the table shows so, or the column has no room for 1000."""
    if clear or mark == "," or table.delimiter == ";":
        return clear == {mark}
    plain_csv = table.delimiter == "," and schema.keys[column].get("type") != "integer"
    return plain_csv or not schema.allows(column, text.replace(mark, ""))


def _check_is_a_point(table: Table, position: int, schema: Schema) -> None:
    """And not a spreadsheet's sums, a row of units, or a row with another separator."""
    row = table.rows[position]
    values = {k: text for k, text in row.cells.items() if not schema.is_text(k)}
    label = next((text for k, text in row.cells.items() if k not in values), "")
    words = [text for k, text in values.items() if text.lower() not in MISSING]
    total = TOTAL.fullmatch(label)
    if not any(re.search(r"\d", text) for text in words):
        refused = [k for k, text in values.items() if text in words and not schema.allows(k, text)]
        if len(refused) > 1 or (total and not words):
            raise InputError(f"{row.where()}: {no_numbers(row)}")
        if not words and sum(map(is_number, re.split(r"[\s,;|]+", label)[1:])) > 1:
            raise InputError(
                f"{row.where()}: {label!r} is all one cell, as the header's separator is "
                f"{table.delimiter!r}"
            )
    for column, text in values.items() if total else ():
        above = [other.cells.get(column, "") for other in table.rows[:position]]
        numbers = [number(cell.replace(",", ".")) for cell in (text, *above) if is_number(cell)]
        if is_number(text) and len(numbers) > 2:
            own, *others = numbers
            mean = label.lower().startswith(("mean", "average"))
            expected = sum(others) / len(others) if mean else sum(others)
            if isclose(own, expected, rel_tol=0.01):
                raise InputError(
                    f"{row.where()}: {label!r} seems to sum up the rows above. Delete it, or if "
                    "it is a point, rename it"
                )


def no_numbers(row: Row) -> str:
    text = " ".join(row.cells.values())
    return f"the row {text!r} has no numbers; delete it, or begin it with #"
