"""A file's text, whichever way it was encoded, and notices of how it was read."""

import re
import sys
import unicodedata
from collections.abc import Iterator
from math import inf
from pathlib import Path

from charset_normalizer import from_bytes

from simcore.errors import InputError

LARGEST_FILE = 20_000_000
OPENING = 2**20  # bytes
UNICODE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
GUESSED = "Windows-1252"
ADVICE = "save the table as UTF-8, or name its code page with the key `encoding`"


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
    return _lines(path, _bytes(path, largest), encoding)


def streamed_lines(path: Path, encoding: str | None, largest: int) -> Iterator[str]:
    """One by one, in the encoding of the file's opening. A `UnicodeError` says that it changes."""
    _, found = _lines(path, _bytes(path, largest, OPENING), encoding)
    with path.open(encoding=found) as file:
        yield file.readline().lstrip("\ufeff").removesuffix("\n")
        while lines := file.readlines(OPENING):
            yield from "".join(lines).removesuffix("\n").split("\n")


def _bytes(path: Path, largest: int, count: int = -1) -> bytes:
    try:
        if path.stat().st_size > largest:
            raise InputError(f"{path}: larger than the limit of {largest // 10**6} MB")
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def _lines(path: Path, data: bytes, encoding: str | None) -> tuple[list[str], str]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a spreadsheet's own format; save it as CSV or TSV")
    text, encoding = _decoded(path, data, encoding)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise InputError(f"{path}, line {line}: a NUL character; this is not text, or is damaged")
    return text.split("\n"), encoding


def _decoded(path: Path, data: bytes, encoding: str | None) -> tuple[str, str]:
    """`encoding` is the code page of a file that is not in Unicode."""
    page = encoding or "cp1252"
    found = from_bytes(
        data, cp_isolation=[*UNICODE, page], threshold=inf, preemptive_behaviour=False
    )
    if not (possible := [name for match in found for name in match.could_be_from_charset]):
        raise InputError(f"{path}: damaged, or in neither Unicode nor {page}; {ADVICE}")
    best = max(possible, key=lambda name: _ascii_share(data.decode(name)))
    return data.decode(best), best if best in UNICODE else encoding or GUESSED


def _ascii_share(text: str) -> float:
    """It tells the right reading. The library's own measure is likeness to prose."""
    return (len(text.encode("ascii", "ignore")) - 2 * text.count("\0")) / (len(text) or 1)


def check_guess(text: str, place: str) -> None:
    """Western European is the guess. Runs of accents are what other alphabets turn into."""
    if re.search(r"[^\x00-\x7f]{3}|\ufffd", text):
        raise InputError(f"{place}: the encoding of {text!r} is unclear; {ADVICE}")
    if not text.isascii():
        notice(f"{place}: read as {text!r} ({GUESSED}); if that is wrong, {ADVICE}")
