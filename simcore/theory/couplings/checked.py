"""From the rows of one theory to those that can be used, or to the reason why none can.

Only rows in use are judged: those from T_min to T_max, and the next on either side if an end lies
between rows. The others are kept up to the first that has failed. So are the rows in use that the
caller does not need.
"""

from collections.abc import Callable, Iterable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.errors import InputError
from simcore.theory.couplings import cautions, several, smoothness
from simcore.theory.couplings.failures import Failure, placeholders, unusable
from simcore.theory.couplings.headings import IN_GEV, RULES, in_gev
from simcore.theory.couplings.smoothness import QUANTITIES, Flaw
from simcore.theory.couplings.table import PLASMA, CouplingsTable, listed

SAME_T, SAME_VALUE = 1e-9, 1e-5  # relative differences between rows that repeat each other
SAME_FORM = 0.25  # the share of the tolerance by which x and lambda3/g3sq, say, may differ
USUAL_T = (10, 1e4)  # in GeV
USUAL_G3SQ_OVER_T = (0.2, 0.8)
MOST_FLAWS = 5

# From T, x and y of the sound rows, the range of T in which no row may have failed.
Needed = Callable[[NDArray, NDArray, NDArray], tuple[float, float]]


class CheckedRows(NamedTuple):
    positions: NDArray  # in the table, rising in T
    cautions: tuple[Caution, ...]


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


def checked_rows(
    whole: CouplingsTable, low: float = 0, high: float = inf, needed: Needed | None = None
) -> CheckedRows:
    """From T = `low` to `high`. Raises an `InputError` that names the row and the cause."""
    table = _with_temperatures(whole.without_blanks(), low, high)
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
    positions = np.searchsorted(whole.frame.rows, table.frame.rows[rows.positions])
    return CheckedRows(positions, (*told, *notes_on_columns(table)))


def notes_on_columns(table: CouplingsTable) -> Iterator[Caution]:
    if unread := table.unread:
        yield cautions.UNREAD(columns=", ".join(unread))
    yield from (cautions.BORROWED(column=name) for name in PLASMA if name not in table.given)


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
    if has_odd_temperatures(table, low, high):
        likely = "TeV" if high < USUAL_T[0] else "MeV"
        caution = cautions.ODD_TEMPERATURES(low=low, high=high, likely=likely)
        if high < USUAL_T[0] and "H_over_T" not in table.given:
            raise InputError(f"{table.column('T')}: {caution}")
        yield caution
    yield from mixed_units(table)


def has_odd_temperatures(table: CouplingsTable, low: NDArray, high: NDArray) -> NDArray:
    return ((high < USUAL_T[0]) | (low > USUAL_T[1])) & (not table.sources["T"].unit)


def mixed_units(table: CouplingsTable) -> Iterator[Caution]:
    dimensionful = {q: own for q, own in table.sources.items() if "power" in RULES[q]}
    other = [own.heading for q, own in dimensionful.items() if in_gev(q, own.unit) != 1]
    bare = [own.heading or q for q, own in dimensionful.items() if not own.unit]
    if other and bare:
        yield cautions.MIXED_UNITS(columns=", ".join(bare), other=other[0])


def is_repeated(T: NDArray) -> NDArray:
    """For each row but the first, of temperatures that rise."""
    return np.diff(T) <= SAME_T * T[..., 1:]


def _each_once(rows: _Rows) -> _Rows:
    """Rows at one temperature must agree."""
    table, T = rows.table, rows.T
    repeats = np.flatnonzero(is_repeated(T)) + 1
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


def forms_apart(table: CouplingsTable, positions: NDArray) -> Iterator[tuple[str, NDArray]]:
    """For each coupling that is given both as a ratio and in GeV, the rows where those differ."""
    for line, quantity in enumerate(QUANTITIES):
        if quantity in table.given and quantity in table.derived:
            given, derived = table.given[quantity][positions], table.derived[quantity][positions]
            allowed = SAME_FORM * smoothness.tolerance(given[..., None, :])[..., line, :]
            yield quantity, np.abs(given - derived) > allowed


def _compare_forms(rows: _Rows) -> None:
    table, used = rows.table, rows.positions[rows.first : rows.last + 1]
    for quantity, apart in forms_apart(table, used):
        for position in used[apart]:
            other = table.sources[IN_GEV[quantity]].heading
            raise InputError(
                f"{table.where(position, quantity)}: it is {table.given[quantity][position]:g}, "
                f"but {other} gives {table.derived[quantity][position]:g}. Name the one to read, "
                f"as in `columns: {{{IN_GEV[quantity]}: {other}}}`"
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


def is_odd_coupling(g3sq_over_T: NDArray) -> NDArray:
    return (g3sq_over_T < USUAL_G3SQ_OVER_T[0]) | (g3sq_over_T > USUAL_G3SQ_OVER_T[1])


def _sizes(rows: _Rows) -> Iterator[Caution]:
    coupling, _, y = rows.values
    odd = np.flatnonzero(is_odd_coupling(coupling)).tolist()
    for row in [row for row in odd if rows.in_use(row)][:1]:
        yield cautions.ODD_COUPLING(row=rows.number(row), value=coupling[row])
    if y[-1] < y[0] and y[rows.last] < y[rows.first]:
        yield cautions.FALLING(cold=y[rows.first], hot=y[rows.last])
