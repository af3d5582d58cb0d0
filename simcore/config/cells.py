"""From the text of a table's cells to checked values, with decimal commas where they are clear."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from simcore.config.schema import Schema
from simcore.config.table import Row, read_table
from simcore.errors import InputError

_DECIMAL = r"[+\u2212-]?\d*{}\d+([eE][+-]?\d+)?"
_THOUSANDS = r"[+\u2212-]?[1-9]\d{{0,2}}{}\d{{3}}"


def _has(pattern: str, mark: str, text: str) -> bool:
    return bool(re.fullmatch(pattern.format(re.escape(mark)), text))


def typed_rows(
    path: Path, schema: Schema, encoding: str | None = None
) -> Iterator[tuple[Row, dict[str, Any]]]:
    """`1,000` or `1.000` is a fraction only if the table clearly uses that mark for decimals."""
    table = read_table(path, schema, encoding)
    numbers = [v for row in table.rows for k, v in row.cells.items() if not schema.is_text(k)]
    clear = {
        mark
        for mark in ".,"
        for text in numbers
        if _has(_DECIMAL, mark, text) and not _has(_THOUSANDS, mark, text)
    }
    usual = set() if table.delimiter == ";" else {"."}
    trusted = clear if len(clear) == 1 else set() if clear else usual
    for row in table.rows:
        cells = dict(row.cells)
        for column, text in row.cells.items():
            if schema.is_text(column):
                continue
            for mark in {".", ","} - trusted:
                if _has(_THOUSANDS, mark, text):
                    raise InputError(
                        f"{row.where(column)}: {text!r} is ambiguous, as {mark!r} may mark "
                        f"decimals or thousands; write {text.replace(mark, '')} or {text}0"
                    )
            if _has(_DECIMAL, ",", text):
                cells[column] = text.replace(",", ".")
        yield row, schema.checked(cells, row.where)
