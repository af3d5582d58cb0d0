"""The topological rate beside the clover operator's."""

import pandas as pd

from simcore.analysis.topological import COLUMNS
from simcore.studies.results import Results, Table, paired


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
