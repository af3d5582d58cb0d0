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

from simcore.statistics.resampling import UNLIKELY, chance_of_mean

# The relative move of each that matters. At the transition 5% in phi2 doubles κ_top.
WATCHED = {"phi2": 0.02, "link": 0.02, "plaquette": 0.01}
MEMORY = 200  # longer than most of O's correlations, too short for H to drift


def step_bias(t: NDArray, series: NDArray, energy: NDArray, beta_V: float) -> float:
    """β Cov(O, H) from the monitors `[trajectory, t]` of O and of H per site."""
    lag = int(np.clip(np.searchsorted(t, MEMORY), 1, max(1, t.size // 2)))
    dO, dH = (values[:, lag:] - values[:, :-lag] for values in (series, energy))
    return float(beta_V * np.mean(dO * dH) / 2)


def departures(average: xr.Dataset) -> Iterator[str]:
    """A warning, if a move is both certain and large enough to matter."""
    names = [name for name in WATCHED if f"{name}_trajectory" in average]
    for kind, advice in (
        ("bias", "lower dt, or leave dt and integrator to their defaults"),
        ("difference", "lower dt and therm_dt, or raise t_therm"),
    ):
        moves = {name: _move(average, name, kind) for name in names}
        found = [
            f"{name} by {move.mean():+.1%}"
            for name, move in moves.items()
            if abs(move.mean()) > WATCHED[name] and chance_of_mean(move) < UNLIKELY / len(names)
        ]
        if found:
            yield f"the trajectories leave their starting ensemble ({', '.join(found)}): {advice}"
            return


def _move(average: xr.Dataset, name: str, kind: str) -> NDArray:
    """Relative, for each chain. Averages stored by release 1.0 have only the chain's own mean."""
    along = average[f"{name}_trajectory"]
    if kind == "bias":
        move = average.get(f"{name}_bias", 0 * along)
    else:
        move = along - average.get(f"{name}_start", average[name])
    return move.values / float(along.mean())
