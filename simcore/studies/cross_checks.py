"""Variants of one physical point against the first row that has its N, β and v²."""

from simcore.analysis.resampling import pull
from simcore.studies.results import Results, Table, estimate, paired

COMPARED = ("kappa", "link", "link_trajectory")


def cross_checks_table(results: Results) -> Table:
    frame = results.rows.copy()
    points = frame.groupby(["N", "beta", "v2", "rho"], dropna=False)
    baseline, variant = points[paired(*COMPARED)].transform("first"), points.cumcount() > 0
    columns = ["name", "beta", "dt", "precision", "thermaliser"]
    for name in COMPARED:
        frame[f"{name}_pull"] = pull(estimate(frame, name), estimate(baseline, name)).where(variant)
        columns += [*paired(name), f"{name}_pull"]
    return frame[columns], (
        "Each variant against the first row of its point. link is sampled by the thermaliser, and "
        "link_trajectory along the Hamilton trajectories."
    )
