"""Tables whose cells are separated by spaces, where only its place can show an empty cell."""

from functools import cached_property
from typing import NamedTuple

from simcore.base.parsing.header import FREE_COLUMNS, Header
from simcore.base.parsing.lines import COMMENT, DECORATION, WORD, spaced, unquoted
from simcore.base.parsing.spelling import MISSING
from simcore.errors import InputError


class Word(NamedTuple):
    start: int
    end: int
    text: str

    def meets(self, other: "Word") -> bool:
        return self.start < other.end and other.start < self.end


class Columns:
    """Of a table with these `lines` of cells. `rule` is the line just below the header."""

    def __init__(self, header: Header, rule: str, columns: list[str], lines: list[str]) -> None:
        schema = self.schema = header.schema
        self.columns, self.lines = columns, lines
        self.texts = [schema.is_text(column) or column in FREE_COLUMNS for column in columns]
        self.headings = self._words(header.text.partition(" #")[0])
        if DECORATION.match(rule) and len(dashes := self._words(rule)) == len(self.headings):
            self.headings = dashes  # they show each column's whole width
        if len(self.headings) < len(columns):  # row numbers stand to the left of the headings
            self.headings.insert(0, Word(0, 1, ""))

    def cells(self, line: str, in_order: list[str]) -> list[str]:
        """`in_order` is how the line reads if no cell but the last ones is empty."""
        if len(in_order) == len(self.columns) and "  " not in spaced(line) and "#" not in line:
            return in_order
        words = self._words(line)
        placed, short = self._placed(words), len(words) < len(self.columns)
        texts = [unquoted(word.text) for word in words]
        if placed is not None and placed[: len(texts)] == texts:
            return texts
        if placed and "  " in spaced(line) and self._all_line_up:
            joined = any(cell and cell not in texts for cell in placed)
            if not self._allowed(texts) or (
                not joined and self._has_hole(words) and self._allowed(placed)
            ):
                return placed
            if joined and self._allowed(placed) and self._has_required(placed):
                raise InputError("it is unclear where its text ends; put that in quotes")
        if short and (self._has_hole(words) or self._singly_spaced(line)):
            raise InputError(
                f"{len(words)} cells for {len(self.columns)} columns, and their places do not "
                "show which is empty; write - in each empty cell"
            )
        return texts

    def _allowed(self, cells: list[str]) -> bool:
        return len(cells) <= len(self.columns) and all(
            cell.lower() in ("", *MISSING) or self.schema.allows(column, cell.replace(",", "."))
            for column, cell in zip(self.columns, cells, strict=False)
            if column in self.schema.keys
        )

    def _has_required(self, cells: list[str]) -> bool:
        return all(cells[i] for i, key in enumerate(self.columns) if key in self.schema.required)

    def _words(self, line: str) -> list[Word]:
        words: list[Word] = []
        for match in WORD.finditer(spaced(line)):
            column = self.columns[len(words)] if len(words) < len(self.columns) else ""
            if COMMENT.match(match[0]) and not self.schema.is_text(column):
                break
            words.append(Word(*match.span(), match[0]))
        return words

    def _placed(self, words: list[Word]) -> list[str] | None:
        """The cells, if every word stands under one heading, or is part of a text that does."""
        cells, column, end = [""] * len(self.headings), -1, -2
        leading: list[str] = []  # of a text that is set to the right
        for word in words:
            under = [i for i, heading in enumerate(self.headings) if heading.meets(word)]
            close, end = word.start == end + 1, word.end
            if close and not leading and self.texts[column] and under in ([], [column]):
                cells[column] += f" {word.text}"
            elif leading and not close:
                return None
            elif not under:
                leading.append(word.text)
            elif len(under) == 1 and under[0] > column and (self.texts[under[0]] or not leading):
                cells[column := under[0]], leading = unquoted(" ".join([*leading, word.text])), []
            else:
                return None
        return None if leading else cells

    @cached_property
    def _all_line_up(self) -> bool:
        return all(self._placed(self._words(line)) for line in self.lines)

    @cached_property
    def _full_row(self) -> list[Word]:
        return next((r for r in map(self._words, self.lines) if len(r) == len(self.columns)), [])

    def _has_hole(self, words: list[Word]) -> bool:
        """Whether a gap in the row could hold a heading, or a cell of a full row."""
        ends = [-1, *(word.end for word in words)]
        return any(
            end < other.start and other.end < word.start
            for end, word in zip(ends, words, strict=False)
            for other in self.headings + self._full_row
        )

    def _singly_spaced(self, line: str) -> bool:
        """As a CSV writer leaves an empty cell, if its separator is a space."""
        shape = WORD.sub("x", line.replace("\t", " "))
        return shape.count(" ") + 1 == len(self.columns) and "" in shape.rstrip().split(" ")
