"""A survey as a record: what the next round, the summary and the sheet read."""

from dataclasses import asdict

import numpy as np
from numpy.typing import NDArray

from simcore.base.record import Record
from simcore.measurements.barrier.chains import N_BINS
from simcore.measurements.barrier.checks import ladder_warnings, place, stop_warnings
from simcore.measurements.barrier.planner import COMMON_TOP, Survey
from simcore.statistics.blocks import Chains

SHOTS_SHOWN = 4  # of those that wind, and of the others
MEANINGS = {
    "log_Gamma": ("ln of the diffusion rate of N_CS on the whole lattice", "ln 1/a"),
    "log_Gamma_covariance": ("covariance of log_Gamma between the stops", "1"),
    "log_top": ("ln of the probability of the top of the barrier", "1"),
    "phi2": ("mean of |phi|^2", "1/a^2"),
    "phi2_variance": ("variance of the lattice's mean of |phi|^2", "1/a^4"),
    "plaquette": ("mean of 1 - Re U_mn", "1"),
    "shots": ("trajectories through the top of the barrier", "1"),
    "windings": ("shots that ended in another vacuum", "1"),
    "stop_rung": ("the rung of each stop", "1"),
    "rung_beta": ("beta of the rung", "1"),
    "rung_v2": ("v^2 of the rung", "1/a^2"),
    "rung_lam": ("lambda of the rung", "1"),
    "rung_log_top": ("ln of the probability of the top, from the ladder", "1"),
    "rung_on_top": ("share of the free chains' updates on the top", "1"),
    "rung_free": ("mean of |phi|^2, or else of the plaquette, in the free chains", "1"),
    "rung_top": ("mean of |phi|^2, or else of the plaquette, at the top", "1"),
    "rung_acceptance": ("share of the moves that stayed on the top", "1"),
    "rung_variance": ("variance of the last log_Gamma that is due to this rung", "1"),
    "n_bin": ("middle of the bin of |n|", "1"),
    "free_histogram": ("share of the free chains' updates in the bin", "1"),
    "top_histogram": ("share of the updates at the top in the bin", "1"),
    "example_n": ("n along sample shots, one after another", "1"),
    "example_t": ("time since the start of the shot", "a"),
    "example_looks": ("length of each sample shot", "1"),
    "example_winding": ("net winding of each sample shot", "1"),
    "density": ("magnetic energy density of a cooled sphaleron", "1/a"),
}


def _add(record: Record, name: str, dim: str, chains: list[Chains], rows: list[NDArray]) -> None:
    """Means of blocks, with the larger of their errors by blocks and by chains."""
    variances = [
        max(c.variance(r), r.var(ddof=1) / len(r)) for c, r in zip(chains, rows, strict=True)
    ]
    record.add(name, dim, [each.mean() for each in rows])
    record.add(f"{name}_err", dim, np.sqrt(variances))


def _add_stops(record: Record, survey: Survey) -> None:
    places, sites = survey.places, survey.ladder.N**3
    known = np.where(survey.log_top[places] < np.log(COMMON_TOP), 1, np.nan)
    record.add("log_Gamma", "stop", survey.log_rate * known)
    record.add("log_Gamma_err", "stop", survey.log_rate_err * known)
    covariance = survey.covariance * np.outer(known, known)
    record.add("log_Gamma_covariance", "stop other_stop", covariance)
    record.add("log_top", "stop", survey.log_top[places])
    record.add("log_top_err", "stop", survey.log_top_err[places])
    record.add("shots", "stop", [shots["winding"].size for shots in survey.shots])
    record.add("windings", "stop", [np.count_nonzero(shots["winding"]) for shots in survey.shots])
    record.add("stop_rung", "stop", places)
    free = [survey.free[rung] for rung in places]
    _add(record, "plaquette", "stop", free, [each["sums"][:, 0] / (3 * sites) for each in free])
    if survey.path[0].higgs:
        means, variances = zip(*(each.moments(np.eye(3)[2] / sites) for each in free), strict=True)
        _add(record, "phi2", "stop", free, list(means))
        _add(record, "phi2_variance", "stop", free, list(variances))


def _add_rungs(record: Record, survey: Survey) -> None:
    path, size = survey.path, len(survey.path)
    for name in ("beta", "v2", "lam"):
        record.add(f"rung_{name}", "rung", np.array([getattr(m, name) for m in path], float))
    record.add("rung_log_top", "rung", survey.log_top)
    record.add("rung_log_top_err", "rung", survey.log_top_err)
    _add(record, "rung_on_top", "rung", survey.free, [free["on_top"] for free in survey.free])
    term = np.array([0, 0, 1] if path[0].higgs else [1 / 3, 0, 0]) / survey.ladder.N**3
    for name, chains in (("rung_free", survey.free), ("rung_top", survey.top)):
        _add(record, name, "rung", chains, [each["sums"] @ term for each in chains])
    record.add("rung_acceptance", "rung", [top["acceptance"].mean() for top in survey.top])
    shares = survey.estimate.shares[: 2 * size, -1]
    record.add("rung_variance", "rung", shares.reshape(2, size).sum(axis=0))


def _add_examples(record: Record, survey: Survey) -> None:
    """Of the last stop."""
    rung, shots = survey.places[-1], survey.shots[-1]
    record.add("n_bin", "n_bin", (N_BINS[1:] + N_BINS[:-1]) / 2)
    for name, chains in (("free", survey.free[rung]), ("top", survey.top[rung])):
        counts = chains["histogram"].sum(axis=0)
        record.add(f"{name}_histogram", "n_bin", counts / counts.sum())
    if not (winding := shots["winding"]).size:
        return
    shown = [i for kind in (winding != 0, winding == 0) for i in np.flatnonzero(kind)[:SHOTS_SHOWN]]
    n, looks = np.split(shots["n"], np.cumsum(shots["looks"])[:-1]), shots["looks"][shown]
    t = [np.arange(n[i].size) - shots["origin"][i] for i in shown]
    record.add("example_n", "look", np.concatenate([n[i] for i in shown]))
    record.add("example_t", "look", np.concatenate(t) * shots.records[0].attrs["interval"])
    record.add("example_looks", "example", looks)
    record.add("example_winding", "example", winding[shown])
    first = next(each for each in shots.records if "density" in each.variables)
    record.add("density", "row column", first["density"])


def result(survey: Survey) -> Record:
    """Its attribute `next_round` is empty once the ladder is finished."""
    following, stops = survey.next_round(), survey.plan.stops
    warnings = list(ladder_warnings(survey))
    for index, stop in enumerate(stops):
        where = f"at {place(stop)}, " * (len(stops) > 1)
        warnings += [where + warning for warning in stop_warnings(survey, index)]
    record = Record(attrs=asdict(survey.ladder))
    record.attrs |= {
        "depth": survey.ladder.rung("free", stops[0]).depth,
        "chains": len(survey.plan.jobs),
        "rounds": survey.plan.number,
        "next_round": following.to_json() if following else "",
        "warnings": "; ".join(warnings),
    }
    for add in (_add_stops, _add_rungs, _add_examples):
        add(record, survey)
    return record
