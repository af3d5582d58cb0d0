"""The sphaleron rate of many theories against the temperature, and what is read off such curves.

Baryon number freezes at T*, the lowest temperature at which Γ/T³ = 0.1015 H.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.correlated import Correlated, where
from simcore.base.statistics.interpolation import (
    Place,
    first_rise,
    slope_weights,
    spans,
)
from simcore.theory.epochs import Track

STRAIGHT_BELOW = -2.0  # the ln κ′ from which on the broken phase gives the slope


class Crossing(NamedTuple):
    """Of the rate and the Hubble line. All is NaN for a curve that has none."""

    T: Correlated
    per_log: NDArray  # by how many GeV it moves for a factor e in the rate
    place: Place


@dataclass(frozen=True)
class RateCurves:
    """Arrays by theory and temperature. At a first-order transition a curve has the broken phase's
    rate at T_c, and the symmetric phase's just above that."""

    track: Track
    log_rate: Correlated  # ln Γ/T⁴
    condensate: Correlated
    frozen: NDArray  # where the rate is too small to be known, and `log_rate` has no meaning
    shift: Correlated  # zeros, with the error in T of a curve that moves with its y_c

    def only(self, chosen: NDArray) -> "RateCurves":
        """Of some of the theories."""
        return RateCurves(
            self.track.only(chosen),
            self.log_rate[chosen],
            self.condensate[chosen],
            self.frozen[chosen],
            self.shift[chosen],
        )

    @cached_property
    def crossing(self) -> Crossing:
        excess = self.log_rate.value - self.track.log_hubble_line
        place = first_rise(self.track.T, excess)
        per_log = 1 / place.slope(excess)
        moved = place.of(self.log_rate).about(0) * -per_log + self.shift[place.high]
        T = moved + place.of(self.track.T)
        return Crossing(T, per_log, place)

    def freeze_out(self, start: Correlated) -> Crossing:
        """T*, if the broken phase begins to cool at `start`, or if that is NaN in a crossover."""
        T, per_log, place = self.crossing
        at_once = T.value >= start.value  # the jump itself passes the line
        return Crossing(where(at_once, start, T), np.where(at_once, 0, per_log), place)

    @property
    def slope_weights(self) -> NDArray:
        """For the slope of the straight line that fits the broken phase best, evenly in T."""
        steep = ~self.frozen & (self.log_rate.value - self.track.log_rate_unit < STRAIGHT_BELOW)
        return slope_weights(self.track.T, spans(self.track.T) * steep)

    @property
    def slope(self) -> Correlated:
        return self.log_rate.dot(self.slope_weights)

    @cached_property
    def v_over_T(self) -> NDArray:
        return np.sqrt(2 * self.track.g3sq_over_T * np.maximum(self.condensate.value, 0))
