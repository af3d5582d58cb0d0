"""A ladder's analysis as a record, for the next round, the summary and the diagnostics."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution, Kind, joined
from simcore.base.record import Record
from simcore.base.statistics.blocks import Chains
from simcore.measurements.barrier.checks import Finding, findings, place
from simcore.measurements.barrier.free_chain import N_BINS
from simcore.measurements.barrier.planner import COMMON_TOP, LadderAnalysis
from simcore.theory.model import MAGNETIC, QUADRATIC, Model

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
    "melted": ("chains of the rung that left the broken phase, and were set aside", "1"),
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
    "lift_wall": ("where the wall of a lift stands, in |n|", "1"),
    "lift_up": ("work spent on the way up to there", "1"),
    "lift_down": ("work regained on the way down from there", "1"),
    "density": ("magnetic energy density of a cooled sphaleron", "1/a"),
}


def _add(record: Record, name: str, dim: str, chains: list[Chains], rows: list[NDArray]) -> None:
    """Means of blocks, with the larger of their errors by blocks and by chains."""
    variances = [
        max(c.variance(r), r.var(ddof=1) / len(r)) for c, r in zip(chains, rows, strict=True)
    ]
    record.add(name, dim, [each.mean() for each in rows])
    record.add(f"{name}_err", dim, np.sqrt(variances))


def _add_stops(record: Record, analysis: LadderAnalysis) -> None:
    places, sites = analysis.places, analysis.ladder.N**3
    known = np.where(analysis.log_top[places] < np.log(COMMON_TOP), 1, np.nan)
    record.add("log_Gamma", "stop", analysis.log_rate * known)
    record.add("log_Gamma_err", "stop", analysis.log_rate_err * known)
    covariance = analysis.covariance * np.outer(known, known)
    record.add("log_Gamma_covariance", "stop other_stop", covariance)
    record.add("log_top", "stop", analysis.log_top[places])
    record.add("log_top_err", "stop", analysis.log_top_err[places])
    record.add("shots", "stop", [shots["winding"].size for shots in analysis.shots])
    record.add("windings", "stop", [np.count_nonzero(shots["winding"]) for shots in analysis.shots])
    record.add("stop_rung", "stop", places)
    free = [analysis.free[rung] for rung in places]
    _add(
        record,
        "plaquette",
        "stop",
        free,
        [each["sums"][:, MAGNETIC] / (3 * sites) for each in free],
    )
    if analysis.path[0].higgs:
        means, variances = zip(
            *(each.moments(np.eye(3)[QUADRATIC] / sites) for each in free), strict=True
        )
        _add(record, "phi2", "stop", free, list(means))
        _add(record, "phi2_variance", "stop", free, list(variances))


def _add_rungs(record: Record, analysis: LadderAnalysis) -> None:
    path, size = analysis.path, len(analysis.path)
    for name in ("beta", "v2", "lam"):
        record.add(f"rung_{name}", "rung", np.array([getattr(m, name) for m in path], float))
    record.add("rung_log_top", "rung", analysis.log_top)
    record.add("rung_log_top_err", "rung", analysis.log_top_err)
    _add(record, "rung_on_top", "rung", analysis.free, [free["on_top"] for free in analysis.free])
    term = np.array([0, 0, 1] if path[0].higgs else [1 / 3, 0, 0]) / analysis.ladder.N**3
    for name, chains in (("rung_free", analysis.free), ("rung_top", analysis.top)):
        _add(record, name, "rung", chains, [each["sums"] @ term for each in chains])
    melted = [sum(n for (_, at), n in analysis.melted.items() if at == model) for model in path]
    record.add("melted", "rung", melted)
    record.add("rung_acceptance", "rung", [top["acceptance"].mean() for top in analysis.top])
    shares = analysis.estimate.shares[: 2 * size, -1]
    record.add("rung_variance", "rung", shares.reshape(2, size).sum(axis=0))


def _add_examples(record: Record, analysis: LadderAnalysis) -> None:
    """Of the last stop."""
    rung, shots = analysis.places[-1], analysis.shots[-1]
    record.add("n_bin", "n_bin", (N_BINS[1:] + N_BINS[:-1]) / 2)
    for name, chains in (("free", analysis.free[rung]), ("top", analysis.top[rung])):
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


def _add_work(record: Record, analysis: LadderAnalysis) -> None:
    """The work of each, at the walls where the shortest ones end a block."""
    if analysis.work_chains:
        records = analysis.work_chains.records
        size = min(len(each["work"]) for each in records) // 2
        down, up = np.stack(
            [each["work"][1:].reshape(2, size, -1).sum(axis=2) for each in records], 1
        )
        record.add("lift_wall", "wall", records[0]["wall"][1:].reshape(2, size, -1)[1, :, -1])
        record.add("lift_up", "lift wall", up.cumsum(axis=1))
        record.add("lift_down", "lift wall", -down[:, ::-1].cumsum(axis=1))


def _told(finding: Finding, path: Sequence[Model], stops: int) -> Caution:
    """With its place, unless that is the only stop."""
    if finding.rung is None or (finding.stop is not None and stops == 1):
        return finding.caution
    return finding.caution.at(place(path[finding.rung]))


def stored_findings(analysis: Record) -> list[Finding]:
    stored = json.loads(analysis.attrs["findings"])
    return [Finding(Caution(**each["caution"]), each["rung"], each["stop"]) for each in stored]


def stored_path(analysis: Record) -> list[Model]:
    columns = (analysis[f"rung_{name}"].tolist() for name in ("beta", "v2", "lam"))
    return [
        Model(beta) if np.isnan(v2) else Model(beta, v2, lam, analysis.attrs.get("z", 0.0))
        for beta, v2, lam in zip(*columns, strict=True)
    ]


def stored_warnings(analysis: Record, without: Kind | None = None) -> list[Caution]:
    path, stops = stored_path(analysis), analysis["stop_rung"].size
    kept = [
        f for f in stored_findings(analysis) if not (without and f.caution.code == without.code)
    ]
    return [_told(finding, path, stops) for finding in kept]


def result(analysis: LadderAnalysis, final: bool = False) -> Record:
    """Its attribute `next_round` is empty once the ladder is finished."""
    following = analysis.next_round(final)
    stops, found = analysis.plan.stops, findings(analysis)
    plain = [finding._asdict() | {"caution": vars(finding.caution)} for finding in found]
    record = Record(attrs=asdict(analysis.ladder))
    record.attrs |= {
        "depth": analysis.ladder.rung("free", stops[0]).depth,
        "z": stops[0].z,
        "chains": len(analysis.plan.chain_ids),
        "rounds": analysis.plan.number,
        "holds": analysis.holds,
        "next_round": following.to_json() if following else "",
        "findings": json.dumps(plain),
        "warnings": joined(_told(finding, analysis.path, len(stops)) for finding in found),
    }
    for add in (_add_stops, _add_rungs, _add_examples, _add_work):
        add(record, analysis)
    return record
