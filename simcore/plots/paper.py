"""The eight figures of Tang and Smit, named by their labels in the paper's source."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from simcore.analysis.resampling import jackknife
from simcore.analysis.scans import crossover
from simcore.plots.style import (
    BETA,
    COLOURS,
    GREY,
    KAPPA_L,
    REDUCED_BETA,
    TIME,
    Drawing,
    absent,
    band,
    canvas,
    legend,
    points,
    series,
)
from simcore.storage.tables import with_uncertainty
from simcore.studies import paper
from simcore.studies.results import Results, where
from simcore.theory import sphaleron

BROKEN_RUN = {"N": 24, "beta": 13, "beta_c": 12}
NO_BROKEN_RUN = "point with N = 24, beta = 13"
FAMILIES = (
    *((N, 12, "critical") for N in (24, 8, 20, 32)),
    (32, 20, "critical"),
    *((N, 12, "fixed_amH") for N in (20, 24)),
)
OVERLAY = "Open symbols, moved slightly to the right, are the paper's."


def f1(results: Results) -> Drawing:
    scan = paper.scan(results)
    if scan.empty:
        return absent("scan at N = 24")
    label = r"$\langle\varphi^\dagger U\varphi_+/|\varphi||\varphi_+|\rangle$"
    figure, ax = canvas(BETA, label)
    points(ax, scan["beta"], scan, "link", **series(0), markersize=3.5)
    caption = f"The link correlator at N = 24 and v² = {scan['v2'].iloc[0]:.5f}."
    if fitted := paper.scan_transition(results):
        inset = ax.inset_axes((0.12, 0.4, 0.5, 0.55))
        near = scan[scan["beta"].between(*paper.SCAN_RANGE)]
        points(inset, near["beta"], near, "link", **series(0), markersize=3.5)
        beta, (beta_c, error) = np.linspace(*paper.SCAN_RANGE, 200), fitted.beta_c
        inset.plot(beta, crossover(beta, *fitted.parameters), color=COLOURS[1])
        inset.axvspan(beta_c - error, beta_c + error, color="0.8")
        text = with_uncertainty(beta_c, error)
        inset.text(0.05, 0.86, rf"$\beta_c$ = {text}", transform=inset.transAxes, fontsize=10)
        inset.tick_params(labelsize=9)
        caption += (
            f" Inset: two lines joined by a tanh (χ² = {fitted.chi2:.1f} for {fitted.dof} degrees "
            f"of freedom), whose centre is β_c = {text} in this volume. The paper has β_c ≈ 12."
        )
    return figure, caption


def _trajectory(results: Results, point: pd.Series, caption: str) -> Drawing:
    average = results.average(point.name)
    figure, ax = canvas(TIME, "$Q_L(t)$")
    ax.plot(average["t"], average["Q_example"][0], color="black", linewidth=0.5)
    ax.margins(x=0)
    return figure, (
        f"Q_L on one trajectory at N = {point['N']}, β = {point['beta']:g}, "
        f"v² = {point['v2']:.5f}. {caption}"
    ).strip()


def f2(results: Results) -> Drawing:
    point, counted = results.longest(**paper.LONG_RUN), paper.counted_rate(results)
    if point is None or counted is None:
        return absent("point with N = 8, beta = 36")
    n, l = counted
    return _trajectory(
        results,
        point,
        f"The paper sees vacua {paper.APPARENT_QUANTUM} apart. Counting each arrival at another "
        f"multiple of that gives n = {n} and l {'=' if n else '<'} {l:.1f}"
        f"{'' if n else ' at 95%'} (the paper: n = 3, l = −4.8). The diffusion of Q_L on this run "
        f"gives l = {point['log_rate']:.1f}. Arrivals need not be transitions: "
        "config/topology.yaml measures N_CS on this run.",
    )


def f3(results: Results) -> Drawing:
    point = results.longest(**BROKEN_RUN)
    return absent(NO_BROKEN_RUN) if point is None else _trajectory(results, point, "")


def _diffusion(results: Results, name: str, caption: str) -> Drawing:
    point = results.longest(**BROKEN_RUN)
    if point is None:
        return absent(NO_BROKEN_RUN)
    average = results.average(point.name)
    curves = average[name].dropna("lag")
    t = curves["lag"].values
    figure, ax = canvas(TIME, r"$\langle Q_L^2(t)\rangle$")
    band(ax, t, *jackknife(curves), label="measured, with its error")
    label = f"fit to all origins, {point['fit_min']:g} ≤ {TIME} ≤ {point['fit_max']:g}"
    ax.plot(t, point["step"] + point["Gamma"] * t, "--", color=COLOURS[2], label=label)
    ax.set(xlim=(-0.01 * t[-1], t[-1]), ylim=(0, None))
    legend(ax, loc="upper left")
    return figure, (
        f"{caption.format(**average.attrs)} N = 24, β = 13, t_run = {point['t_run']:g}, "
        f"{point['configs']} configurations. Neighbouring times are strongly correlated."
    )


def f4a(results: Results) -> Drawing:
    return _diffusion(results, "Q2_canonical", "The canonical average of Q_L².")


def f4b(results: Results) -> Drawing:
    return _diffusion(results, "Q2_fixed", "The microcanonical average over t_b = {t_b:g}.")


def _overlay(ax: Axes, frame: pd.DataFrame, x: str, name: str, shift: float) -> None:
    """Each family of rows, here (filled) and in the paper (open)."""
    for index, (N, beta_c, mode) in enumerate(FAMILIES):
        rows = where(frame, N=N, beta_c=beta_c, v2_mode=mode).sort_values(x)
        label = rf"$N$ = {N}, $\beta_c$ = {beta_c:g}" + ", fixed $am_H$" * (mode != "critical")
        points(ax, rows[x], rows, name, label, **series(index), linestyle="none" if index else "-")
        look = series(index, hollow=True)
        points(ax, rows[x] + shift, rows, f"{name}_paper", **look, alpha=0.6, zorder=1)
    ax.plot([], [], "o", color=GREY, markerfacecolor="white", label="open: Tang and Smit")


def _rows(results: Results) -> pd.DataFrame:
    return paper.beside_paper(results).eval("reduced = beta / beta_c")


def f6(results: Results) -> Drawing:
    figure, ax = canvas(REDUCED_BETA, KAPPA_L)
    _overlay(ax, _rows(results), "reduced", "kappa", 0.008)
    ax.set_ylim(0, None)
    figure.set_figwidth(7.6)
    figure.legend(loc="outside right upper")
    return figure, f"κ_L against β/β_c. The line joins the N = 24 points. {OVERLAY}"


def f6a(results: Results) -> Drawing:
    figure, ax = canvas("$T_c/T$", KAPPA_L)
    _overlay(ax, _rows(results).dropna(subset="Tc_over_T"), "Tc_over_T", "kappa", 0.008)
    ax.set_ylim(0, None)
    legend(ax, loc="upper right")
    return figure, f"κ_L against T_c/T from eq. VBT, where that is defined. {OVERLAY}"


def f7(results: Results) -> Drawing:
    figure, ax = canvas(REDUCED_BETA, r"$l = \ln[\Gamma/V(\alpha_W T_c)^4]$")
    _overlay(ax, _rows(results).query("reduced >= 1"), "reduced", "log_rate", 0.004)
    x = 1 + np.geomspace(2e-4, 0.2, 300)
    ax.plot(
        x, np.log(sphaleron.kappa(x) / x**4), "--", color="black", label="sphaleron, appendix B"
    )
    ax.set(xlim=(0.99, 1.2), ylim=(-20, 0))
    figure.set_figwidth(7.6)
    figure.legend(loc="outside right upper")
    caption = f"The broken-phase rate from Q_L against the sphaleron estimate. {OVERLAY}"
    if (counted := paper.counted_rate(results)) and counted[0]:
        caption += f" The count of Fig. f2 gives l = {counted[1]:.1f} at β/β_c = 3."
    return figure, caption
