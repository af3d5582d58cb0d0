"""From the rows of one theory to a `Theory`, or to the reason why they are none.

Only rows in use are judged: those from T_min to T_max, and the next on either side if an end lies
between rows. The others are kept up to the first that has failed. So are the rows in use that the
caller does not need.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.errors import InputError
from simcore.theory import standard_model
from simcore.theory.couplings import cautions, several, smoothness
from simcore.theory.couplings.failures import Failure, placeholders, unusable
from simcore.theory.couplings.headings import IN_GEV, RULES, in_gev
from simcore.theory.couplings.smoothness import QUANTITIES, Flaw
from simcore.theory.couplings.table import PLASMA, CouplingsTable, listed
from simcore.theory.epochs import Epoch, Theory

SAME_T, SAME_VALUE = 1e-9, 1e-5  # relative differences between rows that repeat each other
SAME_FORM = 0.25  # the share of the tolerance by which x and lambda3/g3sq, say, may differ
USUAL_T = (10, 1e4)  # in GeV
USUAL_G3SQ_OVER_T = (0.2, 0.8)
MOST_FLAWS = 5

# From T, x and y of the sound rows, the range of T in which no row may have failed.
Needed = Callable[[NDArray, NDArray, NDArray], tuple[float, float]]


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


class _Rows:
    """Positions in a table, rising in T, and which of them are in use."""

    def __init__(self, table: CouplingsTable, positions: NDArray, low: float, high: float) -> None:
        self.table, self.positions, self.low, self.high = table, positions, low, high
        self.T = table.given["T"][positions]
        self.u = -(self.T**-2)
        self.values = np.array([table.values(quantity)[positions] for quantity in QUANTITIES])
        self.first = max(int(self.T.searchsorted(low, "right")) - 1, 0)
        self.last = min(int(self.T.searchsorted(high, "left")), positions.size - 1)

    def in_use(self, row: int) -> bool:
        return self.first <= row <= self.last

    def only(self, chosen: NDArray | slice) -> "_Rows":
        return _Rows(self.table, self.positions[chosen], self.low, self.high)

    def without(self, failures: Iterable[Failure]) -> "_Rows":
        """Cut off at the failures on either side of the rows in use. One among them is refused."""
        if not (failures := list(failures)):
            return self
        rows = {position: row for row, position in enumerate(self.positions.tolist())}
        start, end = 0, self.positions.size
        for position, quantity, cause in failures:
            if (row := rows.get(position)) is None:
                continue
            if self.in_use(row):
                raise InputError(f"{self.table.where(position, quantity)}: {cause}")
            if row < self.first:
                start = max(start, row + 1)
            else:
                end = min(end, row)
        return self.only(slice(start, end))

    def without_spare(
        self, failures: list[Failure], needed: Needed | None, told: list[Caution]
    ) -> "_Rows":
        """As `without`, but failures beyond what is `needed` are only `told`."""
        if not (failures and needed):
            return self.without(failures)
        failed = np.isin(self.positions, [failure.position for failure in failures])
        low, high = needed(self.T[~failed], *self.values[1:, ~failed])
        narrow = _Rows(self.table, self.positions, max(low, self.low), min(high, self.high))
        kept = (narrow if narrow.low < narrow.high else self).without(failures).positions
        if spare := list(filter(self.in_use, np.flatnonzero(failed).tolist())):
            told.append(cautions.LEFT_OUT(rows=listed(sorted(map(self.number, spare)))))
        return _Rows(self.table, kept, self.low, self.high)

    def number(self, row: int) -> int:
        """As the file counts it."""
        return int(self.table.frame.rows[self.positions[row]])


def checked_theory(
    table: CouplingsTable,
    T_min: float | None = None,
    T_max: float | None = None,
    needed: Needed | None = None,
) -> CheckedTheory:
    """Raises an `InputError` that names the row and the cause."""
    low, high = T_min or 0, T_max or inf
    if "v" in table.given:
        raise InputError(
            f"{table.frame.name} gives v, and no couplings that a lattice could simulate. The "
            "atlas answers it: use `simcore rate`, or leave out `lattices`"
        )
    table = _with_temperatures(table.without_blanks(), low, high)
    T = table.given["T"]
    told = list(doubts_on_units(table))
    turn = several.turning_row(T)
    several.check_labels(table, turned=turn is not None)
    rows = _each_once(_Rows(table, np.argsort(T, kind="stable"), low, high))
    rows = rows.without_spare(list(unusable(table)), needed, told)
    marks = list(placeholders(table, rows.positions, rows.u, rows.values))
    rows = rows.without_spare(marks, needed, told)
    if rows.T.size < 2:
        raise InputError(f"{table.frame.name}: the table needs two temperatures or more")
    _compare_forms(rows)
    told += _shape(rows, turned=turn is not None)
    told += _sizes(rows)
    if turn is not None:
        told.append(cautions.MERGED(row=table.frame.rows[turn]))
    if unread := table.unread:
        told.append(cautions.UNREAD(columns=", ".join(unread)))
    lacking = [column for column in PLASMA if column not in table.given]
    told += [cautions.BORROWED(column=column) for column in lacking]
    return CheckedTheory(_theory(rows), tuple(told), table, rows.positions)


def _with_temperatures(table: CouplingsTable, low: float, high: float) -> CouplingsTable:
    """A row without a positive T is in use if the gap between its neighbours is."""
    T = table.given["T"]
    if (good := T > 0).all():
        return table
    known = T[good]
    falling = known.size > 1 and known[0] > known[-1]
    bounds = [inf, *known, 0] if falling else [0, *known, inf]
    for position, quantity, cause in unusable(table):
        if quantity == "T":
            before = np.count_nonzero(good[:position])
            colder, hotter = sorted(bounds[before : before + 2])
            if colder < high and hotter > low:
                raise InputError(f"{table.where(position, 'T')}: {cause}")
    return table.only(good)


def doubts_on_units(table: CouplingsTable) -> Iterator[Caution]:
    """Far below the weak scale the Standard Model's Hubble rate cannot be meant."""
    low, high = table.given["T"].min(), table.given["T"].max()
    if not table.sources["T"].unit and (high < USUAL_T[0] or low > USUAL_T[1]):
        likely = "TeV" if high < USUAL_T[0] else "MeV"
        caution = cautions.ODD_TEMPERATURES(low=low, high=high, likely=likely)
        if high < USUAL_T[0] and "H_over_T" not in table.given:
            raise InputError(f"{table.column('T')}: {caution}")
        yield caution
    dimensionful = {q: own for q, own in table.sources.items() if "power" in RULES[q]}
    other = [own.heading for q, own in dimensionful.items() if in_gev(q, own.unit) != 1]
    bare = [own.heading or q for q, own in dimensionful.items() if not own.unit]
    if other and bare:
        yield cautions.MIXED_UNITS(columns=", ".join(bare), other=other[0])


def _each_once(rows: _Rows) -> _Rows:
    """Rows at one temperature must agree."""
    table, T = rows.table, rows.T
    repeats = np.flatnonzero(np.diff(T) <= SAME_T * T[1:]) + 1
    if not repeats.size:
        return rows
    single, failures = rows.only(np.delete(np.arange(T.size), repeats)), []
    columns = np.array([values[rows.positions] for values in table.given.values()])
    same = np.isclose(columns[:, repeats], columns[:, repeats - 1], SAME_VALUE, 0, equal_nan=True)
    for row in repeats[~same.all(axis=0)]:
        kept = int(single.T.searchsorted(T[row], "right")) - 1
        cause = f"T = {T[row]:g} is repeated from row {rows.number(row - 1)}, with other couplings"
        if single.in_use(kept):
            raise several.disagreement(table, cause, rows.positions[row], "T")
        failures.append(Failure(int(single.positions[kept]), "T", cause))
    return single.without(failures)


def _compare_forms(rows: _Rows) -> None:
    """Where the table gives a coupling both as a ratio and in GeV."""
    table, used = rows.table, slice(rows.first, rows.last + 1)
    for line, quantity in enumerate(QUANTITIES):
        if quantity in table.given and quantity in table.derived:
            given, derived = rows.values[line], table.derived[quantity][rows.positions]
            apart = np.abs(given - derived) > SAME_FORM * smoothness.tolerance(rows.values)[line]
            for row in rows.first + np.flatnonzero(apart[used]):
                other = table.sources[IN_GEV[quantity]].heading
                raise InputError(
                    f"{table.where(rows.positions[row], quantity)}: it is {given[row]:g}, but "
                    f"{other} gives {derived[row]:g}. Name the one to read, as in "
                    f"`columns: {{{IN_GEV[quantity]}: {other}}}`"
                )


def _shape(rows: _Rows, turned: bool) -> list[Caution]:
    """A rough curve is refused if scans were merged into it, or a column explains it."""
    table, u, values = rows.table, rows.u, rows.values
    if smoothness.is_straight(u, values):
        return []

    def used(flaws: list[Flaw]) -> list[Flaw]:
        return [flaw for flaw in flaws if rows.in_use(flaw.row)]

    spikes = used(smoothness.spikes(u, values))
    jumps = [flaw for flaw in used(smoothness.jumps(u, values)) if flaw.row > rows.first]
    fine = used(smoothness.zigzags(u, values, smoothness.FINE))
    if turned:
        for quantity, row in fine + spikes + jumps:
            cause = f"{quantity} is off the curve of the rows next to it in T"
            raise several.disagreement(table, cause, rows.positions[row], quantity)
    for heading in several.labels(table) if fine or jumps else ():
        column = table.frame.cells[heading][rows.positions]
        if all(column[row] != column[row - 1] for _, row in jumps or fine[:1]):
            raise several.several(table, [heading])
    told = []
    zigzags = [] if spikes else used(smoothness.zigzags(u, values))[:1]
    for kind, flaws in (
        (cautions.SPIKE, spikes),
        (cautions.JUMP, jumps),
        (cautions.ZIGZAG, zigzags),
    ):
        for quantity, row in flaws:
            place = {"row": rows.number(row), "before": rows.number(row - 1), "T": rows.T[row]}
            value = values[QUANTITIES.index(quantity), row]
            told.append(kind(quantity=quantity, value=value, **place))
    return told[:MOST_FLAWS]


def _sizes(rows: _Rows) -> Iterator[Caution]:
    coupling, _, y = rows.values
    least, most = USUAL_G3SQ_OVER_T
    odd = np.flatnonzero((coupling < least) | (coupling > most)).tolist()
    for row in [row for row in odd if rows.in_use(row)][:1]:
        yield cautions.ODD_COUPLING(row=rows.number(row), value=coupling[row])
    if y[-1] < y[0] and y[rows.last] < y[rows.first]:
        yield cautions.FALLING(cold=y[rows.first], hot=y[rows.last])


def _theory(rows: _Rows) -> Theory:
    given, T = rows.table.given, rows.T.tolist()
    coupling, x, y = rows.values.tolist()
    if "sigma_over_T" in given:
        sigma = given["sigma_over_T"][rows.positions].tolist()
    else:
        sigma = standard_model.sigma_over_T(np.array(coupling))
    if "H_over_T" in given:
        hubble = given["H_over_T"][rows.positions].tolist()
    else:
        hubble = map(standard_model.H_over_T, T)
    return Theory(tuple(map(Epoch, T, coupling, x, y, sigma, hubble)))
