"""Rows in which a code failed: those without a usable number, and those with a placeholder."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.theory.couplings.headings import RULES
from simcore.theory.couplings.smoothness import QUANTITIES, tolerance
from simcore.theory.couplings.table import OPTIONAL, CouplingsTable

NINES = [sign * (10.0**digits - 1) for digits in range(2, 10) for sign in (1, -1)]
PLACEHOLDERS = [0, 1, -1, *NINES]
HUGE = 1e15
TYPED_DECIMALS = 3  # in a column with no more, a round number is no surprise
SMALLEST_G3SQ_OVER_T = 0.01  # below it, g3sq cannot have been in GeV
SCALE_RANGE = (0.002, 500)  # of mu3/T; a mistaken unit is a factor 1000
SAME_Z = 0.01
CURE = "correct or delete the row, or leave it out with T_min or T_max"


class Failure(NamedTuple):
    position: int
    quantity: str
    cause: str


def unusable(table: CouplingsTable) -> Iterator[Failure]:
    """Given values come before those that are derived from them."""
    yield from _beyond_limits(table, table.given)
    yield from _in_another_unit(table)
    yield from _beyond_limits(table, table.derived)
    yield from _unbounded(table)
    yield from _with_two_z(table)


def is_within_limits(quantity: str, values: NDArray) -> NDArray:
    rule = RULES[quantity]
    least, most = rule.get("minimum", -np.inf), rule.get("maximum", np.inf)
    return (values >= least) & (values <= most) & (values > rule.get("exclusiveMinimum", -np.inf))


def _beyond_limits(table: CouplingsTable, columns: dict[str, NDArray]) -> Iterator[Failure]:
    for quantity, values in columns.items():
        if not (good := is_within_limits(quantity, values)).all():
            for position in np.flatnonzero(~good).tolist():
                yield Failure(position, quantity, _cause(table, position, quantity, values))


def _unbounded(table: CouplingsTable) -> Iterator[Failure]:
    if "x" in table.given or "x" in table.derived:
        x = table.values("x")
        cure = CURE if "v" in table.given else f"give the column c6 of (phi^+ phi)^3, or {CURE}"
        for position in np.flatnonzero((x <= 0) & (table.given.get("c6", 0) <= 0)).tolist():
            cause = f"x = {x[position]:g} is not above 0, so the potential has no minimum; {cure}"
            yield Failure(position, "x", cause)


def _with_two_z(table: CouplingsTable) -> Iterator[Failure]:
    """A constant z is the user's choice, whatever g3psq says."""
    if "z" in table.given and "z" in table.derived and table.sources["z"].heading:
        given, derived = table.given["z"], table.derived["z"]
        for position in np.flatnonzero(abs(given - derived) > SAME_Z).tolist():
            cause = f"it is {given[position]:g}, but g3psq gives {derived[position]:g}"
            yield Failure(position, "z", f"{cause}. To read that, give `columns: {{g3psq: g3psq}}`")


def _in_another_unit(table: CouplingsTable) -> Iterator[Failure]:
    if "g3sq" in table.given:
        ratio = table.derived["g3sq_over_T"]
        for position in np.flatnonzero(ratio < SMALLEST_G3SQ_OVER_T).tolist():
            cause = f"g3sq/T is {ratio[position]:.2g}, and should be near 0.4. Is g3sq in GeV?"
            yield Failure(position, "g3sq", cause)
    if "mu3" in table.given:
        scale, T = table.given["mu3"], table.given["T"]
        far = (scale < SCALE_RANGE[0] * T) | (scale > SCALE_RANGE[1] * T)
        for position in np.flatnonzero(far).tolist():
            cause = f"{scale[position]:g} is far from T = {T[position]:g}. Is mu3 in GeV?"
            yield Failure(position, "mu3", cause)


def _cause(table: CouplingsTable, position: int, quantity: str, values: NDArray) -> str:
    value, rule = values[position], RULES[quantity]
    if quantity in table.given and np.isnan(value):
        if quantity in OPTIONAL and table.is_blank(position, quantity):
            return "give it in every row, or in none"
        if text := table.text(position, quantity):
            return f"{text!r} is not a finite number; {CURE}"
        return f"a value is required; {CURE}"
    is_constant = quantity in table.given and not table.sources[quantity].columns
    cure = "give another value under `columns`" if is_constant else CURE
    named = f"{value:g}" if quantity in table.given else f"{quantity} = {value:g}"
    if value > rule.get("maximum", np.inf):
        return (
            f"{named} is greater than the maximum of {rule['maximum']}; check the units, or {cure}"
        )
    if quantity == "c6":
        return f"{named} is less than 0, so the potential has no minimum; `c6=0` leaves it out"
    least = rule.get("minimum", 0)
    bound = f"less than {least}" if value < least else "not above 0"
    return f"{named} is {bound}; {cure}"


def may_be_placeholder(written: NDArray) -> NDArray:
    return np.isin(written, PLACEHOLDERS) | (abs(written) >= HUGE)


def placeholders(
    table: CouplingsTable, rows: NDArray, u: NDArray, values: NDArray
) -> Iterator[Failure]:
    """Such as 0 or −999, where the other rows lead elsewhere. `rows` are positions in the table,
    rising in T, and `u` and `values` belong to them, as in `smoothness`."""
    for line, quantity in enumerate(QUANTITIES):
        written = table.given[table.origin(quantity)][rows]
        suspect = may_be_placeholder(written)
        if not suspect.any() or (others := np.flatnonzero(~suspect)).size < 2:
            continue
        typed = np.all(written[others] == written[others].round(TYPED_DECIMALS))
        for row in np.flatnonzero(suspect):
            if typed and abs(written[row]) <= 1:
                continue
            after = np.clip(np.searchsorted(others, row), 1, others.size - 1)
            a, b = others[after - 1], others[after]
            step = values[line, b] - values[line, a]
            expected = values[line, a] + step * (u[row] - u[a]) / (u[b] - u[a])
            allowed = tolerance(values[:, [a]])[line, 0] + abs(step) / 2
            twice = np.count_nonzero(written[max(row - 1, 0) : row + 2] == written[row]) > 1
            if twice or abs(values[line, row] - expected) > allowed:
                cause = (
                    f"{written[row]:g} looks like the mark of a failed calculation, as the other "
                    f"rows lead to {quantity} = {expected:.3g}; {CURE}"
                )
                yield Failure(int(rows[row]), quantity, cause)
