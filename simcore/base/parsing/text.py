"""A file's text, whichever way it was encoded, and notices of how it was read."""

import codecs
import re
import sys
import unicodedata
from pathlib import Path

from simcore.errors import InputError

LARGEST_FILE = 20_000_000
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
GUESSED = "Windows-1252"


def notice(text: str) -> None:
    """For a reading that is probably, but not surely, the one that was meant."""
    print(f"note: {text}", file=sys.stderr)


def clean(cell: str) -> str:
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.replace("\ufeff", "").replace("\u200b", "")).strip()


def read_lines(
    path: Path, encoding: str | None = None, largest: int = LARGEST_FILE
) -> tuple[list[str], str]:
    """The lines, and their encoding. That is `GUESSED` if nothing tells it."""
    try:
        if path.stat().st_size > largest:
            raise InputError(f"{path}: larger than the limit of {largest // 10**6} MB")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a spreadsheet's own format; save it as CSV or TSV")
    text, encoding = _decoded(path, data, encoding)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise InputError(f"{path}, line {line}: a NUL character; this is not text, or is damaged")
    return text.split("\n"), encoding


def _decoded(path: Path, data: bytes, encoding: str | None) -> tuple[str, str]:
    marked = next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if not marked and re.search(rb"(?:[ -~]\0){3}", data):
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8"), marked or "utf-8"
    except UnicodeDecodeError:
        if marked:
            raise InputError(f"{path}: not text, or damaged {marked}") from None
    if encoding is None:
        return "".join(map(_guessed, re.split(rb"([\x80-\xff]+)", data))), GUESSED
    try:
        return data.decode(encoding), encoding
    except (LookupError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: cannot be read in the encoding {encoding!r}: {error}") from None


def _guessed(run: bytes) -> str:
    """Run by run, as a file that was edited on two systems holds both encodings."""
    try:
        return run.decode()
    except UnicodeDecodeError:
        return run.decode("cp1252", errors="replace")


def check_guess(text: str, place: str) -> None:
    """Western European is the guess. Runs of accents are what other alphabets turn into."""
    advice = "save the table as UTF-8, or name its code page with the key `encoding`"
    if re.search(r"[^\x00-\x7f]{3}|\ufffd", text):
        raise InputError(f"{place}: the encoding of {text!r} is unclear; {advice}")
    if not text.isascii():
        notice(f"{place}: read as {text!r} ({GUESSED}); if that is wrong, {advice}")
