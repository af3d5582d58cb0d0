"""The lines of a table: which are comments or decoration, and how the others fall into cells."""

import csv
import re

from simcore.base.parsing.text import clean

DELIMITERS = ("\t", ";", ",", "|", "│", "&", " ")
# Not a spreadsheet's error, such as #DIV/0!, or the ### of a column that is too narrow.
COMMENT = re.compile(r"#(?!N/[AD]\b|NV\b|[¡¿]?[A-ZÀ-Ý/0]+[!?])")
# Rules, the fences of Markdown, the frame of a TeX table, and rows of bare separators.
DECORATION = re.compile(
    r"[\s,;|&+:=_~\x1a\u2500-\u257f-]*$|\s*(```|~~~)[\w-]*\s*$"
    r"|\s*\\(hline|(top|mid|bottom)rule|centering|(begin|end|caption|label)\{)"
)
WORD = re.compile(r'"(?:[^"]|"")*"(?![^ ])|[^ ]+')


def is_comment(line: str) -> bool:
    return "#" in line and bool(COMMENT.match(line.lstrip(" \t\xa0\ufeff")))


def uncommented(line: str) -> str:
    """Every other character stays in its place."""
    return re.sub("#+", lambda marks: " " * len(marks[0]), line, count=1)


def spaced(line: str) -> str:
    """As it looks. A no-break space within a word is part of the word."""
    if not line.isascii():
        line = re.sub(r"(?<!\S)\xa0|\xa0(?!\S)" if " " in line else "\xa0", " ", line)
    return line.expandtabs().rstrip("\x1a ")


def unquoted(word: str) -> str:
    quoted = len(word) > 1 and word[0] == word[-1] == '"'
    return clean(word[1:-1].replace('""', '"') if quoted else word)


def split(line: str, delimiter: str, strict: bool = False) -> list[str]:
    """With `strict`, an open quote raises `csv.Error`."""
    line = spaced(line).lstrip(" ") if delimiter == " " else line.rstrip("\x1a ")
    if delimiter == "&":
        line = re.sub(r"\\\\\s*(\\hline)?$", "", line)
    if delimiter == "|" and "\\|" in line and line.lstrip().startswith("|"):  # Markdown's escape
        return [clean(cell.replace("\\|", "|")) for cell in re.split(r"(?<!\\)\|", line)]
    if '"' not in line:
        cells = line.split(delimiter)
        return [clean(cell) for cell in cells if cell or delimiter != " "]
    if delimiter != " ":
        line = re.sub(f'" +(?={re.escape(delimiter)})', '"', line)
    try:
        reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=strict)
        return [clean(cell) for cell in next(reader)]
    except csv.Error:
        if strict:
            raise
        return [line]
