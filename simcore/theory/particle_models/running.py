"""The Standard Model's MS-bar couplings against the scale μ, by one-loop running.

V = m² H†H + λ(H†H)². The inputs are those of Buttazzo et al. (arXiv:1307.3536, read second-hand),
for m_H = 125.15 GeV and m_t = 173.34 GeV.
"""

from functools import cache
from math import pi
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

LOOP = 1 / (16 * pi**2)
WEAK_RUNNING = 19 / 6
STEP, STEPS_DOWN, STEPS_UP = 1 / 16, 160, 1100  # in ln μ²: from 1.2 GeV to 10¹⁷ GeV


class Parameters(NamedTuple):
    """The squares of g, g′, g_s and y_t; λ; and m² in GeV²."""

    g2: Any
    gp2: Any
    gs2: Any
    yt2: Any
    lam: Any
    m2: Any


INPUT_SCALE = 173.34
INPUTS = Parameters(0.64779**2, 0.35830**2, 1.1666**2, 0.93690**2, 0.12604, -(131.55**2) / 2)


def beta_functions(parameters: NDArray) -> NDArray:
    """Their derivatives by ln μ²."""
    g2, gp2, gs2, yt2, lam, m2 = parameters.tolist()
    field = 3 * yt2 - 9 * g2 / 4 - 3 * gp2 / 4
    gauge = 3 * (3 * g2**2 + 2 * g2 * gp2 + gp2**2) / 16
    rates = Parameters(
        g2=-WEAK_RUNNING * g2**2,
        gp2=41 * gp2**2 / 6,
        gs2=-7 * gs2**2,
        yt2=yt2 * (9 * yt2 / 2 - 8 * gs2 - 9 * g2 / 4 - 17 * gp2 / 12),
        lam=12 * lam**2 + 2 * lam * field - 3 * yt2**2 + gauge,
        m2=m2 * (6 * lam + field),
    )
    return LOOP * np.array(rates)


def _run(step: float, steps: int) -> list[NDArray]:
    """By the midpoint rule, which is good to 10⁻⁶ here."""
    path = [np.array(INPUTS)]
    for _ in range(steps):
        middle = path[-1] + step / 2 * beta_functions(path[-1])
        path.append(path[-1] + step * beta_functions(middle))
    return path


@cache
def _solution() -> NDArray:
    return np.transpose([*_run(-STEP, STEPS_DOWN)[:0:-1], *_run(STEP, STEPS_UP)])


def parameters_at(mu: Any) -> Parameters:
    """NaN outside 1.2 to 10¹⁷ GeV."""
    place, known = 2 * np.log(mu / INPUT_SCALE) / STEP, np.arange(-STEPS_DOWN, STEPS_UP + 1)
    return Parameters(*(np.interp(place, known, each, np.nan, np.nan) for each in _solution()))


def weak_coupling(g2: Any, factor: Any) -> Any:
    """What `g2` becomes at a scale that is higher by this factor."""
    return 1 / (1 / g2 + 2 * LOOP * WEAK_RUNNING * np.log(factor))
