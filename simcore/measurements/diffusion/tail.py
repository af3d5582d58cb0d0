"""What the fit window leaves of the transient.

    ⟨Q²(t)⟩ = step + Γt + A t^(1 − POWER)

An earlier window holds more of the last term's slope, and is better known, so the difference of
the two windows' slopes gives A.
docs/validation.md has the long runs behind the power.
"""

import numpy as np
import xarray as xr

from simcore.base.statistics.lines import line, with_error
from simcore.base.statistics.resampling import jackknife
from simcore.measurements.diffusion.rate import slopes
from simcore.measurements.diffusion.settings import Window
from simcore.theory.model import kappa_per_rate

POWER = 2 / 3
RINGING_ENDS = 8  # before this the step still rings


def fit_tail(average: xr.Dataset, window: Window) -> dict[str, float]:
    """`kappa_late`, which is κ less the tail, and `kappa_syst`: the tail's size, with its noise."""
    start, end, curves = window.fit_min, window.fit_max, average["Q2"]
    early, late = (start / 3, start), (start, end)
    if start / 3 < max(RINGING_ENDS, 2 * float(curves["lag"][1])):
        early, late = (start, (start + end) / 2), ((start + end) / 2, end)
    shape = curves["lag"] ** (1 - POWER)
    share = slopes(shape, window) / (line(shape, *early).slope - line(shape, *late).slope)
    tail = share * (line(curves, *early).slope - line(curves, *late).slope)
    scale = kappa_per_rate(average.attrs["N"], average.attrs["beta"])
    size = jackknife(scale * tail)
    return {
        "kappa_syst": float(np.hypot(size.value, np.nan_to_num(size.error))),
        **with_error("kappa_late", jackknife(scale * (slopes(curves, window) - tail))),
    }
