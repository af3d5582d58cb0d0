"""Where couplings leave the smooth curve that their neighbours trace.

All is judged against u = −1/T², in which y is a straight line at high temperature. A row's bend is
the second divided difference through it and its two neighbours. A kink, or a peak that a few rows
resolve, bends its neighbours about as much as itself. A wrong row does not.

`values` has a line for each of g₃²/T, x and y, and a column for each row, rising in T.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

QUANTITIES = ("g3sq_over_T", "x", "y")
# Departures below ABSOLUTE + RELATIVE |value| pass: 0.02 in y is 0.5 GeV in the Standard Model.
ABSOLUTE, RELATIVE = np.array([[0], [0], [0.02]]), np.array([[0.02], [0.03], [0.01]])
FINE = 0.1  # the share of that which tells interleaved theories apart
COARSE, TURNS = 5, 3
CONTRAST = 10  # of a bend to its neighbours'
FEWEST_ROWS = 4


class Flaw(NamedTuple):
    quantity: str
    row: int


def tolerance(values: NDArray) -> NDArray:
    return ABSOLUTE + RELATIVE * np.abs(values)


def departures(u: NDArray, values: NDArray) -> NDArray:
    """Of each inner row from the line through its neighbours."""
    share = (u[1:-1] - u[:-2]) / (u[2:] - u[:-2])
    return values[:, 1:-1] - (1 - share) * values[:, :-2] - share * values[:, 2:]


def is_straight(u: NDArray, values: NDArray) -> bool:
    """From row to row, so that nothing else here would find a flaw of any size."""
    return bool(np.all(np.abs(departures(u, values)) <= FINE * tolerance(values[:, 1:-1])))


def _bend(u: NDArray, values: NDArray, a: NDArray, b: NDArray, c: NDArray) -> NDArray:
    before = (values[:, b] - values[:, a]) / (u[b] - u[a])
    after = (values[:, c] - values[:, b]) / (u[c] - u[b])
    return np.abs((after - before) / (u[c] - u[a]))


def _flaws(found: NDArray, rows: NDArray) -> list[Flaw]:
    return [Flaw(QUANTITIES[line], int(rows[i])) for i, line in np.argwhere(found.T)]


def spikes(u: NDArray, values: NDArray) -> list[Flaw]:
    """Rows without which the curve would be far smoother."""
    if u.size < FEWEST_ROWS:
        return []
    row, around = np.arange(1, u.size - 1), np.zeros((len(values), u.size - 2))
    left, right = row[1:], row[:-1]
    around[:, 1:] = _bend(u, values, left - 2, left - 1, left + 1)
    around[:, :-1] = np.maximum(around[:, :-1], _bend(u, values, right - 1, right + 1, right + 2))
    off = departures(u, values)
    large = np.abs(off) > tolerance(values[:, 1:-1] - off)
    inner = _flaws(large & (_bend(u, values, row - 1, row, row + 1) > CONTRAST * around), row)
    return (
        inner + _at_end(u, values, np.arange(u.size)) + _at_end(u, values, np.arange(u.size)[::-1])
    )


def _at_end(u: NDArray, values: NDArray, rows: NDArray) -> list[Flaw]:
    """The first of `rows` has neighbours on one side only, so it must also double their slope,
    or reverse it."""
    end, near, far, farther = (rows[i : i + 1] for i in range(FEWEST_ROWS))
    step = (values[:, near] - values[:, far]) / (u[near] - u[far]) * (u[end] - u[near])
    off = np.abs(values[:, end] - values[:, near] - step)
    large = off > np.maximum(tolerance(values[:, near]), np.abs(step))
    sharp = _bend(u, values, end, near, far) > CONTRAST * _bend(u, values, near, far, farther)
    return _flaws(large & sharp, end)


def jumps(u: NDArray, values: NDArray) -> list[Flaw]:
    """Rows that follow a step, with much the same slope on either side of it."""
    if u.size < FEWEST_ROWS:
        return []
    slope = np.diff(values) / np.diff(u)
    before, own, after = slope[:, :-2], slope[:, 1:-1], slope[:, 2:]
    excess = np.maximum(own - np.maximum(before, after), np.minimum(before, after) - own)
    change = np.pad(np.abs(np.diff(slope)), ((0, 0), (1, 1)), constant_values=np.inf)
    outer = np.minimum(change[:, :-3], change[:, 3:])
    large = excess * np.diff(u)[1:-1] > 2 * tolerance(values[:, 1:-2]) + _last_digit(values)
    calm = np.maximum(outer, np.abs(after - before))
    return _flaws(large & (excess > CONTRAST * calm), np.arange(2, u.size - 1))


def zigzags(u: NDArray, values: NDArray, share: float = 1) -> list[Flaw]:
    """Rows from which on the departures change their sign `TURNS` times running, each above this
    `share` of the tolerance. In a table too short for that, they must be coarse."""
    if (turns := min(TURNS, u.size - 3)) < 1:
        return []
    if turns < TURNS:
        share = COARSE
    off = departures(u, values)
    least = np.maximum(share * tolerance(values[:, 1:-1]), _last_digit(values))
    signs = np.where(np.abs(off) > least, np.sign(off), 0)
    flips = signs[:, 1:] * signs[:, :-1] < 0
    running = np.lib.stride_tricks.sliding_window_view(flips, turns, axis=1).all(axis=2)
    return _flaws(np.asarray(running), np.arange(2, u.size))


def _last_digit(values: NDArray) -> NDArray:
    """What rounding alone can do to a line that was typed with few decimals."""
    digit = np.zeros((len(values), 1))
    for decimals in (4, 3, 2):
        digit[np.all(values == values.round(decimals), axis=1)] = 1.01 * 10.0**-decimals
    return digit
