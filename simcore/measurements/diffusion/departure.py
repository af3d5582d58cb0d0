"""Do trajectories keep the bulk averages of the configurations that they start from?

Exact dynamics does. An integrator conserves H + δH instead of H, which moves an average ⟨O⟩ by
−β Cov(O, δH) to first order. Along a trajectory δH = constant − H, so the move is β Cov(O, H).
Near the transition that has a tenth of the noise of the plain difference. The plain difference
still catches what the covariance cannot: heating, and configurations from a biased chain.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from simcore.base.cautions import Caution, Kind
from simcore.base.statistics.resampling import UNLIKELY, chance_of_mean
from simcore.storage.migrations.averages import upgraded

# The relative move of each that matters. At the transition 5% in phi2 doubles κ_top.
WATCHED = {"phi2": 0.02, "link": 0.02, "plaquette": 0.01}
MEMORY = 200  # longer than most of O's correlations, too short for H to drift

STEP_BIAS = Kind(
    "step_bias",
    "the trajectories leave their starting ensemble ({moves}), since the time step shifts the "
    "couplings, and that biases the rate",
    "lower dt, or leave dt and integrator to their defaults",
    "The step moves |φ|² or the link correlator by 2%, or the plaquette by 1%, and by 3σ. The "
    "shift of an average O is estimated as β Cov(O, H), which has a tenth of the noise of a "
    "plain difference.",
)
DEPARTURE = Kind(
    "departure",
    "the trajectories leave their starting ensemble ({moves}), so the rate is not that of "
    "thermal equilibrium",
    "lower dt and therm_dt, or raise t_therm",
    "One of the same averages differs by as much between the trajectories and the configurations "
    "that they start from.",
)


def step_bias(t: NDArray, series: NDArray, energy: NDArray, beta_V: float) -> float:
    """β Cov(O, H) from the monitors `[trajectory, t]` of O and of H per site."""
    lag = int(np.clip(np.searchsorted(t, MEMORY), 1, max(1, t.size // 2)))
    dO, dH = (values[:, lag:] - values[:, :-lag] for values in (series, energy))
    return float(beta_V * np.mean(dO * dH) / 2)


def departures(average: xr.Dataset) -> Iterator[Caution]:
    """A warning, if a move is both certain and large enough to matter."""
    names = [name for name in WATCHED if f"{name}_trajectory" in average]
    average = upgraded(average, names)
    for kind, measure in ((STEP_BIAS, _bias), (DEPARTURE, _difference)):
        moves = {
            name: measure(average, name) / float(average[f"{name}_trajectory"].mean())
            for name in names
        }
        found = [
            f"{name} by {move.mean():+.1%}"
            for name, move in moves.items()
            if abs(move.mean()) > WATCHED[name] and chance_of_mean(move) < UNLIKELY / len(names)
        ]
        if found:
            yield kind(moves=", ".join(found))
            return


def _bias(average: xr.Dataset, name: str) -> NDArray:
    return average[f"{name}_bias"].values


def _difference(average: xr.Dataset, name: str) -> NDArray:
    return (average[f"{name}_trajectory"] - average[f"{name}_start"]).values
