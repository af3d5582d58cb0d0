"""The critical y from round trips.

With the weight exp(−θ·sums), the work along a way is W = Σ Δθ·sums. A chain lags behind its
couplings, which adds as much to the way out as to the way back, to first order in the speed. So

    V (f_broken − f_symmetric) = (W_out − W_back)/2        lag = (W_out + W_back)/2

About its end of the route, each phase has f(y + δ) = f + cδ − χδ²/2, with c the condensate and
χ = V var(c). The two meet at y_c, and there dy_c/dx = −Δ(∂f/∂x)/Δc.

Every result is linearised to a sum over the updates of a trip, and so is its error.
"""

from dataclasses import dataclass
from functools import cached_property
from math import hypot

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.segments import Segments
from simcore.measurements.transition.route import Route, potential_weights
from simcore.theory.condensate import condensate, condensate_slope
from simcore.theory.three_d import BROKEN, SYMMETRIC

SEGMENT_BLOCKS = 4
LAG_SHARE = 0.1  # of the lag: a bound on what the second order leaves
X_STEP = 1e-5
NEWTON_STEPS = 4
PARABOLA_REACH = 0.5


@dataclass(frozen=True)
class Measured:
    value: float
    error: float


@dataclass(frozen=True)
class Passages:
    """`powers` holds Σ|φ|⁴ and Σ|φ|² by trip and update, of trips that kept their phases."""

    route: Route
    powers: NDArray

    def _segments(self, terms: NDArray) -> Segments:
        """`terms` is by trip and update."""
        terms = terms[:, self.route.parts["lead_in"].stop :]
        length = SEGMENT_BLOCKS * self.route.block
        return Segments(terms.reshape(len(terms), -1, length).sum(axis=2))

    def _only(self, updates: slice, values: NDArray) -> NDArray:
        """Terms by trip and update, which vanish outside those updates."""
        terms = np.zeros(self.powers.shape[:2])
        terms[:, updates] = values
        return terms

    def work(self, way: str) -> NDArray:
        """W/V, by trip and update."""
        steps = self.route.steps if way == "out" else -self.route.steps[::-1]
        work = (self.powers[:, self.route.parts[way]] * steps).sum(axis=2)
        return self._only(self.route.parts[way], work / self.route.circuit.volume)

    @cached_property
    def _by_y(self) -> NDArray:
        """∂f/∂y without its counterterms, by trip and update."""
        circuit = self.route.circuit
        return condensate_slope(*circuit.lattice_at(circuit.x)) * self.powers[..., 1] / circuit.N**3

    @cached_property
    def _by_x(self) -> NDArray:
        """∂f/∂x at y_c, but for a constant."""
        circuit, y = self.route.circuit, self.y_c.value
        above, below = (potential_weights(circuit, circuit.x + dx, y) for dx in (X_STEP, -X_STEP))
        return self.powers @ (above - below) / (2 * X_STEP * circuit.volume)

    def _end(self, phase: str) -> float:
        circuit = self.route.circuit
        return circuit.y + circuit.gap if phase == SYMMETRIC else circuit.y - circuit.gap

    def _mean_at(self, values: NDArray, phase: str, y: float) -> NDArray:
        """The terms of ⟨O⟩ − δ V cov(O, c), which is ⟨O⟩ at y."""
        rest = self.route.settled(phase)
        values, c = values[:, rest], self._by_y[:, rest]
        slope = -self.route.circuit.volume * (values - values.mean()) * (c - c.mean())
        return self._only(rest, (values + (y - self._end(phase)) * slope) / values.shape[1])

    def _jump_at(self, values: NDArray, y: float) -> NDArray:
        return self._mean_at(values, BROKEN, y) - self._mean_at(values, SYMMETRIC, y)

    def _difference_at(self, y: float) -> NDArray:
        """The terms of f_broken − f_symmetric at y."""
        terms = (self.work("out") - self.work("back")) / 2
        for phase, sign in ((BROKEN, 1), (SYMMETRIC, -1)):
            end = self._end(phase)
            terms += sign * (y - end) * self._mean_at(self._by_y, phase, (y + end) / 2)
        return terms

    def susceptibility(self, phase: str) -> float:
        """χ = −dc/dy, at that end of the route."""
        return float(self.route.circuit.volume * self._by_y[:, self.route.settled(phase)].var())

    @cached_property
    def _resting_jump(self) -> float:
        low, high = (self._by_y[:, self.route.settled(p)].mean() for p in (SYMMETRIC, BROKEN))
        return float(high - low)

    @cached_property
    def _root(self) -> float:
        """Far from the ends the parabolas mean nothing, and lines take their place."""
        y = self.route.circuit.y
        first = y - _total(self._difference_at(y)) / self._resting_jump
        if self._reach(first) > PARABOLA_REACH:
            return first
        for _ in range(NEWTON_STEPS):
            y -= _total(self._difference_at(y)) / _total(self._jump_at(self._by_y, y))
        return y

    def _reach(self, y: float) -> float:
        changes = (self.susceptibility(p) * abs(y - self._end(p)) for p in (SYMMETRIC, BROKEN))
        return max(changes) / self._resting_jump

    @property
    def reach(self) -> float:
        """By what share of the jump a condensate is extrapolated, from its end to y_c."""
        return self._reach(self._root)

    @cached_property
    def _slope(self) -> float:
        """Of f_broken − f_symmetric, at y_c."""
        if self.reach > PARABOLA_REACH:
            return self._resting_jump
        return _total(self._jump_at(self._by_y, self._root))

    @cached_property
    def _shift(self) -> NDArray:
        """The terms of y_c, about its value."""
        return -self._difference_at(self._root) / self._slope

    @property
    def noise(self) -> Segments:
        """Of y_c."""
        return self._segments(self._shift)

    @property
    def lag(self) -> Measured:
        """How far in y either way alone would miss y_c."""
        lag = self._segments((self.work("out") + self.work("back")) / (2 * self._slope))
        return Measured(lag.value, lag.error)

    @property
    def systematic(self) -> float:
        """Of y_c: from the speed, and from the third order in δ."""
        cubic = self.reach**2 * abs(self._root - self._end(BROKEN)) / 3
        return hypot(LAG_SHARE * self.lag.value, cubic)

    @cached_property
    def y_c(self) -> Measured:
        return Measured(self._root, hypot(self.noise.error, self.systematic))

    def _at_y_c(self, terms: NDArray, slope: float, unknown: float) -> Measured:
        """With the error that y_c brings through the `slope` in y."""
        noise = self._segments(terms + slope * self._shift).error
        return Measured(_total(terms), hypot(noise, slope * self.systematic, unknown))

    def _curvature(self, phase: str) -> float:
        """What the line in δ leaves out of a condensate. One loop gives ¾ of this."""
        change = self.susceptibility(phase) * (self._root - self._end(phase))
        return change**2 / self._resting_jump

    def condensate(self, phase: str) -> Measured:
        circuit, terms = self.route.circuit, self._mean_at(self._by_y, phase, self._root)
        bare = self._at_y_c(terms, -self.susceptibility(phase), self._curvature(phase))
        return Measured(bare.value + condensate(0, *circuit.lattice_at(circuit.x)), bare.error)

    @property
    def jump(self) -> Measured:
        slope = self.susceptibility(SYMMETRIC) - self.susceptibility(BROKEN)
        unknown = hypot(self._curvature(BROKEN), self._curvature(SYMMETRIC))
        return self._at_y_c(self._jump_at(self._by_y, self._root), slope, unknown)

    @property
    def dy_c_dx(self) -> Measured:
        def terms(y: float) -> NDArray:
            by_x, by_y = self._jump_at(self._by_x, y), self._jump_at(self._by_y, y)
            ratio = -_total(by_x) / _total(by_y)
            return ratio / by_y.shape[1] - (by_x + ratio * by_y) / _total(by_y)

        here, step = terms(self._root), self.y_c.error
        slope = (_total(terms(self._root + step)) - _total(here)) / step
        return self._at_y_c(here, slope, self.reach**2 * _total(here))


def _total(terms: NDArray) -> float:
    return float(terms.sum(axis=1).mean())
