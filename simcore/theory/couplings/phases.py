"""v/T of a broken phase, at its rows and between them.

A table holds v only at its rows, so elsewhere there are three readings. The weakest and the
strongest are parabolas through two rows, v² = v₀² ± k √|T² − T₀²|, that turn at one end of the
stretch in question. That is how a minimum moves just before it vanishes, which is as fast as it
can. Both are also moved by the noise of the rows. The middle reading has v² linear in T² between
rows, and is the mean of the other two past the last row.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

WEAKEST, MIDDLE, STRONGEST = -1, 0, 1
LEAST_JUMP = 0.22  # of v/T, for a first-order transition: one loop's at the end point is 0.26
NOISE_ROWS = 24  # the hottest, from which the noise is estimated
NOISE_PER_MEDIAN = 3 / 0.6745  # three standard deviations
CLEAR_CHANGE = 4  # of v, over the noise, for two rows to give a slope
WINDOW = np.arange(4)  # the rows of a third difference


class LastStep(NamedTuple):
    v_squared: float  # at the last row
    fall: float  # of v²
    width: float  # in T²


@dataclass(frozen=True)
class Phase:
    """Rows, rising in T, along which v changes without a step."""

    T: NDArray
    v: NDArray

    @property
    def v_over_T(self) -> NDArray:
        return self.v / self.T

    @cached_property
    def noise(self) -> float:
        """In GeV. It bounds a row's distance from the smooth curve."""
        T, v = self.T[-NOISE_ROWS:], self.v[-NOISE_ROWS:]
        return max(_scatter(T, v), _resolution(v))

    def at(self, T: NDArray, reading: int) -> NDArray:
        """v/T. Below the first row v keeps that row's value."""
        v = self._between(T, reading) + reading * self.noise
        if (past := self.T[-1] < T).any():
            sides = (WEAKEST, STRONGEST) if reading == MIDDLE else (reading,)
            v[past] = sum(self._beyond(T[past], side) for side in sides) / len(sides)
        return np.maximum(v, 0) / T

    def _between(self, T: NDArray, reading: int) -> NDArray:
        rows = np.arange(self.T.size)
        row, share = np.divmod(np.interp(T**2, self.T**2, rows), 1)
        if reading != MIDDLE:
            share = np.sqrt(share) if reading == WEAKEST else 1 - np.sqrt(1 - share)
        return np.sqrt(np.interp(row + share, rows, self.v**2))

    def _beyond(self, T: NDArray, side: int) -> NDArray:
        last, fall, width = self.last_step(side)
        distance = (T**2 - self.T[-1] ** 2) / width
        steps = _steepest_fall(distance) if side == WEAKEST else np.sqrt(1 + distance) - 1
        return np.sqrt(np.maximum(last - fall * steps, 0))

    def last_step(self, side: int) -> LastStep:
        """From the nearest row that differs clearly from the last one. A lone row has no slope, so
        v may stay as it is or vanish at once."""
        last = max(self.v[-1] + side * self.noise, 0) ** 2
        if self.T.size == 1:
            return LastStep(0 if side == WEAKEST else last, 0, 1)
        earlier = np.flatnonzero(self.v - self.v[-1] > CLEAR_CHANGE * self.noise).max(initial=0)
        fall = (self.v[earlier] - side * self.noise) ** 2 - last
        return LastStep(last, max(fall, 0), self.T[-1] ** 2 - self.T[earlier] ** 2)

    @property
    def quartic_jump(self) -> float:
        """v_c/T_c of the quartic potential that has the last three rows. There 1/T² is a parabola
        in v/T, and v_c/T_c is 4/3 of its vertex. It is infinite if no such potential has them."""
        u, w = self.v_over_T[-3:], self.T[-3:] ** -2
        if u.size < 3 or (np.diff(u) >= 0).any():
            return np.inf
        colder, hotter = np.diff(w) / np.diff(u)
        if (curvature := (colder - hotter) / (u[0] - u[2])) <= 0:
            return np.inf
        return 2 / 3 * (u[1] + u[2] - hotter / curvature)


def _steepest_fall(distance: NDArray) -> NDArray:
    """Of a phase that ends at this distance past a row, both in units of the step from the row
    before."""
    return distance + np.sqrt(distance * (1 + distance))


def _scatter(T: NDArray, v: NDArray) -> float:
    """From the third divided differences of v² in T², which a smooth curve nearly lacks."""
    if T.size < WINDOW.size:
        return 0.0
    rows = np.arange(T.size - WINDOW[-1])[:, None] + WINDOW
    squares = T[rows] ** 2
    weights = 1 / (squares[:, :, None] - squares[:, None, :] + np.eye(WINDOW.size)).prod(axis=2)
    terms = weights * v[rows]
    residuals = (terms * v[rows]).sum(axis=1) / (2 * np.sqrt((terms**2).sum(axis=1)))
    return NOISE_PER_MEDIAN * float(np.sort(abs(residuals))[residuals.size // 2])


def _resolution(v: NDArray) -> float:
    """Where v was rounded, or searched on a grid, many neighbours are equal."""
    changes = abs(np.diff(v))
    moved = changes[changes > 1e-9 * v[1:]]
    return float(moved.min()) if 0 < moved.size < 0.75 * changes.size else 0.0


def split_at_steps(T: NDArray, v: NDArray) -> list[Phase]:
    """From cold to hot. At a step v/T falls by `LEAST_JUMP` more than the slopes on either side of
    it allow, and than the noise does."""

    def split(steps: NDArray) -> list[Phase]:
        return list(map(Phase, np.split(T, steps + 1), np.split(v, steps + 1)))

    if T.size < 3:
        return [Phase(T, v)]
    widths, falls = -np.diff(T**-2), -np.diff(v / T)
    slopes = np.concatenate([[0], np.maximum(falls / widths, 0), [0]])
    allowed = np.maximum(slopes[:-2], slopes[2:]) * widths
    allowed[-1] = v[-2] / T[-2] - Phase(T[-3:-1], v[-3:-1]).at(T[-1:], WEAKEST)[0]
    excess = falls - allowed - LEAST_JUMP
    if not (steps := np.flatnonzero(excess > 0)).size:
        return [Phase(T, v)]
    noise = max(phase.noise for phase in split(steps))
    return split(steps[excess[steps] > 2 * noise / T[steps]])
