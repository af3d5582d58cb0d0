"""The washout of a baryon asymmetry in a broken phase that cools from the temperature `start`:

    W = Γ_B Δt + ∫ (Γ_B/H) dT/T, from `start` down

`wait` = HΔt is the time for which it first stays at `start`. Between two temperatures the logarithm
of the integrand is a straight line. Below the coldest that has a rate, the first line goes on if it
falls that way.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.correlated import Correlated
from simcore.base.statistics.interpolation import Place, at_node, locate, mean_weights
from simcore.freeze_out.curves import RateCurves
from simcore.theory.washout import decay_per_rate

LEVEL = 1e-6  # stands for a rise of 0 between two temperatures
LARGEST_LOG_DECAY = 100  # keeps a far extrapolation finite


class Strips(NamedTuple):
    """Integrals of exponentials."""

    area: NDArray
    rise: NDArray  # of the logarithm

    @classmethod
    def between(cls, low: NDArray, high: NDArray, width: NDArray) -> "Strips":
        """From the logarithms at their edges."""
        rise = np.where(abs(high - low) < LEVEL, LEVEL, high - low)
        return cls(width * np.exp(np.maximum(low, high)) * -np.expm1(-abs(rise)) / abs(rise), rise)

    @property
    def centre(self) -> NDArray:
        """Of each area, as a share of its width."""
        return 1 / 2 + 1 / (2 * np.tanh(self.rise / 2)) - 1 / self.rise


class Washout:
    """Along `curves`. Each `start` has a value for each theory."""

    def __init__(self, curves: RateCurves) -> None:
        self.T = T = curves.track.T
        per_rate = decay_per_rate(np.nan_to_num(curves.v_over_T)) / curves.track.H_over_T
        self.log_decay = curves.log_rate + np.log(per_rate)  # ln Γ_B/H
        self.integrand = self.log_decay.value - np.log(T)

        # The integral begins at the last frozen temperature before the first that has a rate.
        first = np.maximum(np.argmax(~curves.frozen, axis=-1) - 1, 0)
        self.first = at_node(T, np.where(curves.frozen.all(axis=-1), T.shape[-1] - 1, first))
        self.coldest = T[self.first]
        self.tail_slope = locate(T, np.nextafter(self.coldest, np.inf)).slope(self.log_decay.value)
        falling = np.where(self.tail_slope > 0, self.tail_slope, np.inf)
        self.tail = np.exp(self.integrand[self.first]) / falling

        widths = np.diff(T) * (T[:, :-1] >= self.coldest[:, None])
        self.strips = Strips.between(self.integrand[:, :-1], self.integrand[:, 1:], widths)
        self.up_to_node = np.cumsum(np.hstack([self.tail[:, None], self.strips.area]), axis=-1)

    def _log_decay_at(self, place: Place) -> NDArray:
        return np.minimum(place.of(self.log_decay.value), LARGEST_LOG_DECAY)

    def _last_strip(self, start: NDArray, place: Place) -> Strips:
        """From the node below `start` up to it."""
        end, low = self._log_decay_at(place) - np.log(start), self.T[place.low]
        width = np.maximum(start - low, 0) * (low >= self.coldest)
        return Strips.between(self.integrand[place.low], end, width)

    def _waited(self, place: Place, wait: NDArray | float) -> NDArray:
        return wait * np.exp(self._log_decay_at(place))

    def value(self, start: NDArray, wait: NDArray | float = 0.0) -> NDArray:
        """W."""
        place = locate(self.T, start)
        cooling = self.up_to_node[place.low] + self._last_strip(start, place).area
        on_the_tail = np.exp(np.maximum(self.tail_slope, 0) * np.minimum(start - self.coldest, 0))
        return cooling * on_the_tail + self._waited(place, wait)

    def log(self, start: NDArray, wait: NDArray | float = 0.0) -> Correlated:
        """ln W, with the errors of the rate. NaN if W is 0."""
        place = locate(self.T, start)
        last, below = self._last_strip(start, place), self.T[:, 1:] <= self.T[place.low][:, None]
        areas = np.where(below, self.strips.area, 0)
        hotter, weights = areas * self.strips.centre, np.zeros(self.T.shape)
        weights[:, :-1] += areas - hotter
        weights[:, 1:] += hotter
        weights[self.first] += self.tail
        waited = self._waited(place, wait)
        at_start = last.area * last.centre + waited
        weights[place.low] += last.area + waited - at_start * place.share
        weights[place.high] += at_start * place.share
        total = self.value(start, wait)
        log = np.log(np.where(total > 0, total, np.nan))
        return self.log_decay.dot(mean_weights(weights)).about(log)

    def share_beyond(self, start: NDArray, wait: NDArray | float = 0.0) -> NDArray:
        """Of W, that is owed to temperatures below the grid. It is 1 if the rate rises that way."""
        falls = (self.tail > 0) & (start > self.coldest)
        return np.where(falls, self.tail / np.where(falls, self.value(start, wait), 1), 1)
