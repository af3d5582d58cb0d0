"""A lattice's rates on both sides of a first-order transition, up to T_c.

Near T_c a larger box is matched to the history's own. Where even that box melts, ln κ′ goes on
along its straight line in v. The symmetric phase's κ′ hardly changes, and is carried down to T_c as
it is. Each has an allowance in its error.
"""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import as_attributes, from_attributes
from simcore.base.record import Record
from simcore.base.statistics.correlated import Correlated, concatenate
from simcore.base.statistics.interpolation import slope_weights
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import JUMP_WIDTH
from simcore.measurements.history import checks
from simcore.measurements.history.approach import (
    Approach,
    critical_temperature,
    measured_transition,
)
from simcore.measurements.history.gather import from_ladder, ladder_cautions
from simcore.measurements.history.settings import TemperatureScan
from simcore.measurements.volume_matching import matched
from simcore.theory.condensate import condensate, condensate_slope
from simcore.theory.epochs import Epoch
from simcore.theory.first_order import N_STEP, needed_N
from simcore.theory.three_d import COARSE_FOR_SPHALERON, LARGEST_W_MASS

LINE_POINTS = 3  # the last ones, that give the slope in v
LINE_ALLOWANCE = 0.25  # of the change along that line
SYMMETRIC_ALLOWANCE = 0.25  # in ln Γ


@dataclass(frozen=True)
class Rows:
    """ln κ′ and ⟨|φ|²⟩ at some epochs."""

    epochs: list[Epoch]
    rate: Correlated
    phi2: list[Estimate]
    carried: list[bool]

    @classmethod
    def of(cls, record: Record) -> "Rows":
        """Those that have a rate."""
        epochs = Epoch.stored_in(record)
        values = record["log_rate_T4"] - [epoch.log_rate_unit for epoch in epochs]
        rate = Correlated.with_covariance(values, record["log_rate_T4_covariance"])
        phi2 = list(map(Estimate, record["phi2"], record["phi2_err"]))
        return cls(epochs, rate, phi2, [False] * len(epochs)).only(np.isfinite(values))

    @property
    def T(self) -> NDArray:
        return np.array([epoch.T for epoch in self.epochs])

    def only(self, kept: NDArray) -> "Rows":
        return Rows(
            list(compress(self.epochs, kept)),
            self.rate[kept],
            list(compress(self.phi2, kept)),
            list(compress(self.carried, kept)),
        )

    def plus(self, other: "Rows") -> "Rows":
        rate = concatenate([self.rate, other.rate])
        return Rows(
            self.epochs + other.epochs, rate, self.phi2 + other.phi2, self.carried + other.carried
        )

    def with_carried(
        self, epoch: Epoch, rate: Correlated, allowance: float, phi2: Estimate
    ) -> "Rows":
        """One row more, whose ln κ′ follows from the others' and has a further error."""
        return self.plus(Rows([epoch], rate + Correlated.common([0], allowance), [phi2], [True]))

    def record(self) -> Record:
        order, record = np.argsort(self.T), Record()
        for name, column in zip(Epoch._fields, np.transpose(self.epochs), strict=True):
            record.add(name, "T", column[order])
        units = [epoch.log_rate_unit for epoch in self.epochs]
        record.add("log_rate_T4", "T", (self.rate.value + units)[order])
        record.add("log_rate_T4_covariance", "T other_T", self.rate[order].covariance)
        for name, column in zip(("phi2", "phi2_err"), np.transpose(self.phi2), strict=True):
            record.add(name, "T", column[order])
        record.add("carried", "T", np.array(self.carried, np.int8)[order])
        return record


def _with_large_box(rows: Rows, large: Rows, approach: Approach) -> Rows:
    """Its rates replace those of the small box, from the anchor up to T_c."""
    if len(large.epochs) < 2 or large.epochs[0] != approach.anchor:
        return rows
    anchor, critical = approach.anchor, approach.critical
    rate = matched(rows.rate[rows.epochs.index(anchor)], large.rate)
    warmer = replace(large.only(large.T > anchor.T), rate=rate)
    return rows.only((anchor.T >= rows.T) | (critical.T < rows.T)).plus(warmer)


def _phi2(scan: TemperatureScan, located: Record, critical: Epoch, phase: str) -> Estimate:
    """At T_c, from the condensate that the search for y_c found."""
    lattice = scan.beta, critical.x, scan.improved, critical.z
    slope, name = condensate_slope(*lattice), f"condensate_{phase}"
    value = (located[name] - condensate(0, *lattice)) / slope
    return Estimate(float(value), float(located[f"{name}_err"] / slope))


def _along_v(scan: TemperatureScan, rows: Rows, critical: Epoch, phi2: Estimate) -> Rows:
    """ln κ′(T_c) = ln κ′(last) + slope × [v(T_c) − v(last)]."""

    def v(epoch: Epoch, mean: float) -> float:
        return (2 * max(condensate(mean, scan.beta, epoch.x, scan.improved, epoch.z), 0)) ** 0.5

    line = np.argsort(rows.T)[: np.count_nonzero(critical.T > rows.T)][-LINE_POINTS:]
    places = np.array([v(rows.epochs[i], rows.phi2[i].value) for i in line])
    slope = rows.rate[line].dot(slope_weights(places, np.ones(line.size)))
    end = v(critical, phi2.value)
    change = slope * (end - places[-1])
    allowance = np.hypot(
        LINE_ALLOWANCE * change.value, slope.value * (v(critical, phi2.value + phi2.error) - end)
    )
    return rows.with_carried(critical, rows.rate[line[-1]] + change, allowance, phi2)


def across_transition(
    scan: TemperatureScan, gathered: Record, located: Record, analyses: list[Record]
) -> Record:
    """`analyses` are those of the history's own ladder and of the large box, where they exist."""
    cautions = from_attributes(gathered.attrs)
    cautions += [caution.at("T_c") for caution in from_attributes(located.attrs)]
    if not (critical := measured_transition(scan, located)):
        return replace(gathered, attrs=gathered.attrs | as_attributes(cautions))
    if (mass := float(located["condensate_broken"] / 2) ** 0.5 * 4 / scan.beta) > LARGEST_W_MASS:
        cautions.append(
            COARSE_FOR_SPHALERON(m_W=mass, m_H=mass * (8 * critical.x) ** 0.5).at("T_c")
        )
    rows = Rows.of(gathered)
    if len(analyses) > 1 and (approach := Approach.of(scan, analyses[0], located)):
        large = Rows.of(from_ladder(scan, approach.epochs, analyses[1]))
        rows = _with_large_box(rows, large, approach)
        told = ladder_cautions(scan, approach.epochs, analyses[1])
        cautions += [caution.at(f"N = {approach.ladder.N}") for caution in told]

    below = rows.T[rows.T <= critical.T]
    if critical.T not in below and below.size < 2:
        cautions.append(
            checks.BROKEN_RATE_ENDS(remedy=Remedies.of(scan.cut_below, scan.cut_above).colder)
        )
    elif critical.T not in below:
        rows = _along_v(scan, rows, critical, _phi2(scan, located, critical, "broken"))
        change = rows.rate.value[-1] - rows.rate.value[below.max() == rows.T].item()
        N = needed_N(scan.beta, float(located["condensate_jump"]))
        tried = analyses[-1].attrs["N"] if analyses else 0
        cautions.append(checks.CARRIED(T=below.max(), change=change, N=max(N, tried + N_STEP)))

    if (above := rows.T[rows.T > critical.T + JUMP_WIDTH]).size:
        nearest = rows.rate[np.argmax(above.min() == rows.T)]
        phi2 = _phi2(scan, located, critical, "symmetric")
        epoch = critical._replace(T=critical.T + JUMP_WIDTH)
        rows = rows.with_carried(epoch, nearest, SYMMETRIC_ALLOWANCE, phi2)

    record = rows.record() if rows.epochs else gathered
    T_c = critical_temperature(scan, located, critical)
    record.add("T_c", "", T_c.value)
    record.add("T_c_err", "", T_c.error)
    record.attrs = gathered.attrs | as_attributes(cautions) | {"y_c": critical.y}
    return record
