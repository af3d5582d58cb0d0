"""Figures that any table of points may have."""

import numpy as np
from matplotlib.figure import Figure

from simcore.plots.style import (
    BETA,
    COLOURS,
    DASHES,
    KAPPA_L,
    KAPPA_TOP,
    TIME,
    Drawing,
    canvas,
    legend,
    limits,
    points,
    series,
)
from simcore.studies.general import QUOTED_LYAPUNOV, lyapunov_table
from simcore.studies.results import Results


def kappa_vs_beta(results: Results) -> Drawing:
    figure, ax = canvas(BETA, r"$\kappa = \Gamma/V(\alpha_W T)^4$")
    for index, ((model, N), rows) in enumerate(results.rows.groupby(["model", "N"])):
        label = f"$N$ = {N}" + ", pure SU(2)" * (model == "pure_gauge")
        points(ax, rows["beta"], rows, "kappa", f"{KAPPA_L}, {label}", **series(index))
        if "kappa_top" in rows:
            look = series(index, hollow=True)
            points(ax, rows["beta"], rows, "kappa_top", f"{KAPPA_TOP}, {label}", **look)
            limits(ax, rows["beta"], rows, f"{KAPPA_TOP} limit, {label}", look["color"])
    ax.set_ylim(bottom=min(0, ax.get_ylim()[0]))
    if ax.get_legend_handles_labels()[0]:
        figure.set_figwidth(7.2)
        figure.legend(loc="outside right upper")
    return figure, (
        "The rate against β. Filled: κ_L, from the paper's clover operator. Open, where measured: "
        "the physical rate κ_top; arrows are its 95% upper limits."
    )


def lyapunov(results: Results) -> Drawing:
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    growth, exponents = figure.subplots(1, 2)
    for index, distances in enumerate(results.distances):
        typical = np.exp(np.log(distances["D_E"].values).mean(axis=0))
        look = {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}
        growth.plot(
            distances["t"], typical, label=rf"$\beta$ = {distances.attrs['beta']:g}", **look
        )
    growth.set(xlabel=TIME, ylabel="$D_E$", yscale="log")
    frame = lyapunov_table(results)[0]
    exponents.axhline(
        QUOTED_LYAPUNOV, color="black", linestyle="--", label=r"$a\lambda = 1.20/\beta$"
    )
    for index, kind in enumerate("EM"):
        x, look = frame["beta"] + 0.2 * (index - 0.5), series(index + 1, hollow=bool(index))
        points(exponents, x, frame, f"beta_lambda_{kind}", f"from $D_{kind}$", **look)
    exponents.set(xlabel=BETA, ylabel=r"$\beta\,a\lambda$")
    exponents.margins(0.1, 0.3)
    for ax in (growth, exponents):
        legend(ax)
    return figure, (
        "Pure SU(2). Left: the distance between twin trajectories (geometric mean over pairs). "
        "Right: the Lyapunov exponent from 10⁻⁷ < D < 10⁻³, against the value the paper quotes."
    )
