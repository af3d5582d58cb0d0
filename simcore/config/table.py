"""Reads a table as people and spreadsheets save it, into rows of text under known column names."""

import codecs
import csv
import re
import sys
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from simcore.config.schema import Schema
from simcore.errors import InputError

LARGEST_FILE = 20_000_000
FREE_COLUMNS = ("comment", "comments", "note", "notes", "remark", "remarks", "description")
COMMENT = r"#(?!N/[AD]\b|NV\b|[¡¿]?[A-ZÀ-Ý/0]+[!?])"  # not a spreadsheet's error, such as #DIV/0!
DELIMITERS = ("\t", ";", ",", "|", " ")
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    cells: dict[str, str]  # without the empty ones

    def where(self, column: str | None = None) -> str:
        return f"{self.path}, row {self.line}" + (f", column {column}" if column else "")


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    delimiter: str


def read_table(path: Path, schema: Schema, encoding: str | None = None) -> Table:
    """Rows are numbered like the lines of the file. Whatever precedes the header is a title."""
    text, guessed = _decode(path, encoding)
    lines = re.split(r"\r\n|\r|\n", text)
    start, delimiter = _find_header(path, lines, schema)
    records = _records(path, lines, start, delimiter)
    header = _header(path, *next(records), schema)
    rows = []
    for line, cells in records:
        row = _row(path, line, header, cells, schema)
        if row.cells and not _repeats_header(row, schema):
            rows.append(row)
            if guessed:
                _check_code_page(row)
    if not rows:
        raise InputError(f"{path}: there are no rows below the header")
    return Table(rows, delimiter)


def _decode(path: Path, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path}: larger than the limit of {LARGEST_FILE // 10**6} MB")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a spreadsheet's own format; save it as CSV or TSV")
    marked = next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if not marked and b"\0" in data:
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8").lstrip("\ufeff"), False
    except UnicodeDecodeError:
        if marked:
            raise InputError(f"{path}: not a text table, or damaged {marked}") from None
    if encoding is None:
        return data.decode("cp1252", errors="replace"), True
    try:
        return data.decode(encoding), False
    except (LookupError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: cannot be read in the encoding {encoding!r}: {error}") from None


def _check_code_page(row: Row) -> None:
    """Western European is the guess. Runs of accents are what other alphabets turn into."""
    advice = "save the table as UTF-8, or name its code page with the key `encoding`"
    for column, text in row.cells.items():
        if re.search(r"[^\x00-\x7f]{3}|\ufffd", text):
            raise InputError(f"{row.where(column)}: the encoding of {text!r} is unclear; {advice}")
        if not text.isascii():
            print(
                f"{row.where(column)}: read as {text!r} (Windows-1252); if that is wrong, {advice}",
                file=sys.stderr,
            )


def _clean(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.replace("\ufeff", "").replace("\u200b", "")).strip()


def _find_header(path: Path, lines: list[str], schema: Schema) -> tuple[int, str]:
    """The first line that has all the required columns; failing that, the nearest miss."""
    best, found = 0.0, None
    for number, line in enumerate(lines):
        if line.lstrip(' "').startswith("#") or len(line) > csv.field_size_limit():
            continue
        for delimiter in DELIMITERS:
            cells = [c for c in next(csv.reader([line], delimiter=delimiter), []) if c.strip()]
            known = [name for cell in cells if (name := schema.match(_clean(cell)))]
            if len(known) * 2 > len(cells) and set(schema.required) <= set(known):
                return number, delimiter
            if known and (score := len(known) ** 2 / len(cells)) > best:
                best, found = score, (number, delimiter)
    if found is None:
        raise InputError(f"{path}: no header row with the columns {', '.join(schema.required)}")
    return found


def _records(
    path: Path, lines: list[str], start: int, delimiter: str
) -> Iterator[tuple[int, list[str]]]:
    """One record a line: no cell needs a line break, and an open quote must not swallow rows."""
    for number, line in enumerate(lines[start:], start + 1):
        line = line.rstrip("\x1a ")
        if not line.strip() or re.match(COMMENT, line.lstrip()):
            continue
        if delimiter == " ":
            line = line.strip().replace("\t", " ")
        padded = re.sub(f'" +(?={re.escape(delimiter)})', '"', line)
        try:
            cells = next(
                csv.reader([padded], delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise InputError(f"{path}, row {number}: unbalanced quotes ({error})") from None
        cells = [_clean(cell) for cell in cells]
        if not cells[0].startswith("#") or any(cells[1:]):
            yield number, cells


def _header(path: Path, line: int, cells: list[str], schema: Schema) -> list[str]:
    header: list[str] = []
    for cell in cells:
        name = schema.match(cell) or cell.lower()
        if cell.startswith("#"):
            break
        if name and name not in schema.keys and name not in FREE_COLUMNS:
            raise InputError(f"{path}, row {line}: {schema.unknown('column', cell)}")
        if name and name in header:
            raise InputError(f"{path}, row {line}: duplicate column {name}")
        header.append(name)
    return header


def _row(path: Path, line: int, header: list[str], cells: list[str], schema: Schema) -> Row:
    values = {}
    for position, cell in enumerate(cells):
        column = header[position] if position < len(header) else ""
        comment = ""
        if column not in FREE_COLUMNS and not schema.is_text(column):
            cell, comment = re.split(rf"(?:^|\s+)(?={COMMENT})|$", cell, maxsplit=1)
        if cell and not column:
            raise InputError(
                f"{path}, row {line}: {cell!r} in column {position + 1} is under no heading "
                "(a stray separator, or a decimal comma in a comma-separated file?)"
            )
        if cell and column not in FREE_COLUMNS:
            values[column] = cell
        if comment:
            break
    return Row(path, line, values)


def _repeats_header(row: Row, schema: Schema) -> bool:
    return len(row.cells) > 1 and all(schema.match(v) == k for k, v in row.cells.items())
