"""A table of couplings as numbers, not yet judged. It may hold many theories."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.parsing.frame import Frame, NoHeader, read_frame
from simcore.base.parsing.header import is_free
from simcore.base.parsing.spelling import is_number, number
from simcore.errors import InputError
from simcore.theory.couplings import headings
from simcore.theory.couplings.conversion import from_gev
from simcore.theory.couplings.headings import IN_GEV, Source
from simcore.theory.three_d import STANDARD_MODEL_Z

MOST_LISTED = 6
PLASMA = ("sigma_over_T", "H_over_T")  # the Standard Model's, if a table lacks them
OPTIONAL = (*PLASMA, "z", "c6", "x_err")


@dataclass(frozen=True)
class CouplingsTable:
    frame: Frame
    sources: dict[str, Source]
    given: dict[str, NDArray]  # by quantity, in GeV; NaN where a cell holds no number
    derived: dict[str, NDArray]  # g3sq_over_T, x, y and z, from the columns in GeV
    others: tuple[str, ...]  # the headings that give no quantity, and have chosen no rows
    units: dict[str, str]  # by heading, from a row of units

    @classmethod
    def read(
        cls,
        source: Any,
        columns: Mapping[str, Any] | None = None,
        where: Mapping[str, Any] | None = None,
        encoding: str | None = None,
    ) -> Self:
        """`source` is a path, a DataFrame, or a mapping of arrays."""
        named = headings.our_names(columns or {})
        frame = _frame(source, named, encoding)
        sources = headings.sources(frame.name, list(frame.cells), named)
        frame, units = _with_row_of_units(frame, sources.get("T") or sources["T_c"])
        sources = {quantity: _with_unit(each, units) for quantity, each in sources.items()}
        used = {column.heading for each in sources.values() for column in each.columns}
        for name, value in (where or {}).items():
            used.add(heading := _heading(frame, str(name), "where"))
            frame = frame.only(_rows_with(frame, heading, value))
        given = {quantity: _values(frame, quantity, each) for quantity, each in sources.items()}
        if "v_over_T" in given:
            sources["v"], given["v"] = sources.pop("v_over_T"), given.pop("v_over_T") * given["T"]
        others = tuple(heading for heading in frame.cells if heading not in used)
        derived = {} if "v" in given or "v_c" in given else from_gev(given)
        return cls(frame, sources, given, derived, others, units)

    @property
    def is_per_row(self) -> bool:
        """Whether each row is a theory, with its T_c and v_c."""
        return "T_c" in self.given

    @property
    def has_couplings(self) -> bool:
        return self.has("y")

    def has(self, quantity: str) -> bool:
        return quantity in self.given or quantity in self.derived

    def only(self, chosen: ArrayLike) -> Self:
        chosen = np.asarray(chosen)
        given = {name: values[chosen] for name, values in self.given.items()}
        derived = {name: values[chosen] for name, values in self.derived.items()}
        return replace(self, frame=self.frame.only(chosen), given=given, derived=derived)

    def without_blanks(self) -> Self:
        """Without an optional column that is empty in every row, and without the empty rows at
        either end that pad it to the length of its neighbours in the file."""
        return self._without_padding().without_blank_columns()

    def _without_padding(self) -> Self:
        T = self.given["T"]
        if not (np.isnan(T[0]) or np.isnan(T[-1])):
            return self
        read = [quantity for quantity, source in self.sources.items() if source.heading]
        filled = [row for row in range(T.size) if not all(self.is_blank(row, q) for q in read)]
        return self.only(np.arange(filled[0], filled[-1] + 1)) if filled else self

    def without_blank_columns(self) -> Self:
        blank = [
            quantity
            for quantity in OPTIONAL
            if quantity in self.given
            and all(self.is_blank(row, quantity) for row in range(self.frame.rows.size))
        ]
        if not blank:
            return self
        return replace(self, given={q: own for q, own in self.given.items() if q not in blank})

    def claiming(self, name: str, key: str) -> tuple[Self, str]:
        """With that column no longer among the `others`, and its heading. `key` asked for it."""
        heading = _heading(self.frame, name, key)
        return replace(self, others=tuple(each for each in self.others if each != heading)), heading

    def split(self, by: str) -> dict[str, Self]:
        """A table for each value of the column `by`, in the order of their first rows."""
        rest, heading = self.claiming(by, "by")
        return {label: rest.only(rows) for label, rows in self.groups(heading).items()}

    def groups(self, heading: str) -> dict[str, NDArray]:
        """The positions of the rows that have each value of a column."""
        return {label: rows for (label,), rows in self.groups_by([heading]).items()}

    def groups_by(self, headings: list[str]) -> dict[tuple[str, ...], NDArray]:
        """The same for each combination of the values of several columns."""
        columns = list(map(self.frame.texts, headings))
        changes = np.any([column[1:] != column[:-1] for column in columns], axis=0)
        starts = np.flatnonzero(np.append(True, changes))
        numbers: dict[tuple[str, ...], int] = {}
        labels = zip(*(column[starts] for column in columns), strict=True)
        of_runs = np.fromiter((numbers.setdefault(own, len(numbers)) for own in labels), int)
        of_rows = np.repeat(of_runs, np.diff(starts, append=changes.size + 1))
        parts = np.split(np.argsort(of_rows, kind="stable"), np.bincount(of_rows).cumsum()[:-1])
        return dict(zip(numbers, parts, strict=True))

    def temperatures(self, heading: str) -> NDArray:
        """Of any column, in GeV."""
        source = _with_unit(headings.column(heading, chosen=True), self.units)
        return _values(self.frame, "T", source)

    def values(self, quantity: str) -> NDArray:
        return self.given[quantity] if quantity in self.given else self.derived[quantity]

    def z(self, positions: NDArray) -> NDArray:
        """From its column, or else from g3psq, or else the Standard Model's."""
        z = np.full(positions.shape, STANDARD_MODEL_Z)
        for columns in (self.derived, self.given):
            if "z" in columns:
                z = np.where(np.isnan(own := columns["z"][positions]), z, own)
        return z

    def origin(self, quantity: str) -> str:
        """The given quantity that it comes from."""
        return quantity if quantity in self.given else IN_GEV[quantity]

    def where(self, position: int, quantity: str) -> str:
        return self.frame.where(position, self._heading_of(quantity))

    def column(self, quantity: str) -> str:
        """Its place, for a message."""
        return f"{self.frame.name}, column {self._heading_of(quantity)}"

    def _heading_of(self, quantity: str) -> str:
        origin = self.origin(quantity)
        columns = self.sources[origin].columns
        return ",".join(str(each.heading) for each in columns) or f"{origin} (a constant)"

    def text(self, position: int, quantity: str) -> str:
        """Of a cell."""
        source = self.sources[quantity]
        cells = [self.frame.text(position, str(each.heading)) for each in source.columns]
        return ",".join(cells) if cells else f"{source.constant:g}"

    def is_blank(self, position: int, quantity: str) -> bool:
        heading = self.sources[quantity].heading
        return heading is not None and self.frame.is_blank(position, heading)

    @property
    def unread(self) -> list[str]:
        """Without notes and row numbers."""
        return [heading for heading in self.others if not is_free(heading.lower())]


def listed(labels: Any) -> str:
    texts = list(map(str, labels))
    more = f" and {len(texts) - MOST_LISTED} more" if len(texts) > MOST_LISTED else ""
    return ", ".join(texts[:MOST_LISTED]) + more


def _frame(source: Any, named: Mapping[str, str], encoding: str | None) -> Frame:
    def recognise(cells: list[str]) -> list[str]:
        words = [cell for cell in cells if not is_number(cell)]
        found = headings.candidates(words, named).values()
        parts = [h for q, theirs in named.items() for h in headings.components(q, theirs, words)]
        return list(dict.fromkeys([own[0] for own in found if own] + parts))

    def as_text(cells: list[str]) -> list[str]:
        """With one row a theory, every cell is written out again."""
        return cells if "T_c" in headings.candidates(cells, named) else []

    if isinstance(source, str | PathLike):
        try:
            return read_frame(Path(source).expanduser(), recognise, encoding, as_text)
        except NoHeader:
            raise InputError(
                f"{source}: no header row with the columns T, g3sq_over_T, x and y, or T, g3sq, "
                "lambda3, m3sq and mu3, or T and v, or T_c and v_c. Add a line above the "
                "numbers that names the columns. If it has one with other names, say so with "
                "`columns`"
            ) from None
    if not hasattr(source, "items"):
        raise InputError(
            f"the couplings must be a path or a DataFrame, not {type(source).__name__}"
        )
    if hasattr(source, "reset_index") and any(source.index.names):
        source = source.reset_index(drop=set(source.index.names) <= set(source.columns))
    return Frame.of("the table", source)


def _with_row_of_units(frame: Frame, T: Source) -> tuple[Frame, dict[str, str]]:
    """Some programs write the units in a row of their own, below the header."""
    units = {heading: headings.plain_unit(frame.text(0, heading)) for heading in frame.cells}
    if not headings.ENERGY.fullmatch(units[str(T.heading)]) or frame.rows.size < 2:
        return frame, {}
    return frame.only(slice(1, None)), units


def _with_unit(source: Source, units: dict[str, str]) -> Source:
    components = tuple(_with_unit(each, units) for each in source.components)
    unit = units.get(source.heading or "") or source.unit
    return source._replace(unit=unit, components=components)


def _heading(frame: Frame, name: str, key: str) -> str:
    found = headings.matching(name, list(frame.cells))
    if len(found) != 1:
        cause = f"{frame.name} has no one column {name!r}; it has {', '.join(frame.cells)}"
        raise InputError(cause, column=key)
    return found[0]


def _rows_with(frame: Frame, heading: str, value: Any) -> NDArray:
    """By their text; failing that as numbers, so that 2 finds 2.0, or in any case."""
    texts, wanted = frame.texts(heading), str(value)
    chosen = texts == wanted
    if not chosen.any() and is_number(wanted):
        exact = float(number(wanted.replace(",", ".")))
        chosen = np.isclose(frame.numbers(heading), exact, rtol=1e-12, atol=0)
    if not chosen.any():
        chosen = np.array([text.lower() == wanted.lower() for text in texts])
    if not chosen.any():
        there = listed(dict.fromkeys(texts.tolist()))
        cause = f"{frame.name} has no row with {heading} = {wanted}; there are {there}"
        raise InputError(cause, column="where")
    return chosen


def _values(frame: Frame, quantity: str, source: Source) -> NDArray:
    if source.heading is None:
        return np.full(frame.rows.size, source.constant)
    try:
        factor = headings.in_gev(quantity, source.unit)
    except InputError as error:
        raise InputError(f"{frame.name}, column {source.heading}: {error}") from None
    values = frame.numbers(source.heading)
    if factor != 1:  # rounded, so that 0.135 TeV is the very number that 135 GeV is
        values = np.array([float(f"{value:.15g}") for value in (factor * values).tolist()])
    for component in source.components:
        values = np.hypot(values, _values(frame, quantity, component))
    return values


def holds_couplings(path: Path, encoding: str | None = None) -> bool:
    """Whether a file has temperatures and no lattices, whatever it calls its other columns."""
    try:
        names = {headings.name_and_unit(h).name for h in _frame(path, {}, encoding).cells}
    except InputError:
        return False
    return "T" in map(headings.SPELLINGS.get, names) and names.isdisjoint(("n", "beta", "betag"))
