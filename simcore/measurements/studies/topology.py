"""The topological rate beside the clover operator's."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from simcore.measurements.diffusion.topological import COLUMNS
from simcore.measurements.results import Results, Table, paired, where
from simcore.storage.figures import (
    BETA,
    COLOURS,
    KAPPA_L,
    KAPPA_TOP,
    LIGHT,
    TC_OVER_T,
    TIME,
    Drawing,
    absent,
    canvas,
    legend,
    limits,
    points,
    series,
)
from simcore.theory import sphaleron


def measured(results: Results) -> pd.DataFrame:
    """The points that have the topological measurement."""
    points = results.points.reindex(columns=results.points.columns.union(COLUMNS, sort=False))
    return points[points["transitions"].notna()]


def topology_table(results: Results) -> Table:
    columns = [
        *("N", "beta", *paired("kappa", "kappa_top"), "kappa_top_limit", "transitions"),
        *(*paired("kappa_q", "kappa_noise"), "residue_largest"),
    ]
    return measured(results)[columns], (
        "κ_L (kappa) and the physical rate κ_top on the same trajectories. With fewer than ten "
        "transitions there is a 95% upper limit and no rate. kappa_noise is the part of κ_L that "
        "is not due to changes of N_CS."
    )


def _scan(results: Results) -> pd.DataFrame:
    """The largest family of points with one N and one v²."""
    rows = measured(results).dropna(subset="beta_c")
    families = [family for _, family in rows.groupby(["N", "v2"])]
    return max(families, key=len, default=rows).sort_values("beta")


def both_measures(results: Results) -> Drawing:
    rows, scan = measured(results), _scan(results)
    if rows.empty:
        return absent("point with topology")
    chosen = list(dict.fromkeys([*scan.index[:1], *scan.index[-1:], rows["t_run"].idxmax()]))
    figure = Figure(figsize=(6.4, 0.5 + 2.1 * len(chosen)), layout="constrained")
    for ax, index in zip(figure.subplots(len(chosen), squeeze=False)[:, 0], chosen, strict=True):
        average, point = results.average(index), rows.loc[index]
        ax.plot(average["t"], average["Q_example"][0], color=LIGHT, lw=0.6, label="$Q_L$")
        N_CS = average["N_CS_example"][0]
        ax.plot(average["t_cool"], N_CS, color="black", lw=0.9, label=r"$N_\mathrm{CS}$")
        ax.set_title(rf"$N$ = {point['N']}, $\beta$ = {point['beta']:g}", fontsize=11)
        ax.set(xlabel=TIME, ylabel="change since $t = 0$")
        ax.margins(x=0)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure, (
        "Both measures on one trajectory: at the two ends of the scan, and on the longest run. "
        "Q_L (light) wanders whether or not N_CS (dark) moves to another vacuum."
    )


def rates(results: Results) -> Drawing:
    scan = _scan(results).dropna(subset="Tc_over_T")
    if scan.empty:
        return absent("scan with topology and beta_c")
    figure, ax = canvas(TC_OVER_T, r"$\kappa$")
    x = scan["Tc_over_T"]
    points(ax, x, scan, "kappa", f"{KAPPA_L}, clover", **series(0))
    points(ax, x, scan, "kappa_top", f"{KAPPA_TOP}, physical", **series(1, hollow=True))
    limits(ax, x, scan, f"{KAPPA_TOP}, 95% upper limit", COLOURS[1])
    ratio = 1 + np.geomspace(1e-4, max(x.max() - 0.98, 0.05), 300)
    ax.plot(ratio, sphaleron.kappa(ratio), "--", color=COLOURS[2], label="sphaleron, appendix B")
    ax.set(yscale="log", ylim=(1e-5, 5))
    legend(ax, loc="lower left")
    return figure, (
        f"The two rates across the transition at N = {scan['N'].iloc[0]}, and the analytic rate. "
        "In the broken phase κ_L levels off at the operator's noise."
    )


def kappa_q(results: Results) -> Drawing:
    rows = measured(results).dropna(subset="kappa_q")
    if rows.empty:
        return absent("point with enough transitions")
    figure, ax = canvas(BETA, r"$\kappa_q$")
    for index, N in enumerate(sorted(set(rows["N"]))):
        same = where(rows, N=N)
        points(ax, same["beta"], same, "kappa_q", f"$N$ = {N}", **series(index))
    beta = np.linspace(0.9 * rows["beta"].min(), 1.1 * rows["beta"].max())
    ax.plot(beta, 1 + 12 / beta, "--", color="black", label=r"$1 + 12/\beta$, the paper's guess")
    ax.set_ylim(1, None)
    legend(ax)
    return figure, "The renormalisation of the clover charge, ΔQ_L = ΔN_CS/κ_q + noise."


TABLES = (topology_table,)
FIGURES = (both_measures, rates, kappa_q)
