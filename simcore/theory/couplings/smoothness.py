"""Where couplings leave the smooth curve that their neighbours trace.

All is judged against u = −1/T², in which y is a straight line at high temperature. A row's bend is
the second divided difference through it and its two neighbours. A kink, or a peak that a few rows
resolve, bends its neighbours about as much as itself. A wrong row does not.

`values` has a line for each of g₃²/T, x and y, and a column for each row, rising in T. With an
axis for the theories before those, and `u` of the shape [theory, 1, row], many are judged at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

QUANTITIES = ("g3sq_over_T", "x", "y")
# Departures below ABSOLUTE + RELATIVE |value| pass: 0.02 in y is 0.5 GeV in the Standard Model.
ABSOLUTE, RELATIVE = np.array([[0], [1e-4], [0.02]]), np.array([[0.02], [0.03], [0.01]])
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
    share = (u[..., 1:-1] - u[..., :-2]) / (u[..., 2:] - u[..., :-2])
    return values[..., 1:-1] - (1 - share) * values[..., :-2] - share * values[..., 2:]


def is_straight(u: NDArray, values: NDArray) -> NDArray:
    """From row to row, so that nothing else here would find a flaw of any size."""
    small = np.abs(departures(u, values)) <= FINE * tolerance(values[..., 1:-1])
    return small.all(axis=(-2, -1))


def is_smooth(u: NDArray, values: NDArray) -> NDArray:
    """For each of many theories, whether it has no flaw."""
    rough = ~is_straight(u, values)
    if rough.any():
        u, values = u[rough], values[rough]
        found = [*_spikes(u, values), _jumps(u, values), _zigzags(u, values, FINE)]
        found.append(_zigzags(u, values, 1))
        rough[rough] = np.concatenate([each.flawed for each in found], axis=-1).any(axis=(1, 2))
    return ~rough


def spikes(u: NDArray, values: NDArray) -> list[Flaw]:
    """Rows without which the curve would be far smoother."""
    return [flaw for found in _spikes(u, values) for flaw in found.listed()]


def jumps(u: NDArray, values: NDArray) -> list[Flaw]:
    """Rows that follow a step, with much the same slope on either side of it."""
    return _jumps(u, values).listed()


def zigzags(u: NDArray, values: NDArray, share: float = 1) -> list[Flaw]:
    """Rows from which on the departures change their sign `TURNS` times running, each above this
    `share` of the tolerance. In a table too short for that, they must be coarse."""
    return _zigzags(u, values, share).listed()


class _Found(NamedTuple):
    flawed: NDArray  # as `values`, but with a column for each of `rows`
    rows: NDArray

    @classmethod
    def none(cls, values: NDArray) -> "_Found":
        return cls(np.zeros((*values.shape[:-1], 0), bool), np.arange(0))

    def listed(self) -> list[Flaw]:
        return [Flaw(QUANTITIES[line], int(self.rows[i])) for i, line in np.argwhere(self.flawed.T)]


def _slope(u: NDArray, values: NDArray, a: NDArray, b: NDArray) -> NDArray:
    return (values[..., b] - values[..., a]) / (u[..., b] - u[..., a])


def _bend(u: NDArray, values: NDArray, a: NDArray, b: NDArray, c: NDArray) -> NDArray:
    return np.abs((_slope(u, values, b, c) - _slope(u, values, a, b)) / (u[..., c] - u[..., a]))


def _spikes(u: NDArray, values: NDArray) -> list[_Found]:
    if (rows := np.arange(u.shape[-1])).size < FEWEST_ROWS:
        return []
    row, off = rows[1:-1], departures(u, values)
    left, right, around = row[1:], row[:-1], np.zeros(off.shape)
    around[..., 1:] = _bend(u, values, left - 2, left - 1, left + 1)
    ahead = _bend(u, values, right - 1, right + 1, right + 2)
    around[..., :-1] = np.maximum(around[..., :-1], ahead)
    large = np.abs(off) > tolerance(values[..., 1:-1] - off)
    inner = _Found(large & (_bend(u, values, row - 1, row, row + 1) > CONTRAST * around), row)
    return [inner, _at_end(u, values, rows), _at_end(u, values, rows[::-1])]


def _at_end(u: NDArray, values: NDArray, rows: NDArray) -> _Found:
    """The first of `rows` has neighbours on one side only, so it must also double their slope,
    or reverse it."""
    end, near, far, farther = (rows[i : i + 1] for i in range(FEWEST_ROWS))
    step = _slope(u, values, far, near) * (u[..., end] - u[..., near])
    off = np.abs(values[..., end] - values[..., near] - step)
    large = off > np.maximum(tolerance(values[..., near]), np.abs(step))
    sharp = _bend(u, values, end, near, far) > CONTRAST * _bend(u, values, near, far, farther)
    return _Found(large & sharp, end)


def _jumps(u: NDArray, values: NDArray) -> _Found:
    if u.shape[-1] < FEWEST_ROWS:
        return _Found.none(values)
    slope = np.diff(values) / np.diff(u)
    before, own, after = slope[..., :-2], slope[..., 1:-1], slope[..., 2:]
    excess = np.maximum(own - np.maximum(before, after), np.minimum(before, after) - own)
    change = np.abs(np.diff(slope, prepend=np.inf, append=np.inf))
    outer = np.minimum(change[..., :-3], change[..., 3:])
    large = excess * np.diff(u)[..., 1:-1] > 2 * tolerance(values[..., 1:-2]) + _last_digit(values)
    calm = np.maximum(outer, np.abs(after - before))
    return _Found(large & (excess > CONTRAST * calm), np.arange(2, u.shape[-1] - 1))


def _zigzags(u: NDArray, values: NDArray, share: float) -> _Found:
    if (turns := min(TURNS, u.shape[-1] - 3)) < 1:
        return _Found.none(values)
    if turns < TURNS:
        share = COARSE
    off = departures(u, values)
    least = np.maximum(share * tolerance(values[..., 1:-1]), _last_digit(values))
    signs = np.where(np.abs(off) > least, np.sign(off), 0)
    flips = signs[..., 1:] * signs[..., :-1] < 0
    running = np.lib.stride_tricks.sliding_window_view(flips, turns, axis=-1).all(axis=-1)
    return _Found(np.asarray(running), np.arange(2, u.shape[-1]))


def _last_digit(values: NDArray) -> NDArray:
    """What rounding alone can do to a line that was typed with few decimals."""
    digit = np.zeros((*values.shape[:-1], 1))
    for decimals in (4, 3, 2):
        digit[np.all(values == values.round(decimals), axis=-1)] = 1.01 * 10.0**-decimals
    return digit
