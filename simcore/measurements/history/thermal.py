"""What is read from ln Γ/T⁴ against T, on a lattice or in the continuum: T* and its errors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, hypot, pi
from typing import Self

import numpy as np

from simcore.base.record import Record
from simcore.statistics.curves import UNKNOWN, Curve, continuum, crossing, susceptibility_peak
from simcore.statistics.resampling import Estimate
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.sphaleron import ARTEFACT_COEFFICIENT
from simcore.theory.three_d import BROKEN, END_POINT_X, SYMMETRIC, w_mass

# Allowances in ln Γ, for what no run varies. docs/history.md gives their reasons.
STEP, CONDUCTIVITY = 0.15, 0.25
ENERGY_OVER_MASS = 45  # E_s/T over m_W/g₃²: 8πB, with B ≈ 1.8
SYSTEMATICS = ("spacing", "volume", "step", "conductivity", "couplings")


@dataclass(frozen=True)
class Thermal:
    """`N` and `beta` are None in the continuum. `rate` leaves out the temperatures with none."""

    N: int | None
    beta: float | None
    couplings: Theory
    rate: Curve
    T_c: Estimate
    couplings_error: float
    improved: bool = True

    @classmethod
    def of(cls, gathered: Record) -> Self:
        columns = (gathered[name].tolist() for name in Epoch._fields)
        couplings, T = Theory(tuple(map(Epoch, *columns))), gathered["T"]
        rate = Curve(T, gathered["log_rate_T4"], gathered["log_rate_T4_covariance"])
        phi2, T_c = Curve(T, gathered["phi2"], np.diag(gathered["phi2_err"] ** 2)), UNKNOWN
        if gathered["x"].min() >= END_POINT_X:
            T_c = susceptibility_peak(phi2, gathered["y"])
        N, beta, error = (gathered.attrs[name] for name in ("N", "beta", "couplings_error"))
        rate = rate.only(np.isfinite(rate.value))
        return cls(N, beta, couplings, rate, T_c, error, bool(gathered.attrs["improved"]))

    @classmethod
    def limit(cls, lattices: Sequence[Self], power: int | None = None) -> Self:
        """From a line in a^power, through lattices of different spacings. With improvement the
        sphaleron's a² term outweighs what is left of O(a), so the default is then 2."""
        power = power or 1 + lattices[0].improved
        spacings = [1 / (each.beta or 1) for each in lattices]
        rate, T_c = continuum([each.rate for each in lattices], spacings, power).curve, UNKNOWN
        if all(np.isfinite(each.T_c.value) for each in lattices):
            T_c = continuum([Curve.single(e.T_c) for e in lattices], spacings, power).curve.at(0)
        return replace(lattices[0], N=None, beta=None, rate=rate, T_c=T_c)

    @property
    def epochs(self) -> list[Epoch]:
        return [epoch for epoch in self.couplings.epochs if epoch.T in self.rate.T]

    def hubble_line(self, T: float) -> float:
        return self.couplings.at(T).log_hubble_line

    def freeze_out(self) -> tuple[Estimate, list[str]]:
        """T*, and what its user should be told."""
        T = self.rate.T
        if not T.size:
            return UNKNOWN, ["no temperature has a rate, so there is no T_star"]
        if not (found := crossing(self.rate, self.hubble_line)):
            if self.rate.value[0] >= self.hubble_line(T[0]):
                return UNKNOWN, [f"freeze-out lies below T = {T[0]:g}: lower T_min"]
            return UNKNOWN, [f"freeze-out lies above T = {T[-1]:g}: raise T_max"]
        low, high = map(self.couplings.at, found.between)
        if low.x < END_POINT_X and (low.phase, high.phase) == (BROKEN, SYMMETRIC):
            return Estimate((low.T + high.T) / 2, (high.T - low.T) / 2), [
                f"baryon number freezes at the first-order transition, between T = {low.T:g} and "
                f"{high.T:g}, or at the lower temperature to which the plasma supercools"
            ]
        near = min(found.T.value - T[0], T[-1] - found.T.value) < found.T.error
        return found.T, ["T_star is within its error of the range's end: widen the range"] * int(
            near
        )

    def slope(self) -> Estimate:
        """In the broken phase."""
        return self.rate.only(np.array([e.phase == BROKEN for e in self.epochs], bool)).slope()

    def symmetric_rate(self) -> Estimate:
        """The mean of ln Γ/T⁴ where y > 0."""
        hot = np.array([epoch.phase == SYMMETRIC and epoch.y > 0 for epoch in self.epochs])
        return self.rate.combined(hot / hot.sum()) if hot.any() else UNKNOWN

    def expected_artefacts(self, epoch: Epoch) -> tuple[float, float]:
        """In ln Γ, of a lattice: from the spacing, by the sphaleron's a² term and an O(a) one of
        the size g₃²a; from the volume, by the sphaleron's overlap with its six images."""
        assert self.N and self.beta
        mass, a = w_mass(epoch.x, epoch.y), 4 / self.beta
        squared = 2 * pi * ARTEFACT_COEFFICIENT * self.beta * (mass * a) ** 3
        lightest = mass * min(1, (8 * epoch.x) ** 0.5)
        reach = max(lightest * a * self.N, 1)
        return hypot(squared, a), 6 * ENERGY_OVER_MASS * mass * exp(-reach) / reach


def largest_boxes(lattices: Sequence[Thermal]) -> list[Thermal]:
    """One for each spacing."""
    return list({each.beta: each for each in sorted(lattices, key=lambda e: e.N or 0)}.values())


def systematics(thermal: Thermal, lattices: Sequence[Thermal]) -> dict[str, float]:
    """Of T*, in GeV. Where lattices differ in the spacing or the box, the difference counts."""
    T = thermal.freeze_out()[0].value
    if not (found := crossing(thermal.rate, thermal.hubble_line)):
        return dict.fromkeys(SYSTEMATICS, np.nan)
    epoch, spaced = thermal.couplings.at(T), largest_boxes(lattices)
    used = [thermal] if thermal.N else spaced
    spacing, volume = np.max([each.expected_artefacts(epoch) for each in used], axis=0)

    def distances(one: Thermal, others: Sequence[Thermal]) -> list[float]:
        gaps = (abs(other.rate.at(T).value - one.rate.at(T).value) for other in others)
        return [gap for gap in gaps if np.isfinite(gap)]

    if len(spaced) > 1:
        limits = [Thermal.limit(spaced, power) for power in (1, 2)]
        spacing = max(distances(thermal, limits) + [spacing] * bool(thermal.N), default=spacing)
    for one in used:
        boxes = [each for each in lattices if each.beta == one.beta and each.N != one.N]
        volume = max([volume, *distances(one, boxes)])
    shifts = np.array([spacing, volume, STEP, CONDUCTIVITY]) / found.slope
    return dict(zip(SYSTEMATICS, [*shifts.tolist(), thermal.couplings_error * T], strict=True))
