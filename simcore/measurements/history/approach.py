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
from simcore.measurements.barrier.settings import USUAL_LOG_TOP, Ladder
from simcore.measurements.history.ladders import stops_of
from simcore.measurements.history.settings import Course
from simcore.measurements.transition import Search, box_for
from simcore.statistics.resampling import Estimate
from simcore.theory.condensate import condensate, expected_jump, expected_y_c
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.first_order import (
    N_STEP,
    SOUND_SHARE,
    Y_ERROR_PER_TARGET,
    BrokenPhase,
    needed_N,
)
from simcore.theory.three_d import END_POINT_X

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


def expected_transition(course: Course) -> Epoch | None:
    """Roughly where the history meets a first-order transition, if it does."""
    epochs = course.couplings.epochs

    def y_c(epoch: Epoch) -> float:
        return expected_y_c(min(epoch.x, END_POINT_X), course.beta, course.improved)

    for hot, cold in pairwise(reversed(epochs)):
        if hot.y > y_c(hot) and cold.y <= y_c(cold):
            found = critical_epoch(Theory((cold, hot)), y_c(hot), hot.x, 0) or cold
            return found if found.x < END_POINT_X else None
    return None


def search_of(course: Course) -> Search | None:
    """For the history's y_c. None if there is no first-order transition, or no box for it."""
    if not (expected := expected_transition(course)):
        return None
    x = round(expected.x, X_DIGITS)
    if not (N := box_for(course.beta, x)):
        return None
    target = Y_ERROR_PER_TARGET * min(course.target_error, 1)
    return Search(N, course.beta, x, course.improved, course.seed, max(target, 1e-4))


def large_N(course: Course, jump: float) -> int:
    if course.N_large:
        return course.N_large
    N = needed_N(course.beta, jump)
    if LARGEST_SIDE * course.beta < 4 * N:
        N = N_STEP * round(MODEST_SIDE * course.beta / 4 / N_STEP)
    return max(N, course.N)


@dataclass(frozen=True)
class Approach:
    """From `anchor`, a stop of the history's own ladder, up to `critical`."""

    course: Course
    anchor: Epoch
    critical: Epoch
    jump: float
    log_top: float  # at the anchor, roughly

    @classmethod
    def of(cls, course: Course, survey: Record | None, located: Record) -> Self | None:
        if not (critical := measured_transition(course, located)) or survey is None:
            return None
        stops = stops_of(survey)
        rated = {
            epoch: stop
            for epoch in course.stops
            if (stop := stops.get(course.model(epoch))) is not None
            and epoch.T < critical.T
            and np.isfinite(survey["log_Gamma"][stop])
        }
        if not rated:
            return None
        sound = [
            e for e, stop in rated.items() if _kept_share(course, e, survey, stop) > SOUND_SHARE
        ]
        anchor = max(sound, default=min(rated))
        log_top = round(float(survey["log_top"][rated[anchor]]))
        return cls(course, anchor, critical, float(located["condensate_jump"]), log_top)

    @classmethod
    def expected(cls, course: Course, anchor: Epoch) -> Self | None:
        """To price a run by."""
        critical = expected_transition(course)
        if not critical or anchor.T >= critical.T:
            return None
        return cls(course, anchor, critical, expected_jump(critical.x), USUAL_LOG_TOP)

    def phase_at(self, epoch: Epoch) -> BrokenPhase:
        return BrokenPhase(self.critical.x, self.jump, self.critical.y - epoch.y)

    @property
    def ladder(self) -> Ladder:
        return replace(self.course.ladder, N=large_N(self.course, self.jump), anchor=self.log_top)

    @property
    def epochs(self) -> list[Epoch]:
        """The anchor, and warmer ones evenly in v for as long as the large box should hold."""
        theory, side = self.course.couplings, 4 * self.ladder.N / self.course.beta
        scan = list(map(theory.at, np.linspace(self.anchor.T, self.critical.T, SCAN).tolist()))
        held = [self.anchor]
        for epoch in [*scan[1:-1], self.critical]:
            if not self.phase_at(epoch).holds_a_sphaleron(side):
                break
            held.append(epoch)
        v = np.array([self.phase_at(epoch).v for epoch in held])
        wanted = np.linspace(v[0], v[-1], 1 + ceil(abs(v[0] - v[-1]) / STEP_IN_V))
        return sorted({held[0], held[-1], *(held[np.argmin(abs(v - each))] for each in wanted)})


def measured_transition(course: Course, located: Record) -> Epoch | None:
    if not np.isfinite(y_c := float(located["y_c"])):
        return None
    return critical_epoch(course.couplings, y_c, located.attrs["x"], float(located["dy_c_dx"]))


def critical_temperature(course: Course, located: Record, critical: Epoch) -> Estimate:
    """δT_c = δ(y_c at that x) / |d(y − y_c)/dT|."""
    low, high = course.couplings.range
    step = (high - low) / SCAN**2
    cold, hot = (
        course.couplings.at(T) for T in np.clip(critical.T + np.array([-step, step]), low, high)
    )
    rise = (hot.y - cold.y - located["dy_c_dx"] * (hot.x - cold.x)) / (hot.T - cold.T)
    error = np.hypot(located["y_c_err"], located["dy_c_dx_err"] * (critical.x - located.attrs["x"]))
    return Estimate(critical.T, float(error / abs(rise)))


def _kept_share(course: Course, epoch: Epoch, survey: Record, stop: int) -> float:
    rung = survey["stop_rung"][stop]
    top, free = (
        condensate(survey[name][rung], course.beta, epoch.x, course.improved)
        for name in ("rung_top", "rung_free")
    )
    return top / free
