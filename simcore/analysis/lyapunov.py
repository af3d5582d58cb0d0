"""The largest Lyapunov exponent, from the growth of the distance between twin trajectories."""

import numpy as np
import xarray as xr

from simcore.analysis.rate import line
from simcore.analysis.resampling import Estimate, jackknife

# From where the fastest mode has taken over to well before the distance saturates.
FIT_DISTANCES = (1e-7, 1e-3)


def exponent(distance: xr.DataArray) -> Estimate:
    """aλ from `distance[pair, t]`, with its error from the independent pairs."""
    logarithm = distance.copy(data=np.log(distance.values))
    typical = np.exp(logarithm.values.mean(axis=0))
    t = distance["t"].values[(typical > FIT_DISTANCES[0]) & (typical < FIT_DISTANCES[1])]
    if t.size < 2:
        return Estimate(np.nan, np.nan)
    return jackknife(line(logarithm, t[0], t[-1])[1])
