"""The T_c of a crossover on a lattice: where the susceptibility −d⟨|φ|²⟩/dy peaks."""

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.curves import UNKNOWN
from simcore.base.statistics.resampling import Estimate

RESAMPLES = 2000


def susceptibility_peak(T: NDArray, y: NDArray, phi2: Estimate) -> Estimate:
    """From a parabola through the highest three values. Those of `phi2` are independent.

    The error holds the noise, by resampling, and a quarter of the step in T for the shape. It is
    NaN unless the peak is inside the range in 90% of the resamples.
    """
    if T.size < 4 or not np.all(np.diff(y) > 0):
        return UNKNOWN
    noise = np.random.default_rng(0).standard_normal((RESAMPLES, T.size)) * phi2.error
    chi = -np.diff(phi2.value + np.vstack([0 * phi2.value, noise])) / np.diff(y)
    between, top = (T[1:] + T[:-1]) / 2, np.argmax(chi, axis=1)
    inside = (top > 0) & (top < between.size - 1)
    if not inside[0] or inside.mean() < 0.9:
        return UNKNOWN
    chi, top = chi[inside], top[inside]
    rises, middles = np.diff(chi) / np.diff(between), (between[1:] + between[:-1]) / 2
    before, after = (rises[np.arange(top.size), top + side] for side in (-1, 0))
    peaks = middles[top - 1] + before / (before - after) * (middles[top] - middles[top - 1])
    step = T[top[0] + 1] - T[top[0]]
    return Estimate(peaks[0], np.hypot(peaks.std(), step / 4))
