"""One lattice's rates against the temperature, from its ladder and its counts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from math import log, sqrt

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution, as_attributes, from_attributes
from simcore.base.record import Record
from simcore.base.statistics.counts import FEW_CHAINS
from simcore.measurements.barrier.checks import place
from simcore.measurements.barrier.result import stored_findings, stored_path
from simcore.measurements.ensemble.checks import TOO_FEW_CHAINS
from simcore.measurements.history.checks import COUNT_MISSED
from simcore.measurements.history.ladders import stops_of, to_count
from simcore.measurements.history.settings import VARIANCE_PER_TRANSITION, TemperatureScan
from simcore.point.langevin_step import usual_dt
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.epochs import Epoch


def gathered(scan: TemperatureScan, analysis: Record | None, counts: Sequence[Record]) -> Record:
    counted = dict(zip(to_count(scan, analysis), counts, strict=True))
    epochs = scan.stops[::-1]
    record = from_ladder(scan, epochs, analysis)
    for epoch, count in counted.items():
        rows = [i for i, each in enumerate(epochs) if scan.model(each) == scan.model(epoch)]
        record["log_rate_T4"][rows] = [
            count["log_kappa_prime"] + epochs[i].log_rate_unit for i in rows
        ]
        covariance = record["log_rate_T4_covariance"]
        covariance[rows, :] = covariance[:, rows] = 0
        covariance[np.ix_(rows, rows)] = _error(count) ** 2
        record["phi2"][rows], record["phi2_err"][rows] = count["phi2"], count["phi2_err"]
    record.add("count_err", "count", np.array(list(map(_error, counted.values())), float))
    cautions = [
        *ladder_cautions(scan, epochs, analysis, list(counted)),
        *_of_counts(scan, counted),
    ]
    record.attrs = asdict(scan) | as_attributes(cautions)
    return record


def from_ladder(scan: TemperatureScan, epochs: Sequence[Epoch], analysis: Record | None) -> Record:
    """The couplings at these epochs, and the rate and ⟨|φ|²⟩ at those that `analysis` stops at."""
    stops = stops_of(analysis)
    order = [stops.get(scan.model(epoch), len(stops)) for epoch in epochs]

    def padded(name: str, dimensions: int = 1) -> NDArray:
        """With NaN for the epochs that are no stop."""
        values = analysis[name] if analysis else np.zeros((0,) * dimensions)
        return np.pad(values, (0, 1), constant_values=np.nan)[np.ix_(*[order] * dimensions)]

    record, N = Record(), analysis.attrs["N"] if analysis else scan.N
    for name, column in zip(Epoch._fields, zip(*epochs, strict=True), strict=True):
        record.add(name, "T", column)
    units = []
    for epoch in epochs:
        model = scan.model(epoch)
        scale = kappa_prime_per_lattice_rate(N, scan.beta, model, scan.dt or usual_dt(model))
        units.append(log(scale) + epoch.log_rate_unit)
    record.add("log_rate_T4", "T", padded("log_Gamma") + units)
    record.add("log_rate_T4_covariance", "T other_T", padded("log_Gamma_covariance", 2))
    record.add("phi2", "T", padded("phi2"))
    record.add("phi2_err", "T", padded("phi2_err"))
    return record


def _error(count: Record) -> float:
    """A few chains hardly know their own scatter, so there it is at least that of rare events."""
    error = float(count["log_kappa_prime_err"])
    if count["duration"].size < FEW_CHAINS and error > 0:
        return max(error, sqrt(VARIANCE_PER_TRANSITION / count["transitions"]))
    return error


def ladder_cautions(
    scan: TemperatureScan,
    epochs: Sequence[Epoch],
    analysis: Record | None,
    counted: Sequence[Epoch] = (),
) -> Iterator[Caution]:
    """With temperatures for the lattice's couplings. A stop that was counted needs no ladder."""
    if analysis is None:
        return
    path, replaced = stored_path(analysis), set(map(scan.model, counted))
    temperatures = {scan.model(epoch): epoch.T for epoch in epochs}
    found: dict[Caution, set[float]] = defaultdict(set)
    for caution, rung, stop in stored_findings(analysis):
        if rung is None:
            yield caution
        elif path[rung] not in temperatures:
            yield caution.at(place(path[rung]))
        elif stop is None or path[rung] not in replaced:
            found[caution].add(temperatures[path[rung]])
    for caution, each in found.items():
        yield caution.at("T = " + ", ".join(f"{T:g}" for T in sorted(each)))


def _of_counts(scan: TemperatureScan, counted: dict[Epoch, Record]) -> Iterator[Caution]:
    for epoch, count in counted.items():
        cautions = [c for c in from_attributes(count.attrs) if c.code != TOO_FEW_CHAINS.code]
        if (error := _error(count)) > scan.target_error:
            chains = count["duration"].size
            cautions.append(COUNT_MISSED(chains=chains, error=error, target=scan.target_error))
        yield from (caution.at(f"T = {epoch.T:g}") for caution in cautions)
