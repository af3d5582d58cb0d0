"""A Mathematica list of lists, as the lines of a table."""

import re
from operator import itemgetter
from pathlib import Path

from simcore.base.parsing.lines import is_comment
from simcore.errors import InputError

QUOTED = r'"(?:[^"\\]|\\.)*"'
OPENING = re.compile(r"\s*(?:[\w$]+\s*=\s*)?(?=\{\s*\{)")
LONE_ROW = re.compile(r"\s*\{[^{}]*\},?\s*")
TOKEN = re.compile(rf'{QUOTED}|[{{}},]|(?:\[[^\[\]{{}}]*\]|[^{{}},"])+|"', re.DOTALL)
REMARK = re.compile(rf"({QUOTED})|\(\*.*?\*\)", re.DOTALL)


def unbraced(path: Path, lines: list[str]) -> list[str]:
    """Separated by tabs; any other text is left as it is. Each row keeps the number of its line,
    unless rows share lines: then they count through the list."""
    if not any(line.lstrip().startswith("{") or OPENING.match(line) for line in lines[:100]):
        return lines
    text = "\n".join("" if is_comment(line) else line for line in lines)
    text = REMARK.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
    if opening := OPENING.match(text):
        text = "\n" * opening[0].count("\n") + text[opening.end() :]
    elif not all(LONE_ROW.fullmatch(line) for line in text.split("\n") if line.strip()):
        return lines
    rows = _rows(path, text)
    comments = {number: line for number, line in enumerate(lines, 1) if is_comment(line)}
    by_line = comments | dict(rows)
    if len(by_line) < len(comments) + len(rows):
        return [row for _, row in sorted([*comments.items(), *rows], key=itemgetter(0))]
    return [by_line.get(number, "") for number in range(1, len(lines) + 1)]


def _rows(path: Path, text: str) -> list[tuple[int, str]]:
    """The innermost lists, each with the line on which it opens."""
    rows: list[tuple[int, str]] = []
    cells: list[str] | None = None
    line = start = 1
    depth = 0
    for token in TOKEN.findall(text):
        stray = ""
        if token == "{":
            stray = "".join(cells or []).strip()
            cells, start, depth = [""], line, depth + 1
        elif token == "}":
            if cells is not None:
                rows.append((start, "\t".join(map(_cell, cells))))
            cells, depth = None, depth - 1
        elif cells is None:
            stray = token.strip(",; \t\n")
        elif token == ",":
            cells.append("")
        else:
            cells[-1] += token
        if stray or depth < 0:
            raise InputError(f"{path}, line {line}: {stray or token!r} is in no row of the list")
        line += token.count("\n")
    if depth:
        raise InputError(f"{path}: the list does not close; is the file cut short?")
    return rows


def _cell(text: str) -> str:
    """A backslash continues a long number on the next line, and \\[Beta] is a Greek letter."""
    text = re.sub(r"\\\[(\w+)\]", r"\1", re.sub(r"\\\n\s*", "", text))
    return re.sub(r"\s*[\n\t]\s*", " ", text.strip()).replace('\\"', '""')
