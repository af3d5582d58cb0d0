"""Variants of one physical point against the first row that has its N, β and v²."""

import numpy as np

from simcore.base.statistics.resampling import pull
from simcore.measurements.results import Results, Table, estimate, paired
from simcore.storage.figures import Drawing, absent, canvas, series

COMPARED = ("kappa", "link", "link_trajectory", "phi2_trajectory", "kappa_top")


def cross_checks_table(results: Results) -> Table:
    frame = results.rows.reindex(columns=list(dict.fromkeys([*results.rows, *paired(*COMPARED)])))
    points = frame.groupby(["N", "beta", "v2", "rho"], dropna=False)
    baseline, variant = points[paired(*COMPARED)].transform("first"), points.cumcount() > 0
    columns = ["name", "beta", "integrator", "dt", "precision", "thermaliser"]
    for name in COMPARED:
        frame[f"{name}_pull"] = pull(estimate(frame, name), estimate(baseline, name)).where(variant)
        columns += [*paired(name), f"{name}_pull"]
    return frame[columns], (
        "Each variant against the first row of its point. link is sampled by the thermaliser, and "
        "link_trajectory and phi2_trajectory along the Hamilton trajectories."
    )


def cross_checks(results: Results) -> Drawing:
    table, _ = cross_checks_table(results)
    frame = table.dropna(subset="kappa_pull")
    if frame.empty:
        return absent("two rows with the same N, beta and v2")
    figure, ax = canvas("difference from the baseline / its error", "")
    figure.set_size_inches(8, max(4, 0.6 * len(frame)))
    y = np.arange(len(frame))
    ax.axvspan(-2, 2, color="0.92")
    ax.axvline(0, color="0.5", linewidth=0.6)
    for index, name in enumerate(COMPARED):
        look = series(index, hollow=index >= 2)
        ax.errorbar(
            frame[f"{name}_pull"], y + 0.15 * (index - 2), xerr=1, ls="none", label=name, **look
        )
    labels = [
        rf"$\beta$ = {row.beta:g}: {row.integrator} at {row.dt:g}, "
        f"{row.precision}, {row.thermaliser}"
        for row in frame.itertuples()
    ]
    ax.set_yticks(y, labels)
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3)
    return figure, "Variants against the first row of their point. The band is ±2σ."


TABLES = (cross_checks_table,)
FIGURES = (cross_checks,)
