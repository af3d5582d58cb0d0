"""Finds a table's header among its titles and comments, and names its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from pathlib import Path

from simcore.base.parsing.lines import DECORATION, DELIMITERS, is_comment, split, uncommented
from simcore.base.parsing.schema import Schema
from simcore.base.parsing.spelling import MISSING, is_number
from simcore.errors import InputError

FREE_COLUMNS = ("comment", "comments", "note", "notes", "remark", "remarks", "description")
INDEX = re.compile(r"index|id|row|no\.?|nr\.?|level_\d|unnamed: \d+(\.\d+)?|\.\.\.\d+")
LONGEST_TITLE = 1000  # lines, without comments


@dataclass(frozen=True)
class Header:
    line: int
    text: str  # without the # of a header in a comment
    delimiter: str
    schema: Schema
    commented: bool = False

    @property
    def cells(self) -> list[str]:
        return list(takewhile(lambda c: not c.startswith("#"), split(self.text, self.delimiter)))

    @property
    def known(self) -> list[str]:
        return [key for cell in self.cells if (key := self.schema.match(cell))]

    @property
    def unknown(self) -> list[str]:
        others = [cell for cell in self.cells if cell and not self.schema.match(cell)]
        return [cell for cell in others if not is_free(cell.lower())]

    @property
    def score(self) -> float:
        return len(self.known) ** 2 / (len(self.known) + len(self.unknown) or 1)

    def columns(self, path: Path) -> list[str]:
        """Keys of the schema, free columns, and "" where there is no heading."""
        for cell in self.unknown:
            raise InputError(
                f"{path}, row {self.line}: {self.schema.unknown('column', cell)} "
                "(a column of free text may be called notes)"
            )
        cells = self.cells
        columns = [self.schema.match(cell) or cell.lower() for cell in cells]
        for position, column in enumerate(columns):
            if column in self.schema.keys and (first := columns.index(column)) != position:
                raise InputError(
                    f"{path}, row {self.line}: duplicate column {column} "
                    f"({cells[first]!r} and {cells[position]!r})"
                )
        return columns

    def would_read(self, line: str, columns: list[str]) -> bool:
        """Whether a line has numbers where the columns need them, and nothing that they refuse."""
        numbers: set[str] = set()
        for column, cell in zip(columns, split(line, self.delimiter), strict=False):
            cell = re.sub(r"\s+#.*", "", cell)
            if cell.startswith("#") and numbers:
                break
            if cell and cell.lower() not in MISSING and column in self.schema.keys:
                if not self.schema.allows(column, cell.replace(",", ".")):
                    return False
                numbers |= set() if self.schema.is_text(column) else {column}
        needed = {key for key in self.schema.required if not self.schema.is_text(key)}
        return bool(numbers) and needed & set(columns) <= numbers


def is_free(column: str) -> bool:
    return column in FREE_COLUMNS or bool(INDEX.fullmatch(column))


def as_header(number: int, line: str, schema: Schema) -> Header:
    """With the delimiter that makes the most of it."""
    text = uncommented(line) if is_comment(line) else line
    delimiters = [d for d in DELIMITERS if d in text or d in "\t "]
    readings = [Header(number, text, d, schema, text != line) for d in delimiters]
    return max(readings, key=lambda header: header.score)


def suited_to(header: Header, row: str) -> Header:
    """numpy.savetxt writes a header as it is given, whatever separates the numbers below it."""
    cells = header.cells

    def fits(delimiter: str) -> bool:
        below = split(row, delimiter)
        return len(below) == len(cells) and all(map(is_number, below))

    if fits(header.delimiter) or not (others := list(filter(fits, DELIMITERS))):
        return header
    if others[0] == " ":
        cells = [cell.replace(" ", "_") for cell in cells]
    return replace(header, text=others[0].join(cells), delimiter=others[0])


def find_header(path: Path, lines: list[str], schema: Schema) -> Header:
    """The first line of known names with numbers below it; failing that, the nearest miss.

    A comment can be the header, as numpy and astropy write it, if the numbers follow it at once.
    """
    misses: list[Header] = []
    for comments, number, line in islice(_blocks(lines), LONGEST_TITLE):
        if misses and not misses[-1].commented and misses[-1].score > 1:
            last = suited_to(misses[-1], line)
            if _heads(last, line):
                return last
        header = as_header(number, line, schema)
        if len(header.known) < 2 or header.score <= 1:
            above = [as_header(n, lines[n - 1], schema) for n in comments[-LONGEST_TITLE:]]
            above = [suited_to(h, line) if h.score >= 1 else h for h in above]
            misses += [h for h in reversed(above) if h.score >= 1 and _has_number(h, line)]
            if above and any(h.commented and _heads(h, line) and h.score > 1 for h in misses):
                break
        misses += [header] if header.known else []
    if not misses:
        raise InputError(f"{path}: no header row with the columns {', '.join(schema.required)}")
    return max(misses, key=lambda header: (not header.unknown, header.score))


def _has_number(header: Header, line: str) -> bool:
    return any(map(is_number, split(line, header.delimiter)))


def _heads(header: Header, line: str) -> bool:
    return not header.unknown and _has_number(header, line)


def _blocks(lines: list[str]) -> Iterator[tuple[list[int], int, str]]:
    """Each line with content, its number, and the numbers of the comments just above it."""
    comments: list[int] = []
    for number, line in enumerate(lines, 1):
        if is_comment(line):
            comments.append(number)
        elif not DECORATION.match(line):
            yield comments, number, line
            comments = []
