"""Reads a table as people and programs save it, into rows of text under known column names."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from simcore.base.parsing.aligned import Columns
from simcore.base.parsing.arrays import holds_arrays, read_arrays
from simcore.base.parsing.braces import unbraced
from simcore.base.parsing.header import FREE_COLUMNS, Header, find_header
from simcore.base.parsing.index import with_index
from simcore.base.parsing.lines import COMMENT
from simcore.base.parsing.records import MOST_ROWS, Line, check_length, records
from simcore.base.parsing.schema import Schema
from simcore.base.parsing.spelling import is_number
from simcore.base.parsing.text import GUESSED, check_guess, notice, read_lines
from simcore.errors import InputError

REMARK = re.compile(rf"(?:^(?!###+$)|\s+)(?={COMMENT.pattern})")


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    cells: dict[str, str]  # without the empty ones
    # Where release 1.0 shifted cells into other columns: what it had in those.
    former: dict[str, str] | None = None

    def where(self, column: str | None = None) -> str:
        return f"{self.path}, row {self.line}" + (f", column {column}" if column else "")


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    delimiter: str
    headings: dict[str, str] = field(default_factory=dict)  # of each column, as it was written


def read_table(path: Path, schema: Schema, encoding: str | None = None) -> Table:
    """Rows are numbered like the lines of the file. Whatever precedes the header is a title."""
    if holds_arrays(path):
        return _of_arrays(path, schema)
    lines, encoding = read_lines(path, encoding)
    check_length(path, lines)
    lines = unbraced(path, lines)
    header = find_header(path, lines, schema)
    rows = rows_below(path, lines, header, guessed=encoding == GUESSED)
    return Table(rows, header.delimiter, _headings(header))


def _headings(header: Header) -> dict[str, str]:
    return {key: cell for cell in header.cells if (key := header.schema.match(cell))}


def _of_arrays(path: Path, schema: Schema) -> Table:
    """Its rows count from 1."""
    arrays = read_arrays(path)
    header = Header(1, "\t".join(arrays), "\t", schema)
    columns = dict(zip(header.columns(path), arrays.values(), strict=True))
    known = {key: array for key, array in columns.items() if key in schema.keys}
    if max(map(len, arrays.values())) > MOST_ROWS:
        raise InputError(f"{path}: past the limit of {MOST_ROWS} rows")
    rows = []
    for position, values in enumerate(zip(*known.values(), strict=True), 1):
        cells = dict(zip(known, map(str, values), strict=True))
        rows.append(Row(path, position, {key: text for key, text in cells.items() if text}))
    if not rows:
        raise InputError(f"{path}: it has none of the columns {', '.join(schema.required)}")
    return Table(rows, ",", _headings(header))


def rows_below(path: Path, lines: list[str], header: Header, guessed: bool = False) -> list[Row]:
    """`guessed` says that the encoding was."""
    columns = header.columns(path)
    body = list(records(path, lines, header, columns))
    columns = with_index(path, header, columns, body)
    aligned = None
    if header.delimiter == " " and body:
        aligned = Columns(header, lines[header.line], columns, [record.text for record in body])
    reader = _Reader(path, header, columns, aligned)
    rows = []
    for record in body:
        row = reader.row(record)
        if row.cells and not _repeats_header(row, header.schema):
            rows.append(row)
            for column, cell in row.cells.items() if guessed else ():
                check_guess(cell, row.where(column))
    if not rows:
        raise InputError(f"{path}: there are no rows below the header")
    return rows


class _Reader:
    def __init__(
        self, path: Path, header: Header, columns: list[str], aligned: Columns | None
    ) -> None:
        self.path, self.columns, self.delimiter = path, columns, header.delimiter
        schema, self.aligned = header.schema, aligned
        self.untyped = [schema.keys.get(column) == {} for column in columns]
        self.free = [column not in schema.keys for column in columns]
        self.texts = [schema.is_text(column) or column in FREE_COLUMNS for column in columns]

    def where(self, line: int) -> str:
        return f"{self.path}, row {line}"

    def row(self, record: Line) -> Row:
        line, text, in_order = record
        try:
            cells = self.aligned.cells(text, in_order) if self.aligned else in_order
        except InputError as error:
            raise InputError(f"{self.where(line)}: {error}") from None
        shifted = cells[: len(in_order)] != in_order[: len(cells)]
        former = dict(zip(self.columns, in_order, strict=False)) if shifted else None
        return Row(self.path, line, self.values(line, cells), former)

    def values(self, line: int, cells: list[str]) -> dict[str, str]:
        values, width = {}, len(self.columns)
        in_words = self.aligned and self.columns[-1] in FREE_COLUMNS and cells[width:]
        if in_words and not is_number(cells[width - 1]):
            cells = cells[:width]
        for position, cell in enumerate(cells):
            column, remark = self.columns[position] if position < width else "", []
            if "#" in cell and not self._is_name(position, cell):
                cell, *remark = REMARK.split(cell, maxsplit=1)
            if cell and not column:
                raise InputError(
                    f"{self.where(line)}: {cell!r} in column {position + 1} is under no heading "
                    "(a stray separator, or a decimal comma in a comma-separated file?)"
                )
            if cell and not self.free[position]:
                values[column] = cell
            elif cell.isdecimal() and self.delimiter == ",":
                self._check_note(line, cells, position)
            if remark:
                if lost := [c for c in cells[position + 1 : width] if is_number(c)]:
                    notice(f"{self.where(line)}: taken as part of a comment: {', '.join(lost)}")
                break
        return values

    def _is_name(self, position: int, cell: str) -> bool:
        """Whether its # is part of it. A column of no known type may have names such as `BM #2`,
        and if it is the last one, comments too."""
        if position >= len(self.columns) or not self.columns[position]:
            return False
        if not self.untyped[position]:
            return self.texts[position]
        before, _, after = cell.partition("#")
        last = not any(self.columns[position + 1 :])
        return not (is_number(before) or (last and after[:1] in " #"))

    def _check_note(self, line: int, cells: list[str], position: int) -> None:
        split = position > 0 and re.fullmatch(r"[+-]?\d+", cells[position - 1])
        if split and self.texts[position] and not any("." in cell for cell in cells):
            notice(
                f"{self.where(line)}: {cells[position]} is taken as a note. If a decimal comma "
                "pushed it there, write the number with a point"
            )


def _repeats_header(row: Row, schema: Schema) -> bool:
    return len(row.cells) > 1 and all(schema.match(v) == k for k, v in row.cells.items())
