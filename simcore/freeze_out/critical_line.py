"""What would become of an asymmetry in a theory's own plasma, if its x were another.

That gives the v/T which the theory needs, and what an error in x does to its washout.
"""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.interpolation import locate
from simcore.freeze_out.bubbles import Wall
from simcore.freeze_out.reheating import FirstOrder
from simcore.freeze_out.washout import Washout

HALF_SURVIVES = log(log(2))  # ln W
LEAST_DEPTH = 1e-12  # stands for a T_n at T_c


class Outcomes(NamedTuple):
    """Arrays by theory and x. ln W is nearly straight in v, and v in 1/x."""

    x: NDArray
    log_washout: NDArray
    v_over_T: NDArray  # at T_reheat
    log_decay: NDArray  # ln Γ_B/H there

    @property
    def v_over_T_needed(self) -> NDArray:
        rising = np.fmax.accumulate(self.log_washout, axis=-1)
        return locate(rising, np.full(len(rising), HALF_SURVIVES)).of(self.v_over_T)

    def through(self, v_over_T: NDArray, log_washout: NDArray) -> "Outcomes":
        """With ln W moved so as to meet each theory's own, if its v/T lies on the line."""
        place = locate(-self.v_over_T, -v_over_T)
        offset = np.nan_to_num(log_washout - place.of(self.log_washout))
        offset = np.where((place.share >= 0) & (place.share <= 1), offset, 0)
        return self._replace(log_washout=self.log_washout + offset[:, None])

    def log_washout_at(self, x: NDArray) -> NDArray:
        """Beyond the line it keeps its last value."""
        within = np.clip(x, self.x[:, 0], self.x[:, -1])
        return locate(-1 / self.x, -1 / within).of(self.log_washout)

    def washout_error(self, x: NDArray, x_error: NDArray) -> NDArray:
        """Of ln W: `x_error` times the slope over that part of x ± `x_error` which is on the line.
        For an x beyond the line that is the slope at its end."""
        first, last = self.x[:, 0], self.x[:, -1]
        middle, step = np.clip(x, first, last), np.maximum(x_error, 1e-6)
        low, high = np.maximum(middle - step, first), np.minimum(middle + step, last)
        return x_error * abs(self.log_washout_at(high) - self.log_washout_at(low)) / (high - low)


class CriticalLine(NamedTuple):
    """Transitions at several rising x for each theory, in that theory's plasma."""

    x: NDArray  # [theory, x]
    transitions: FirstOrder  # the same, in one row
    wall: Wall

    def jump_at(self, x: NDArray) -> NDArray:
        jumps = np.log(self.wall.jump).reshape(self.x.shape)
        return np.exp(locate(np.log(self.x), np.log(np.maximum(x, self.x[:, 0]))).of(jumps))

    def wall_with(self, jump: NDArray) -> Wall:
        """Beyond the strongest transition A grows as √J, as it does at one loop."""
        jumps, barriers = (np.log(each).reshape(self.x.shape) for each in self.wall[:2])
        within = np.clip(np.log(jump), jumps[:, -1], jumps[:, 0])
        barrier = np.exp(locate(-jumps, -within).of(barriers) + (np.log(jump) - within) / 2)
        return Wall(jump, barrier)

    def outcomes(self, given_depth: NDArray, factor: float = 1.0) -> Outcomes:
        """Bubbles fill space at a theory's `given_depth`, or at the end of the symmetric phase if
        that comes first. Where it is NaN they do so at `factor` times the computed depth."""
        transitions, given = self.transitions, np.repeat(given_depth, self.x.shape[1])
        depth = np.where(
            np.isnan(given),
            factor * transitions.nucleation_depth(self.wall),
            np.minimum(given, self.wall.spinodal),
        )
        depth = np.clip(depth, LEAST_DEPTH, transitions.mass.depth[:, 1])
        return self.from_start(*transitions.reheating(transitions.temperature_at(depth)))

    def from_start(self, T: NDArray, wait: NDArray | float = 0.0) -> Outcomes:
        curves = self.transitions.curves
        washout, place = Washout(curves), locate(curves.track.T, T)
        found = (
            np.log(washout.value(T, wait)),
            place.of(curves.v_over_T),
            place.of(washout.log_decay.value),
        )
        return Outcomes(self.x, *(each.reshape(self.x.shape) for each in found))
