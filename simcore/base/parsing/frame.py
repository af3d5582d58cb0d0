"""A table whose headings are the user's own, column by column. It may be long."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from simcore.base.parsing.arrays import holds_arrays, read_arrays
from simcore.base.parsing.braces import unbraced
from simcore.base.parsing.cells import DECIMAL, with_point
from simcore.base.parsing.header import FREE_COLUMNS, LONGEST_TITLE, Header, suited_to
from simcore.base.parsing.index import note_row_numbers
from simcore.base.parsing.lines import DECORATION, DELIMITERS, is_comment, uncommented
from simcore.base.parsing.rectangle import BLOCK, TEXT, plain_numbers, rectangle
from simcore.base.parsing.schema import Schema
from simcore.base.parsing.spelling import MISSING, ambiguous, is_number, may_be_thousands, number
from simcore.base.parsing.table import rows_below
from simcore.base.parsing.text import GUESSED, OPENING, read_lines, streamed_lines
from simcore.errors import InputError

LARGEST_FILE = 1_000_000_000
# Before the first heading: another language's mark of a comment, or a label.
LABEL = re.compile(r"^\s*(%+|!|//)?\s*((columns?|fields|header)\s*[:=])?", re.IGNORECASE)
# Between spaces, what belongs to the heading before it.
UNIT = re.compile(
    r"(?<=\S) (\[[^\]]*\]|\([^)]*\)|(/ ?|in )?[kMGT]eV\S*|/ \S+)(?=\s|$)", re.IGNORECASE
)
Recognise = Callable[[list[str]], Collection[str]]


class NoHeader(InputError):
    """No line names a column that is wanted."""


@dataclass(frozen=True)
class Frame:
    """`cells` are text or numbers, by heading. `rows` are their numbers in the file."""

    name: str
    rows: NDArray
    cells: dict[str, NDArray]
    delimiter: str = ","
    # By heading and row: the text of each cell that is NaN in a file's column of numbers.
    words: dict[str, dict[int, str]] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, columns: Mapping[Any, Any]) -> Self:
        pairs = list(columns.items())
        headings = numbered([str(heading) for heading, _ in pairs])
        cells = {h: np.asarray(column) for h, (_, column) in zip(headings, pairs, strict=True)}
        lengths = {column.shape for column in cells.values()}
        if len(lengths) != 1 or len(shape := lengths.pop()) != 1 or not shape[0]:
            raise InputError(f"{name}: it needs columns of one length, with a row or more")
        return cls(name, np.arange(1, shape[0] + 1), cells)

    def only(self, chosen: NDArray | slice) -> Self:
        cells = {heading: column[chosen] for heading, column in self.cells.items()}
        return replace(self, rows=self.rows[chosen], cells=cells)

    def where(self, position: int, heading: str | None = None) -> str:
        row = f"{self.name}, row {self.rows[position]}"
        return f"{row}, column {heading}" if heading else row

    def text(self, position: int, heading: str) -> str:
        word = self.words.get(heading, {}).get(self.rows[position])
        return str(self.cells[heading][position]) if word is None else word

    def texts(self, heading: str) -> NDArray:
        column = self.cells[heading]
        if column.dtype.kind == "T":
            return column
        texts = np.array(list(map(str, column.tolist())), TEXT)
        if self.words.get(heading):
            for position in np.flatnonzero(np.isnan(column)).tolist():
                texts[position] = self.text(position, heading)
        return texts

    def is_blank(self, position: int, heading: str) -> bool:
        return self.text(position, heading).lower() in ("", *MISSING)

    def numbers(self, heading: str) -> NDArray:
        """NaN where a cell holds no finite, real number. It may be the column itself."""
        column = self.cells[heading]
        if column.dtype.kind == "c":
            column = np.where(column.imag == 0, column.real, np.nan)
        if column.dtype.kind in "fiu":
            values = column.astype(float, copy=False)
            if np.isfinite(values).all():
                return values
            values = np.where(np.isfinite(values), values, np.nan)
            if heading not in self.words:
                return values
        elif self._decimal_mark == ".":
            values = plain_numbers(column.tolist())
        elif self._decimal_mark == ",":
            swapped = str.maketrans(",.", ".,")
            values = plain_numbers([t.translate(swapped) for t in self.texts(heading).tolist()])
        else:
            values = np.full(column.size, np.nan)
        known: dict[str, float] = {}
        for position in np.flatnonzero(np.isnan(values)).tolist():
            if (text := self.text(position, heading)) not in known:
                known[text] = self._number(text, self.where(position, heading))
            values[position] = known[text]
        return values

    def _number(self, text: str, place: str) -> float:
        for mark in ".,":
            if may_be_thousands(text, mark) and mark != self._decimal_mark:
                raise InputError(f"{place}: {ambiguous(text, mark)}")
        try:
            return float(number(with_point(text)))
        except InputError:
            return np.nan

    @cached_property
    def _decimal_mark(self) -> str | None:
        """None if the table uses both marks for decimals, or gives no sign."""
        marks = {"." for column in self.cells.values() if column.dtype.kind == "f"}
        for heading in [h for h, column in self.cells.items() if column.dtype.kind not in "fiuc"]:
            texts = self.texts(heading)
            for mark in DECIMAL.keys() - marks:
                marked = (texts[row] for row in np.flatnonzero(np.strings.find(texts, mark) >= 0))
                if any(
                    DECIMAL[mark].fullmatch(t) and not may_be_thousands(t, mark) for t in marked
                ):
                    marks.add(mark)
        if not marks and self.delimiter != ";":
            return "."
        return marks.pop() if len(marks) == 1 else None


def numbered(headings: list[str]) -> list[str]:
    """A heading `v` that stands twice becomes `v (1)` and `v (2)`."""
    total, seen = Counter(filter(None, headings)), Counter[str]()
    found = []
    for heading in headings:
        seen[heading] += 1
        found.append(f"{heading} ({seen[heading]})" if total[heading] > 1 else heading)
    return found


class _NumberedHeader(Header):
    @property
    def cells(self) -> list[str]:
        return numbered(super().cells)


class _AsWritten(Schema):
    """Each heading is its own key."""

    def match(self, text: str) -> str | None:
        return text if text in self.keys else None


def read_frame(
    path: Path, recognise: Recognise, encoding: str | None = None, as_text: Recognise | None = None
) -> Frame:
    """`recognise` picks from a line's cells the headings of wanted columns of numbers. Their text
    is not kept, unless `as_text` picks them from the header too."""
    if holds_arrays(path):
        return Frame.of(str(path), read_arrays(path))
    if path.is_file() and path.stat().st_size > OPENING:
        with suppress(InputError, UnicodeError):  # reading it whole tells the cause
            stream = partial(streamed_lines, path, encoding, LARGEST_FILE)
            header = _find_header(path, list(islice(stream(), BLOCK)), recognise)
            if frame := _rectangular(path, stream, header, as_text):
                return frame
    lines, encoding = read_lines(path, encoding, LARGEST_FILE)
    lines = unbraced(path, lines)
    header = _find_header(path, lines, recognise)
    if frame := _rectangular(path, lambda: iter(lines), header, as_text):
        return frame
    rows = rows_below(path, lines, header, guessed=encoding == GUESSED)
    cells = {
        heading: np.array([row.cells.get(heading, "") for row in rows], TEXT)
        for heading in header.known
    }
    return Frame(str(path), np.array([row.line for row in rows]), cells, header.delimiter)


def _find_header(path: Path, lines: list[str], recognise: Recognise) -> Header:
    """Of the lines above the numbers, the last that names the most columns. A comment will do,
    but gives way to a plain line that names as many."""
    best, most, plain_lines = None, (0, False), 0
    for line_number, line in enumerate(lines, 1):
        if DECORATION.match(line):
            continue
        if not is_comment(line):
            if best and _is_row_under(suited := suited_to(best, line), line, most[0]):
                best = suited
                break
            if (plain_lines := plain_lines + 1) > LONGEST_TITLE:
                break
        for header in _readings(line_number, line):
            wanted = recognise(header.cells) or recognise(numbered(header.cells))
            if wanted and (merit := (len(wanted), not header.commented)) >= most:
                best, most = header, merit
    if best is None:
        raise NoHeader(f"{path}: no header row with a column that is wanted")
    best = _NumberedHeader(**vars(best))
    return replace(best, schema=_schema(best, recognise(best.cells)))


def _readings(line_number: int, line: str) -> Iterator[Header]:
    """With each delimiter, the likeliest last. Every character stays in its place."""
    if commented := is_comment(line):
        line = uncommented(line)
    line = LABEL.sub(lambda label: re.sub(r"\S", " ", label[0]), line)
    for delimiter in reversed([d for d in DELIMITERS if d in line or d in "\t "]):
        text = UNIT.sub(lambda unit: unit[0].replace(" ", "_"), line) if delimiter == " " else line
        yield Header(line_number, text, delimiter, Schema({"properties": {}}), commented)


def _schema(header: Header, wanted: Collection[str]) -> Schema:
    """Between spaces, other columns may hold several words, and a column of notes stays free."""
    rules: dict[str, dict[str, str]] = {}
    for heading in filter(None, header.cells):
        if heading in wanted:
            rules[heading] = {"type": "number"}
        elif header.delimiter != " ":
            rules[heading] = {}
        elif heading.lower() not in FREE_COLUMNS:
            rules[heading] = {"type": "string"}
    return _AsWritten({"properties": rules, "required": list(wanted)})


def _is_row_under(header: Header, line: str, wanted: int) -> bool:
    """A title may name a column or two, and be followed by a date: a row has more numbers."""
    cells = replace(header, text=line).cells
    numbers = sum(map(is_number, cells))
    return numbers >= max(2, wanted) and 2 * numbers > len(cells)


def _rectangular(
    path: Path, lines: Callable[[], Iterator[str]], header: Header, as_text: Recognise | None
) -> Frame | None:
    """The quick way, if every row has a plain cell under every heading."""
    columns, title = header.columns(path), islice(lines(), header.line - 1)
    if any(header.would_read(line, columns) for line in title if line):
        return None
    numeric = set(header.schema.required).difference(as_text(header.cells) if as_text else ())
    for chosen in (numeric, ()) if numeric else ((),):
        if found := rectangle(islice(lines(), header.line, None), header, chosen):
            if "" in found.cells:
                note_row_numbers(path, 0, found.cells.pop(""))
            return Frame(str(path), found.rows, found.cells, header.delimiter, found.words)
    return None
