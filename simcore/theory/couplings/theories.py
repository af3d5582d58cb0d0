"""From a table of couplings to checked theories, one or many."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.errors import InputError
from simcore.theory.couplings import screen
from simcore.theory.couplings.checked import (
    CheckedRows,
    Needed,
    checked_rows,
    mixed_units,
    notes_on_columns,
)
from simcore.theory.couplings.plasma import track_of
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.epochs import Epoch, Theory, Track


@dataclass(frozen=True)
class CheckedTheory:
    theory: Theory
    cautions: tuple[Caution, ...]
    table: CouplingsTable
    positions: NDArray  # of each epoch's row in the table

    def where(self, T: float, quantity: str = "y") -> str:
        """The place of the nearest row."""
        nearest = np.argmin(np.abs(self.table.given["T"][self.positions] - T))
        return self.table.where(self.positions[nearest], quantity)


class CheckedTheories(NamedTuple):
    """The first four have an entry for each theory that has passed."""

    passed: NDArray  # its index among those that were asked for
    rows: Track  # [theory, row], rising in T. A short theory repeats its last row
    positions: NDArray  # of those rows in the table
    cautions: list[tuple[Caution, ...]]
    refused: dict[int, InputError]


def checked_theory(
    table: CouplingsTable,
    T_min: float | None = None,
    T_max: float | None = None,
    needed: Needed | None = None,
) -> CheckedTheory:
    """Raises an `InputError` that names the row and the cause."""
    found = checked_theories(table, [np.arange(table.frame.rows.size)], T_min, T_max, needed)
    if found.refused:
        raise found.refused[0]
    theory = Theory(tuple(map(Epoch, *(column[0].tolist() for column in found.rows))))
    return CheckedTheory(theory, found.cautions[0], table, found.positions[0])


def checked_theories(
    table: CouplingsTable,
    groups: Sequence[NDArray],
    T_min: float | None = None,
    T_max: float | None = None,
    needed: Needed | None = None,
) -> CheckedTheories:
    """Each group has the positions of one theory's rows, in their order in the table."""
    if not table.has_couplings:
        raise InputError(
            f"{table.frame.name} gives v, and no couplings that a lattice could simulate. The "
            "atlas answers it: use `simcore rate`, or leave out `lattices`"
        )
    found, refused = dict(_plain(table, groups)), {}
    for index, group in enumerate(groups):
        if index not in found:
            try:
                own = checked_rows(table.only(group), T_min or 0, T_max or inf, needed)
                found[index] = own._replace(positions=group[own.positions])
            except InputError as error:
                refused[index] = error.with_traceback(None)
    passed = sorted(found)
    positions = _padded([found[index].positions for index in passed])
    cautions = [found[index].cautions for index in passed]
    rows = track_of(table, positions)
    return CheckedTheories(np.array(passed, int), rows, positions, cautions, refused)


def _plain(table: CouplingsTable, groups: Sequence[NDArray]) -> Iterator[tuple[int, CheckedRows]]:
    """Those that pass the screen, which takes all that have one length together."""
    chosen, sizes = np.concatenate(groups), np.array(list(map(len, groups)))
    part = table.only(chosen).without_blank_columns()
    T, suspect = part.given["T"], screen.suspect_rows(part)
    told = (*mixed_units(part), *notes_on_columns(part))
    for size in np.unique(sizes):
        alike = np.flatnonzero(sizes == size)
        rows = (sizes.cumsum() - sizes)[alike, None] + np.arange(size)
        rows = np.where(T[rows[:, :1]] > T[rows[:, -1:]], rows[:, ::-1], rows)
        plain = screen.is_plain(part, suspect, rows)
        for index, positions in zip(alike[plain].tolist(), chosen[rows[plain]], strict=True):
            yield index, CheckedRows(positions, told)


def _padded(rows: list[NDArray]) -> NDArray:
    padded = np.empty((len(rows), max(map(len, rows), default=2)), int)
    for line, own in zip(padded, rows, strict=True):
        line[: own.size], line[own.size :] = own, own[-1]
    return padded


def x_errors(table: CouplingsTable, positions: NDArray) -> NDArray | None:
    """T and the column x_err in these rows, if the table has that."""
    if "x_err" not in table.given:
        return None
    return np.array([table.given[name][positions] for name in ("T", "x_err")])
