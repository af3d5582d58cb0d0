"""The diffusion rate: ⟨Q²(t)⟩ = step + Γt, fitted to each chain by least squares in a window.

The fit is linear in the data, so the mean over chains is the fit of the mean and has no bias of
its own. It has no weights, because weights estimated from the same curve would bring one.
"""

import xarray as xr
from numpy.typing import NDArray

from simcore.base.statistics.lines import line, with_error
from simcore.base.statistics.resampling import jackknife
from simcore.measurements.diffusion.settings import Window
from simcore.theory.model import kappa_per_rate


def slopes(curves: xr.DataArray, window: Window) -> NDArray:
    return line(curves, window.fit_min, window.fit_max).slope


def fit_rate(average: xr.Dataset, window: Window) -> dict[str, float]:
    """`step`, `Gamma` and `kappa`, each with its `_err`."""
    step, slope = line(average["Q2"], window.fit_min, window.fit_max)
    scale = kappa_per_rate(average.attrs["N"], average.attrs["beta"])
    return {
        **with_error("step", jackknife(step)),
        **with_error("Gamma", jackknife(slope)),
        **with_error("kappa", jackknife(slope * scale)),
    }
