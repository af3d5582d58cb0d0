"""The diagnostic plots of one point."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simcore.base.statistics.lines import local_slope
from simcore.base.statistics.resampling import jackknife
from simcore.storage.figures import COLOURS, DASHES, GREY, KAPPA_L, LIGHT, TIME, band, show_warnings
from simcore.theory.model import kappa_per_rate

MOST_CHAINS_SHOWN = 16


def diagnostics(average: xr.Dataset, fit: xr.Dataset) -> Figure:
    figure = Figure(figsize=(12, 6.8))
    (trace, paths, squares), (slopes, drift, gauss) = figure.subplots(2, 3)
    figure.subplots_adjust(0.07, 0.08, 0.985, 0.85, wspace=0.27, hspace=0.27)
    _trace(trace, average)
    _trajectories(paths, average)
    _diffusion(squares, average, fit)
    _slope(slopes, average, fit)
    t, energy = average["t_monitor"].values, average["energy_example"].values
    _examples(drift, t, energy / energy[:, :1] - 1, "$H(t)/H(0) - 1$")
    _examples(gauss, t, average["gauss_violation_example"].values, "Gauss violation (rms)")
    for ax in (drift, gauss):
        ax.ticklabel_format(axis="y", scilimits=(0, 0))
    attrs = fit.attrs
    model = f"$v^2$ = {attrs['v2']:.5f}" if "v2" in attrs else "pure SU(2)"
    window = f"± {fit['kappa_syst'].item():.2g} (window) " if "kappa_syst" in fit else ""
    figure.suptitle(
        rf"$N$ = {attrs['N']}, $\beta$ = {attrs['beta']:g}, {model}: "
        f"{KAPPA_L} = {fit['kappa'].item():.3g} ± {fit['kappa_err'].item():.2g} {window}"
        f"from {attrs['configs']} configurations in {attrs['chains']} chains"
    )
    show_warnings(figure, attrs["warnings"], 170)
    return figure


def _trace(ax: Axes, average: xr.Dataset) -> None:
    name = "link" if "link" in average else "plaquette"
    traces = average[f"{name}_history"].values[:MOST_CHAINS_SHOWN]
    for chain, values in enumerate(traces):
        start = ("broken start", "symmetric start")[chain] if name == "link" and chain < 2 else None
        colour = (COLOURS[0], LIGHT)[chain % 2]
        ax.plot(average["t_therm"], values, label=start, color=colour, linewidth=0.6)
    ax.axvline(average.attrs["t_burn_in"], color=GREY, linestyle="--", label="end of burn-in")
    ax.set(xlabel=f"thermaliser time {TIME}", ylabel=f"{name}, by chain")
    tight = {"handlelength": 1.2, "handletextpad": 0.4, "columnspacing": 0.8, "borderaxespad": 0}
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=9, **tight)


def _examples(ax: Axes, t: np.ndarray, curves: np.ndarray, label: str) -> None:
    for colour, curve in zip(COLOURS, curves, strict=False):
        ax.plot(t, curve, color=colour, linewidth=0.6)
    ax.set(xlabel=TIME, ylabel=label)


def _trajectories(ax: Axes, average: xr.Dataset) -> None:
    if "N_CS_example" not in average:
        return _examples(ax, average["t"].values, average["Q_example"].values, "$Q_L$")
    ax.plot(average["t"], average["Q_example"][0], color=LIGHT, linewidth=0.6)
    N_CS, label = average["N_CS_example"].values[:1], r"$Q_L$ (light), $N_\mathrm{CS}$ (dark)"
    _examples(ax, average["t_cool"].values, N_CS, label)


def _diffusion(ax: Axes, average: xr.Dataset, fit: xr.Dataset) -> None:
    start, end = fit.attrs["fit_min"], fit.attrs["fit_max"]
    curves = average["Q2"].sel(lag=slice(0, 1.5 * end))
    t = curves["lag"].values
    band(ax, t, *jackknife(curves), label="all origins")
    ax.plot(
        t, fit["step"].item() + fit["Gamma"].item() * t, DASHES[1], color=COLOURS[2], label="fit"
    )
    for edge in (start, end):
        ax.axvline(edge, color=GREY, linestyle=":")
    ax.set(xlabel=TIME, ylabel=r"$\langle Q_L^2(t)\rangle$", ylim=(0, None))
    ax.legend(loc="upper left")


def _slope(ax: Axes, average: xr.Dataset, fit: xr.Dataset) -> None:
    attrs, lags = fit.attrs, average["lag"].values
    last = min(2 * attrs["fit_max"], lags[-1])
    edges = np.linspace(0, last, min(20, int(last / lags[1]) // 2) + 1)
    edges = edges[1:] if edges.size > 2 else edges  # the first piece is the step
    slope, scale = local_slope(average["Q2"], edges), kappa_per_rate(attrs["N"], attrs["beta"])
    middle = (edges[1:] + edges[:-1]) / 2
    ax.errorbar(middle, slope.value * scale, slope.error * scale, fmt="o", ms=3, color=COLOURS[1])
    window = np.array([attrs["fit_min"], attrs["fit_max"]])
    band(ax, window, np.full(2, fit["kappa"].item()), fit["kappa_err"].item(), label="fit")
    ax.set(xlabel=TIME, ylabel=f"local slope, as {KAPPA_L}")
    ax.legend()
