"""The broken phase's rate along the critical line of one lattice, and the washout from there.

    W = (Γ_B/H) / (d ln Γ/d ln T)        d ln Γ/dy ≈ g₃⁶V (condensate − condensate on the top)

The rate falls so fast that W is made within a thousandth of T_c. Its flux hardly changes there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from simcore.base.cautions import Caution, as_attributes, from_attributes
from simcore.base.record import Record
from simcore.base.statistics.correlated import Correlated
from simcore.measurements.barrier.checks import place
from simcore.measurements.barrier.result import stored_findings, stored_path, stored_warnings
from simcore.measurements.volume_matching import matched
from simcore.measurements.washout.settings import CriticalLine
from simcore.point.langevin_step import usual_dt
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.condensate import condensate, condensate_slope, v_over_T
from simcore.theory.three_d import COARSE_FOR_SPHALERON, LARGEST_W_MASS
from simcore.theory.washout import decay_per_rate

MEANINGS = {
    "x": ("lambda_3 / g_3^2", "1"),
    "log_kappa_prime": ("ln of kappa_prime in the broken phase at y_c", "1"),
    "log_kappa_prime_covariance": ("covariance of log_kappa_prime between values of x", "1"),
    "log_decay": ("ln of Gamma_B / H at T_c", "1"),
    "log_rise": ("ln of the slope of ln Gamma in ln T at T_c", "1"),
}


def _log_kappa_prime(line: CriticalLine, analysis: Record) -> Correlated:
    """At each stop."""
    path, N = stored_path(analysis), analysis.attrs["N"]
    stops = [path[rung] for rung in analysis["stop_rung"]]
    scales = [kappa_prime_per_lattice_rate(N, line.beta, stop, usual_dt(stop)) for stop in stops]
    values = analysis["log_Gamma"] + np.log(scales)
    return Correlated.with_covariance(values, analysis["log_Gamma_covariance"])


def along_the_line(
    line: CriticalLine, transitions: Sequence[Record], small: Record, large: Record
) -> Record:
    """The large box's stops are the anchor, and then each x that has a y_c."""
    located = [each for each in transitions if np.isfinite(each["y_c"])]
    x = np.array([each.attrs["x"] for each in located])
    y_c, y_c_err = (np.array([each[name] for each in located]) for name in ("y_c", "y_c_err"))
    rungs, per_phi2 = (
        large["stop_rung"][1:],
        np.array([condensate_slope(line.beta, each, z=line.z) for each in x]),
    )

    volume = (4 * large.attrs["N"] / line.beta) ** 3
    steepness = volume * per_phi2 * (large["rung_free"] - large["rung_top"])[rungs]
    steepness_err = (
        volume * per_phi2 * np.hypot(large["rung_free_err"], large["rung_top_err"])[rungs]
    )

    known = np.isfinite(large["log_Gamma"][1:])
    log_kappa = matched(_log_kappa_prime(line, small)[0], _log_kappa_prime(line, large))
    log_kappa += Correlated.independent(np.zeros(x.size), steepness * y_c_err)

    # The ladder's condensate is that at the y_c that was found; the search's has the error of that.
    condensates = [
        condensate(mean, line.beta, at, z=line.z)
        for mean, at in zip(large["phi2"][1:], x, strict=True)
    ]
    errors = np.hypot(
        per_phi2 * large["phi2_err"][1:], [each["condensate_broken_err"] for each in located]
    )
    v = np.array([v_over_T(each, line.g3sq_over_T) for each in condensates])
    plasma = line.epoch(0, 0)
    log_decay = log_kappa.value + plasma.log_rate_unit + np.log(decay_per_rate(v) / plasma.H_over_T)

    record = Record(attrs=asdict(line) | {"N_large": large.attrs["N"]})
    record.attrs |= as_attributes(_cautions(line, transitions, small, large, x, condensates))
    columns = {
        "x": x,
        "y_c": y_c,
        "y_c_err": y_c_err,
        "v_over_T": np.where(known, v, np.nan),
        "v_over_T_err": v * errors / (2 * np.array(condensates)),
        "log_kappa_prime": log_kappa.value,
        "log_decay": log_decay,
        "log_rise": np.log(np.where(steepness > 0, steepness, np.nan) * line.dy_dlnT),
        "log_rise_err": steepness_err / abs(steepness),
    }
    for name, values in columns.items():
        record.add(name, "x", values)
    record.add("log_kappa_prime_covariance", "x other_x", log_kappa.covariance)
    return record


def _cautions(
    line: CriticalLine,
    transitions: Sequence[Record],
    small: Record,
    large: Record,
    xs: np.ndarray,
    condensates: Sequence[float],
) -> Iterator[Caution]:
    for each in transitions:
        yield from (c.at(f"x = {each.attrs['x']:g}") for c in from_attributes(each.attrs))
    yield from (caution.at("the anchor") for caution in stored_warnings(small))
    path = stored_path(large)
    names = dict(zip(large["stop_rung"], ["the anchor", *(f"x = {x:g}" for x in xs)], strict=True))
    for caution, rung, _ in stored_findings(large):
        yield caution if rung is None else caution.at(names.get(rung, place(path[rung])))
    if (mass := (max(condensates[0], 0) / 2) ** 0.5 * 4 / line.beta) > LARGEST_W_MASS:
        coarse = COARSE_FOR_SPHALERON(m_W=mass, m_H=mass * (8 * xs[0]) ** 0.5)
        yield coarse.at(f"x = {xs[0]:g}")
