"""The topological rate κ_top, and how the clover charge relates to it.

ΔQ_L = ΔN_CS/κ_q + noise. With slopes in t taken in the fit window, so that the steps drop out,
κ_q = ⟨ΔN_CS²⟩′/⟨ΔN_CS ΔQ_L⟩′ and κ_L = κ_top/κ_q² + κ_noise.
"""

import numpy as np
import xarray as xr

from simcore.base.statistics.counts import FEWEST_TRANSITIONS, poisson_limit
from simcore.base.statistics.lines import with_error
from simcore.base.statistics.resampling import jackknife
from simcore.measurements.diffusion.rate import slopes
from simcore.measurements.diffusion.settings import Window
from simcore.theory.model import kappa_per_rate

COLUMNS = (
    *("kappa_top", "kappa_top_err", "kappa_top_limit", "transitions", "kappa_q", "kappa_q_err"),
    *("kappa_noise", "kappa_noise_err", "residue_largest"),
)


def fit_topology(average: xr.Dataset, window: Window) -> dict[str, float]:
    """The values of `COLUMNS`; NaN where undefined. There is a rate or a limit, never both."""
    scale = kappa_per_rate(average.attrs["N"], average.attrs["beta"])
    QQ, NN, NQ = (scale * slopes(average[name], window) for name in ("Q2", "NN", "NQ"))
    result = dict.fromkeys(COLUMNS, np.nan)
    result["transitions"] = int(average["transitions"].sum())
    result["residue_largest"] = float(average["residue_largest"].max())
    if result["transitions"] >= FEWEST_TRANSITIONS and NN.mean() > 0:
        result |= with_error("kappa_top", jackknife(NN))
        result |= with_error("kappa_q", jackknife(NN, NQ, of=lambda nn, nq: nn / nq))
        noise = jackknife(QQ, NN, NQ, of=lambda qq, nn, nq: qq - nq**2 / nn)
        return result | with_error("kappa_noise", noise)
    duration = average.attrs["configs"] * float(average["lag_cool"][-1])
    limit = scale * poisson_limit(int(average["winding2"].sum())) / duration
    result["kappa_top_limit"] = limit
    clover = jackknife(QQ)
    if limit < clover.value:  # as κ_q ≥ 1, transitions make up at most `limit` of κ_L
        result |= {"kappa_noise": clover.value, "kappa_noise_err": np.hypot(clover.error, limit)}
    return result
