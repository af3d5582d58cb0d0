"""Pure SU(2): the topological rate against the volume and the lattice spacing."""

import numpy as np

from simcore.plots.style import (
    BETA,
    DASHES,
    KAPPA_L,
    KAPPA_TOP,
    Drawing,
    absent,
    canvas,
    legend,
    points,
    series,
)
from simcore.storage.tables import with_uncertainty
from simcore.studies.pure_gauge import SOURCE, large_volumes, trends
from simcore.studies.results import Results, published, where
from simcore.studies.topology import measured

SCAN_BETA = 8.6
THEIRS = f"{KAPPA_TOP}, Moore and Rummukainen"


def volume_scan(results: Results) -> Drawing:
    rows = where(measured(results), model="pure_gauge", beta=SCAN_BETA)
    if rows.empty:
        return absent(f"pure SU(2) point with topology at beta = {SCAN_BETA}")
    figure, ax = canvas("$N$", r"$\kappa$")
    theirs = published("moore-rummukainen").dropna(subset="N")
    points(ax, rows["N"], rows, "kappa_top", KAPPA_TOP, **series(0))
    points(ax, theirs["N"] + 0.25, theirs, "kappa_top", THEIRS, **series(1, hollow=True))
    points(ax, rows["N"] - 0.25, rows, "kappa", KAPPA_L, **series(2))
    ax.set(ylim=(0, None), xticks=sorted(set(rows["N"])))
    legend(ax, loc="lower right")
    return figure, f"Pure SU(2) at β = {SCAN_BETA}. Published values: {SOURCE}."


def spacing_trend(results: Results) -> Drawing:
    rows, fits = large_volumes(results), trends(results)
    if not fits:
        return absent("three values of beta in large volumes")
    figure, ax = canvas(BETA, r"$\kappa$")
    theirs = published("moore-rummukainen").query("N != N")
    points(ax, rows["beta"], rows, "kappa_top", KAPPA_TOP, **series(0))
    points(ax, theirs["beta"] + 0.15, theirs, "kappa_top", THEIRS, **series(1, hollow=True))
    points(ax, rows["beta"], rows, "kappa", KAPPA_L, **series(2))
    beta = np.linspace(0.9 * rows["beta"].min(), 1.1 * rows["beta"].max())
    for dashes, (name, fit) in zip(DASHES[2::-1], fits.items(), strict=True):
        label = name.replace("beta", BETA) + rf", $\chi^2$/dof = {fit.chi2:.1f}/{fit.dof}"
        ax.plot(beta, fit.amplitude * beta**fit.power.value, dashes, color="0.3", label=label)
    ax.set_ylim(0, 1.6 * rows["kappa_top"].max())
    legend(ax, loc="upper right")
    power = with_uncertainty(*fits["free power"].power)
    return figure, (
        f"The large-volume rate against β ∝ 1/a. κ_top goes as β to the power {power}; the paper "
        f"assumes 0. Published values: {SOURCE}."
    )
