"""The diagnostic sheet of a ladder, and of its last stop."""

from math import log

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simcore.base.cautions import joined
from simcore.base.record import Record
from simcore.measurements.barrier.checks import TOP_IS_COMMON
from simcore.measurements.barrier.result import stored_warnings
from simcore.storage.figures import (
    BETA,
    COLOURS,
    GREY,
    KAPPA_TOP,
    LIGHT,
    TIME,
    legend,
    series,
    show_warnings,
)
from simcore.theory.model import kappa_per_rate


def ladder_sheet(analysis: Record) -> Figure:
    figure = Figure(figsize=(12, 6.8))
    axes = figure.subplots(2, 3).ravel()
    figure.subplots_adjust(0.07, 0.08, 0.97, 0.86, wspace=0.3, hspace=0.3)
    higgs = "phi2" in analysis.variables
    x, label = analysis["rung_v2" if higgs else "rung_beta"], "$v^2$" if higgs else BETA
    if np.any(np.diff(x) < 0) or np.ptp(analysis["rung_lam"]) > 0:
        x, label = np.arange(x.size), r"rung ($\lambda$ and $v^2$ change)"
    for ax in axes[:3]:
        ax.set_xlabel(label)
        ax.locator_params(axis="x", nbins=5)
    _probability(axes[0], x, analysis)
    for index, (name, text) in enumerate((("rung_free", "free"), ("rung_top", "at the top"))):
        look = series(index, hollow=bool(index))
        axes[1].errorbar(x, analysis[name], analysis[f"{name}_err"], label=text, **look)
    axes[1].set_ylabel(r"$\langle|\phi|^2\rangle$" if higgs else "plaquette")
    axes[2].plot(x, analysis["rung_acceptance"], label="acceptance at the top", **series(0))
    axes[2].plot(x, np.sqrt(analysis["rung_variance"]), label="error due to the rung", **series(2))
    axes[2].set_ylim(0, 1.2)
    if "lift_wall" in analysis.variables:
        _work(axes[2], analysis)
    _distribution(axes[3], analysis)
    if "density" in analysis.variables:
        _shots(axes[4], analysis)
        image = axes[5].imshow(analysis["density"], origin="lower", cmap="magma")
        figure.colorbar(image, label="cooled magnetic energy density")
        axes[5].set(xlabel="$x/a$", ylabel="$y/a$")
    else:
        for ax in axes[4:]:
            ax.set_axis_off()
            ax.text(0.5, 0.5, "no shots", ha="center")
    for ax in axes[:5]:
        legend(ax)
    figure.suptitle(_title(analysis))
    # Where a stop on the way is easy to count, that is no fault of the ladder.
    without = TOP_IS_COMMON if analysis["stop_rung"].size > 1 else None
    show_warnings(figure, joined(stored_warnings(analysis, without)), 170)
    return figure


def _title(analysis: Record) -> str:
    attrs, beta, v2 = analysis.attrs, analysis["rung_beta"][-1], analysis["rung_v2"][-1]
    name, value = r"$\Gamma_\tau$", analysis["log_Gamma"][-1]
    if attrs["dynamics"] == "hamilton":
        name, value = KAPPA_TOP, value + log(kappa_per_rate(attrs["N"], beta))
    model = "pure SU(2)" if np.isnan(v2) else f"$v^2$ = {v2:.5f}"
    rate = f"ln {name} = {value:.2f} ± {analysis['log_Gamma_err'][-1]:.2f}"
    shots = f"{analysis['windings'][-1]} of {analysis['shots'][-1]} shots wind"
    return (
        rf"$N$ = {attrs['N']}, $\beta$ = {beta:g}, {model}: "
        f"{'no rate' if np.isnan(value) else rate} from {attrs['chains']} chains; {shots}"
    )


def _probability(ax: Axes, x: np.ndarray, analysis: Record) -> None:
    ax.errorbar(
        x, analysis["rung_log_top"], analysis["rung_log_top_err"], label="ladder", **series(0)
    )
    seen = analysis["rung_on_top"] > 0
    share, error = analysis["rung_on_top"][seen], analysis["rung_on_top_err"][seen]
    look = {"linestyle": "none", **series(1, hollow=True)}
    ax.errorbar(x[seen], np.log(share), error / share, label="counted", **look)
    ax.set_ylabel(r"$\ln P(\mathrm{top})$")


def _work(ax: Axes, analysis: Record) -> None:
    """In place of the rungs' errors. The two kinds should overlap at the right."""
    ax.clear()
    for name, label, colour in (
        ("up", "on the way up", COLOURS[2]),
        ("down", "on the way down", COLOURS[0]),
    ):
        lines = ax.plot(
            analysis["lift_wall"], analysis[f"lift_{name}"].T, color=colour, linewidth=0.8
        )
        lines[0].set_label(label)
    ax.set(xlabel="lower limit on $|n|$", ylabel="work between there and the vacuum")


def _distribution(ax: Axes, analysis: Record) -> None:
    """The chain at the top is scaled by the ladder's P(top)."""
    n, scales = analysis["n_bin"], (0, np.nan_to_num(analysis["log_top"][-1]))
    for name, scale, colour in zip(("free", "top"), scales, COLOURS, strict=False):
        density = analysis[f"{name}_histogram"] / (n[1] - n[0])
        logarithm = scale + np.log(np.where(density > 0, density, np.nan))
        ax.plot(n, logarithm, ".-", color=colour, label=f"{name} chains")
    ax.axvline(analysis.attrs["barrier_top"], color=GREY, linestyle=":")
    ax.set(xlabel="$|n|$", ylabel=r"$\ln p(|n|)$", xlim=(0, None))


def _shots(ax: Axes, analysis: Record) -> None:
    """Each is shown as N_CS: n without its jumps, with the sign that makes it rise first."""
    ends, labels = np.cumsum(analysis["example_looks"])[:-1], {True: "winds", False: "turns back"}
    shots = np.split(analysis["example_t"], ends), np.split(analysis["example_n"], ends)
    for t, n, winding in zip(*shots, analysis["example_winding"], strict=True):
        path = np.unwrap(n, period=1)
        label, colour = labels.pop(bool(winding), None), COLOURS[0] if winding else LIGHT
        ax.plot(t, path * np.sign(path[t == 0]), label=label, color=colour, linewidth=0.8)
    time = TIME if analysis.attrs["dynamics"] == "hamilton" else r"$\tau/a^2$"
    ax.set(xlabel=time, ylabel=r"$N_\mathrm{CS}$ along shots")
