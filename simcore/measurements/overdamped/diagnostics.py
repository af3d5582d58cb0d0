"""The diagnostic sheet of one overdamped point."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from simcore.base.statistics.lines import local_slope
from simcore.base.statistics.resampling import jackknife
from simcore.measurements.overdamped.counting import scale_of
from simcore.storage.figures import COLOURS, GREY, LIGHT, band, show_warnings

TAU, KAPPA_PRIME = r"$\tau/a^2$", r"$\kappa'$"
MOST_CHAINS_SHOWN = 16


def sheet(count: xr.Dataset) -> Figure:
    figure, attrs = Figure(figsize=(10, 6.8)), count.attrs
    trace, paths, squares, slopes = figure.subplots(2, 2).ravel()
    figure.subplots_adjust(0.08, 0.08, 0.985, 0.86, wspace=0.22, hspace=0.27)
    name = "link" if "link" in count else "plaquette"
    for chain, values in enumerate(count[f"{name}_history"].values[:MOST_CHAINS_SHOWN]):
        trace.plot(count["tau_bulk"], values, color=(COLOURS[0], LIGHT)[chain % 2], linewidth=0.6)
    trace.axvline(0, color=GREY, linestyle="--")
    starts = " (light: symmetric start)" if name == "link" else ""
    if "loops_astray" in count:
        starts = f" (led in from the {attrs['phase']} phase)"
    trace.set(xlabel=f"{TAU} since the burn-in", ylabel=name + starts)
    for colour, values in zip(COLOURS[:4], count["N_CS_history"].values, strict=False):
        paths.plot(count["tau"], values, color=colour, linewidth=0.6)
    paths.set(xlabel=TAU, ylabel=r"$N_\mathrm{CS}$")
    lags, window = count["tau_lag"].values, np.array([attrs["fit_min"], attrs["fit_max"]])
    band(squares, lags, *jackknife(count["NN"]))
    for edge in window:
        squares.axvline(edge, color=GREY, linestyle=":")
    squares.set(xlabel=TAU, ylabel=r"$\langle\Delta N_\mathrm{CS}^2\rangle$", ylim=(0, None))
    edges = lags[np.linspace(0, lags.size - 1, min(16, lags.size)).astype(int)]
    slope, scale = local_slope(count["NN"], edges), scale_of(attrs)
    middle = (edges[1:] + edges[:-1]) / 2
    slopes.errorbar(middle, *(scale * np.array(slope)), fmt="o", ms=3, color=COLOURS[1])
    slopes.set(xlabel=TAU, ylabel=f"local slope, as {KAPPA_PRIME}")
    if np.isfinite(kappa := np.exp(count["log_kappa_prime"].item())):
        error = kappa * count["log_kappa_prime_err"].item()
        band(slopes, window, np.full(2, kappa), error)
        result = f"= {kappa:.3g} ± {error:.2g}"
    else:
        result = f"< {count['kappa_prime_limit'].item():.2g}"
    figure.suptitle(
        rf"Overdamped, $N$ = {attrs['N']}, $\beta$ = {attrs['beta']:g}: {KAPPA_PRIME} {result} "
        f"from {count['transitions'].item()} transitions in {count.sizes['chain']} chains"
    )
    show_warnings(figure, attrs["warnings"], 150)
    return figure
