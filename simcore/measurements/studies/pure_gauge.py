"""Pure SU(2) against published topological rates, and the trend with the lattice spacing."""

import numpy as np
import pandas as pd

from simcore.base.statistics.resampling import pull
from simcore.base.statistics.scans import PowerLaw, power_law
from simcore.measurements.results import Results, Table, estimate, paired, published, where
from simcore.measurements.studies.topology import measured
from simcore.storage.figures import (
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

LARGE_VOLUME = 1.85  # N/β
SOURCE = "Moore and Rummukainen, hep-ph/9906259, read in a second-hand transcription"
SCAN_BETA = 8.6
THEIRS = f"{KAPPA_TOP}, Moore and Rummukainen"


def large_volumes(results: Results) -> pd.DataFrame:
    points = where(measured(results), model="pure_gauge").dropna(subset="kappa_top_err")
    return points[points["N"] >= LARGE_VOLUME * points["beta"]]


def pure_gauge_table(results: Results) -> Table:
    theirs = published("moore-rummukainen")
    frame = where(measured(results), model="pure_gauge")
    values = np.full((len(frame), 2), np.nan)
    for row, (N, beta) in enumerate(zip(frame["N"], frame["beta"], strict=True)):
        same = where(theirs, beta=beta)
        found = where(same, N=N)
        if found.empty and N / beta >= LARGE_VOLUME:
            found = same[same["N"].isna()]
        if not found.empty:
            values[row] = estimate(found.iloc[0], "kappa_top")
    frame = frame.assign(published=values[:, 0], published_err=values[:, 1])
    frame["pull"] = pull(estimate(frame, "kappa_top"), estimate(frame, "published"))
    columns = ["N", "beta", *paired("kappa_top", "published"), "pull", *paired("kappa", "kappa_q")]
    return frame[[*columns, "transitions", "residue_largest"]], (
        f"Pure SU(2). The published κ_top is from {SOURCE}."
    )


def trends(results: Results) -> dict[str, PowerLaw]:
    data = large_volumes(results)[["beta", *paired("kappa_top")]].to_numpy(float).T
    if np.unique(data[0]).size < 3:
        return {}
    powers = {"constant": 0.0, "1/beta": -1.0, "free power": None}
    return {name: power_law(data[0], data[1], data[2], power) for name, power in powers.items()}


def trend_table(results: Results) -> Table:
    rows = [(name, f.amplitude, *f.power, f.chi2, f.dof) for name, f in trends(results).items()]
    return pd.DataFrame(rows, columns=["model", "amplitude", *paired("power"), "chi2", "dof"]), (
        f"Fits of κ_top = amplitude × β^power to the points with N/β ≥ {LARGE_VOLUME}. "
        "The lattice spacing is proportional to 1/β."
    )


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


TABLES = (pure_gauge_table, trend_table)
FIGURES = (volume_scan, spacing_trend)
