"""From the lines below a header to records of cells. No row may vanish in silence."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from simcore.base.parsing.header import Header, as_header
from simcore.base.parsing.lines import DECORATION, is_comment, split, uncommented
from simcore.base.parsing.text import notice
from simcore.errors import InputError

MOST_ROWS = 200_000
LONGEST_CELL = 100  # lines


class Line(NamedTuple):
    line: int
    text: str
    cells: list[str]


def check_length(path: Path, lines: list[str]) -> None:
    """Before anything is parsed, so that the answer comes at once."""
    if len(lines) > MOST_ROWS:
        numbered = map(re.compile(r"[^#\d]*\d").match, lines)
        if next(islice(filter(None, numbered), MOST_ROWS + 1, None), None):  # and the header
            raise InputError(f"{path}: past the limit of {MOST_ROWS} rows")


def records(path: Path, lines: list[str], header: Header, columns: list[str]) -> Iterator[Line]:
    for number, line in enumerate(lines[: header.line - 1], 1):
        if not is_comment(line) and header.would_read(line, columns):
            raise InputError(f"{path}, row {number}: stands above the header (row {header.line})")
    numbered, hidden = enumerate(lines[header.line :], header.line + 1), []
    for number, line in numbered:
        if is_comment(line):
            if header.commented:
                _check_not_another_header(path, as_header(number, line, header.schema), header)
            set_aside = re.match(r"\s*#+ +[^\d ]", line)  # surely on purpose
            if not set_aside and header.would_read(uncommented(line), columns):
                hidden.append(f"row {number} ({split(line, header.delimiter)[0]})")
        elif not DECORATION.match(line):
            record = _record(path, number, line, numbered, header, columns)
            if any(record.cells[1:]) or not (record.cells or ["#"])[0].startswith("#"):
                yield record
    if hidden:
        notice(
            f"{path}: taken as comments, and not run: {', '.join(hidden)}. "
            'To begin a name with #, put it in quotes: "#1"'
        )


def _record(
    path: Path,
    number: int,
    text: str,
    following: Iterator[tuple[int, str]],
    header: Header,
    columns: list[str],
) -> Line:
    """A quoted cell may go on in the following lines, but an open quote must not swallow rows."""
    for _ in range(LONGEST_CELL):
        try:
            return Line(number, text, split(text, header.delimiter, strict=True))
        except csv.Error as error:
            cause, (_, line) = str(error), next(following, (0, None))
        if line is None or "end of data" not in cause:
            break
        if header.would_read(line.partition('"')[0], columns):
            cause = "the quote would take in the next row"
            break
        text += f"\n{line}"
    raise InputError(f"{path}, row {number}: unbalanced quotes ({cause})")


def _check_not_another_header(path: Path, other: Header, header: Header) -> None:
    if other.score > 1 and not other.unknown and other.known != header.known:
        raise InputError(
            f"{path}, row {other.line}: a second header, unlike that in row {header.line}"
        )
