"""How a history reaches a first-order transition: its T_c, and the last stretch below that.

The ladder's own box melts there. So a second ladder, in a larger box, carries the rate on from a
temperature at which the first is still sound. It counts nothing, and gives only differences.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil
from typing import Self

import numpy as np

from simcore.base.record import Record
from simcore.base.statistics.resampling import Estimate
from simcore.measurements.barrier.settings import USUAL_LOG_TOP, Ladder
from simcore.measurements.history.ladders import stops_of
from simcore.measurements.history.settings import TemperatureScan
from simcore.measurements.transition import Search, box_for
from simcore.theory.condensate import condensate, expected_jump, expected_y_c
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.first_order import (
    N_STEP,
    SOUND_SHARE,
    Y_ERROR_PER_TARGET,
    BrokenPhase,
    needed_N,
)
from simcore.theory.three_d import end_point

X_DIGITS = 4  # of the x at which y_c is sought
LARGEST_SIDE, MODEST_SIDE = 16.5, 12  # g₃²L: what is afforded unasked, and if that is not enough
STEP_IN_V = 0.25  # between the temperatures of the last stretch
BISECTIONS = 50
SCAN = 65


def critical_epoch(theory: Theory, y_c: float, x: float, dy_c_dx: float) -> Epoch | None:
    """Where, as it cools, the theory first crosses this critical line below the end point."""

    def above(epoch: Epoch) -> bool:
        return epoch.y > y_c + dy_c_dx * (epoch.x - x)

    for hot, cold in pairwise(reversed(theory.epochs)):
        if above(hot) and not above(cold):
            for _ in range(BISECTIONS):
                middle = theory.at((hot.T + cold.T) / 2)
                hot, cold = (middle, cold) if above(middle) else (hot, middle)
            return theory.at(float(f"{cold.T:.8g}"))
    return None


def expected_transition(scan: TemperatureScan) -> Epoch | None:
    """Roughly where the history meets a first-order transition, if it does."""
    epochs = scan.couplings.epochs

    def y_c(epoch: Epoch) -> float:
        return expected_y_c(min(epoch.x, end_point(epoch.z)), scan.beta, scan.improved, epoch.z)

    for hot, cold in pairwise(reversed(epochs)):
        if hot.y > y_c(hot) and cold.y <= y_c(cold):
            found = critical_epoch(Theory((cold, hot)), y_c(hot), hot.x, 0) or cold
            return found if found.first_order else None
    return None


def search_of(scan: TemperatureScan) -> Search | None:
    """For the history's y_c. None if there is no first-order transition, or no box for it."""
    if not (expected := expected_transition(scan)):
        return None
    x = round(expected.x, X_DIGITS)
    if not (N := box_for(scan.beta, x, expected.z)):
        return None
    target = Y_ERROR_PER_TARGET * min(scan.target_error, 1)
    return Search(
        N, scan.beta, x, scan.improved, scan.seed, z=expected.z, target_error=max(target, 1e-4)
    )


def large_N(scan: TemperatureScan, jump: float) -> int:
    if scan.N_large:
        return scan.N_large
    N = needed_N(scan.beta, jump)
    if LARGEST_SIDE * scan.beta < 4 * N:
        N = N_STEP * round(MODEST_SIDE * scan.beta / 4 / N_STEP)
    return max(N, scan.N)


@dataclass(frozen=True)
class Approach:
    """From `anchor`, a stop of the history's own ladder, up to `critical`."""

    scan: TemperatureScan
    anchor: Epoch
    critical: Epoch
    jump: float
    log_top: float  # at the anchor, roughly

    @classmethod
    def of(cls, scan: TemperatureScan, analysis: Record | None, located: Record) -> Self | None:
        if not (critical := measured_transition(scan, located)) or analysis is None:
            return None
        stops = stops_of(analysis)
        rated = {
            epoch: stop
            for epoch in scan.stops
            if (stop := stops.get(scan.model(epoch))) is not None
            and epoch.T < critical.T
            and np.isfinite(analysis["log_Gamma"][stop])
        }
        if not rated:
            return None
        sound = [
            e for e, stop in rated.items() if _kept_share(scan, e, analysis, stop) > SOUND_SHARE
        ]
        anchor = max(sound, default=min(rated))
        log_top = round(float(analysis["log_top"][rated[anchor]]))
        return cls(scan, anchor, critical, float(located["condensate_jump"]), log_top)

    @classmethod
    def expected(cls, scan: TemperatureScan, anchor: Epoch) -> Self | None:
        """To price a run by."""
        critical = expected_transition(scan)
        if not critical or anchor.T >= critical.T:
            return None
        return cls(scan, anchor, critical, expected_jump(critical.x, critical.z), USUAL_LOG_TOP)

    def phase_at(self, epoch: Epoch) -> BrokenPhase:
        return BrokenPhase(self.critical.x, self.jump, self.critical.y - epoch.y)

    @property
    def ladder(self) -> Ladder:
        return replace(self.scan.ladder, N=large_N(self.scan, self.jump), anchor=self.log_top)

    @property
    def epochs(self) -> list[Epoch]:
        """The anchor, and warmer ones evenly in v for as long as the large box should hold."""
        theory, side = self.scan.couplings, 4 * self.ladder.N / self.scan.beta
        grid = list(map(theory.at, np.linspace(self.anchor.T, self.critical.T, SCAN).tolist()))
        held = [self.anchor]
        for epoch in [*grid[1:-1], self.critical]:
            if not self.phase_at(epoch).holds_a_sphaleron(side):
                break
            held.append(epoch)
        v = np.array([self.phase_at(epoch).v for epoch in held])
        wanted = np.linspace(v[0], v[-1], 1 + ceil(abs(v[0] - v[-1]) / STEP_IN_V))
        return sorted({held[0], held[-1], *(held[np.argmin(abs(v - each))] for each in wanted)})


def measured_transition(scan: TemperatureScan, located: Record) -> Epoch | None:
    if not np.isfinite(y_c := float(located["y_c"])):
        return None
    return critical_epoch(scan.couplings, y_c, located.attrs["x"], float(located["dy_c_dx"]))


def critical_temperature(scan: TemperatureScan, located: Record, critical: Epoch) -> Estimate:
    """δT_c = δ(y_c at that x) / |d(y − y_c)/dT|."""
    low, high = scan.couplings.range
    step = (high - low) / SCAN**2
    cold, hot = (
        scan.couplings.at(T) for T in np.clip(critical.T + np.array([-step, step]), low, high)
    )
    rise = (hot.y - cold.y - located["dy_c_dx"] * (hot.x - cold.x)) / (hot.T - cold.T)
    error = np.hypot(located["y_c_err"], located["dy_c_dx_err"] * (critical.x - located.attrs["x"]))
    return Estimate(critical.T, float(error / abs(rise)))


def _kept_share(scan: TemperatureScan, epoch: Epoch, analysis: Record, stop: int) -> float:
    rung = analysis["stop_rung"][stop]
    top, free = (
        condensate(analysis[name][rung], scan.beta, epoch.x, scan.improved, epoch.z)
        for name in ("rung_top", "rung_free")
    )
    return top / free
