"""The rate below the map, where nothing was measured.

The sphaleron's energy is proportional to v, so ln κ′ goes on along its straight line in v. The
line's slope is that just above the map's floor. The true one is steeper by a tenth or so, as the
prefactor loses its weight, and the error grows to allow for that.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.continuation import CHORD, COLD_ERROR


@lru_cache(maxsize=4)
def _lines(atlas: Atlas) -> NDArray:
    """By z and x: the v/g₃ at the floor, −d ln κ′/dv, and the error of ln κ′ there. A row of the
    map that does not pass the floor takes those of its neighbours."""
    record, broken = atlas.record, np.s_[:, :, : atlas.record["t_broken"].size]
    rates, v = record["log_kappa_prime"][broken], np.sqrt(2 * record["condensate"][broken].clip(0))
    errors = np.linalg.norm(record["log_kappa_prime_modes"][broken], axis=-1)
    lines = np.full((3, *rates.shape[:2]), np.nan)
    for row in np.ndindex(rates.shape[:2]):
        falls, lowest = np.maximum.accumulate(-rates[row]), max(atlas.floor, rates[row].min())
        if -falls[0] > lowest + CHORD:
            low, high = np.interp([-lowest, -lowest - CHORD], falls, v[row])
            at_floor = low + (lowest - atlas.floor) * (low - high) / CHORD
            error = np.interp(-lowest, falls, errors[row])
            lines[:, row[0], row[1]] = at_floor, CHORD / (low - high), error
    for line in lines.reshape(-1, atlas.log_x.size):
        known = np.isfinite(line)
        line[:] = np.interp(atlas.log_x, atlas.log_x[known], line[known])
    return lines


def rate_on_line(atlas: Atlas, x: NDArray, z: NDArray | float, v: NDArray) -> Estimate:
    """ln κ′ at this v/g₃."""
    at_floor, slope, error = (atlas.between(each, x, z) for each in _lines(atlas))
    fall = slope * (v - at_floor)
    return Estimate(atlas.floor - fall, error + COLD_ERROR * np.maximum(fall, 0))
