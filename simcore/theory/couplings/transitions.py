"""Where each phase of a table of T and v ends, and whether it ends with a jump."""

from typing import NamedTuple

import numpy as np

from simcore.theory.couplings.phases import LEAST_JUMP, MIDDLE, STRONGEST, WEAKEST, Phase

LARGEST_UNSEEN = 0.5  # of v/T. A jump of this size would leave the sphalerons almost unhindered
ERASING = 1.0  # in a phase with a smaller v/T, no asymmetry lasts


class Transition(NamedTuple):
    """Its temperature lies between `low` and `high`."""

    low: float
    high: float
    jumps: bool | None  # None if the rows cannot tell

    def T(self, reading: int) -> float:
        """v is smallest if the phase lasts longest."""
        middle = (self.low + self.high) / 2
        return {WEAKEST: self.high, MIDDLE: middle, STRONGEST: self.low}[reading]


def restoration(phase: Phase, low: float, high: float) -> Transition:
    """The end of the hottest broken phase. v jumps if it cannot reach 0 in time, or is far from
    heading there. It does not if it is already small, with no sign of a barrier."""
    least = phase.at(np.array([high]), WEAKEST)[0]
    if least > LEAST_JUMP or _reaches(phase, LARGEST_UNSEEN * high, WEAKEST) > high:
        return Transition(low, high, True)
    last = (phase.v[-1] + phase.noise) / phase.T[-1]
    smooth = last < LEAST_JUMP or (last < LARGEST_UNSEEN and phase.quartic_jump < LEAST_JUMP)
    if low < phase.T[-1] and not smooth:
        return Transition(low, high, True)
    if _reaches(phase, LEAST_JUMP * high, WEAKEST) < high:  # a row of so small a v may be broken
        high = max(high, _reaches(phase, 0, STRONGEST))
    return Transition(phase.T[-1], high, False if smooth else None)


def _reaches(phase: Phase, v: float, side: int) -> float:
    """The T at which the phase has this v, if v² goes on along a line in T²."""
    last, fall, width = phase.last_step(side)
    ahead = max(last - v**2, 0) * width / fall if fall else 0
    return float(np.sqrt(phase.T[-1] ** 2 + ahead))


def decisive(phases: list[Phase], transitions: list[Transition], T_n: float | None) -> int:
    """The phase in which an asymmetry must survive: the coldest that follows one with active
    sphalerons, and that begins above `T_n`."""
    for index, hotter in enumerate(phases[1:]):
        if hotter.v_over_T[0] < ERASING and transitions[index].high >= (T_n or 0):
            return index
    return len(phases) - 1
