"""Pure SU(2) against published topological rates, and the trend with the lattice spacing."""

import numpy as np
import pandas as pd

from simcore.analysis.resampling import pull
from simcore.analysis.scans import PowerLaw, power_law
from simcore.studies.results import Results, Table, estimate, paired, published, where
from simcore.studies.topology import measured

LARGE_VOLUME = 1.85  # N/β
SOURCE = "Moore and Rummukainen, hep-ph/9906259, read in a second-hand transcription"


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
