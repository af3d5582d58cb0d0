"""What is read from ln Γ/T⁴ against T, on a lattice or in the continuum: T*, and the washout."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import exp, hypot
from typing import NamedTuple, Self

import numpy as np

from simcore.base.cautions import Caution
from simcore.base.record import Record
from simcore.base.statistics.curves import UNKNOWN, Curve, continuum, crossing, susceptibility_peak
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.cautions import (
    FREEZES_ABOVE,
    FREEZES_BELOW,
    LARGEST_SHARE_BEYOND,
    LATE_NUCLEATION,
    WASHOUT_BEYOND,
)
from simcore.freeze_out.rate import CROSSOVER, FIRST_ORDER
from simcore.measurements.history import checks
from simcore.theory.condensate import condensate, condensate_slope, v_over_T
from simcore.theory.epochs import ENERGY_OVER_MASS, Epoch, Theory
from simcore.theory.sphaleron import artefact, artefact_coefficient
from simcore.theory.three_d import BROKEN, END_POINT_X, SYMMETRIC, w_mass
from simcore.theory.washout import decay_per_rate, survival, washout

IMAGES = 6


class FreezeOut(NamedTuple):
    T: Estimate
    cautions: list[Caution]


class Fate(NamedTuple):
    """Of a baryon asymmetry that is made at T_n."""

    v_over_T: Estimate = UNKNOWN
    log_washout: Estimate = UNKNOWN
    survival: Estimate = UNKNOWN
    cautions: tuple[Caution, ...] = ()


@dataclass(frozen=True)
class Thermal:
    """`N` and `beta` are None in the continuum. `rate` leaves out the temperatures with none.

    At a first-order transition it has the broken phase's value at T_c, and the symmetric phase's
    just above that.
    """

    N: int | None
    beta: float | None
    couplings: Theory
    rate: Curve
    T_c: Estimate
    couplings_error: float
    improved: bool = True
    condensate: Curve = field(default_factory=Curve.empty)
    transition: str = CROSSOVER
    given_T_n: float | None = None
    carried: tuple[float, ...] = ()  # the temperatures whose rate was not measured there

    @classmethod
    def of(cls, gathered: Record) -> Self:
        columns = (gathered[name].tolist() for name in Epoch._fields)
        couplings, T, attrs = Theory(tuple(map(Epoch, *columns))), gathered["T"], gathered.attrs
        beta, improved = attrs["beta"], bool(attrs["improved"])
        rate = Curve(T, gathered["log_rate_T4"], gathered["log_rate_T4_covariance"])
        phi2 = Curve(T, gathered["phi2"], np.diag(gathered["phi2_err"] ** 2))
        lattices = [(beta, x, improved) for x in gathered["x"]]
        condensates = Curve(
            T,
            np.array(
                [condensate(mean, *at) for mean, at in zip(phi2.value, lattices, strict=True)]
            ),
            np.diag((phi2.error * [condensate_slope(*at) for at in lattices]) ** 2),
        )
        transition, T_c = _kind_of_transition(couplings), UNKNOWN
        if "T_c" in gathered.variables:
            transition, T_c = (
                FIRST_ORDER,
                Estimate(gathered["T_c"].item(), gathered["T_c_err"].item()),
            )
        elif transition == CROSSOVER:
            T_c = susceptibility_peak(phi2, gathered["y"])
        known = np.isfinite(rate.value)
        return cls(
            attrs["N"],
            beta,
            couplings,
            rate.only(known),
            T_c,
            attrs["couplings_error"],
            improved,
            condensates.only(known),
            transition,
            attrs.get("T_n"),
            tuple(T[gathered["carried"] > 0]) if "carried" in gathered.variables else (),
        )

    @classmethod
    def limit(cls, lattices: Sequence["Thermal"], power: int | None = None) -> "Thermal":
        """Lines in a^power at each T. `ContinuumLimit` also aligns them, and has the χ²."""
        spacings, power = spacings_of(lattices), power or usual_power(lattices)

        def line(curves: Sequence[Curve]) -> Curve:
            return continuum(curves, spacings, power).curve

        T_c = [each.T_c for each in lattices]
        return replace(
            lattices[0],
            N=None,
            beta=None,
            rate=line([each.rate for each in lattices]),
            condensate=line([each.condensate for each in lattices]),
            T_c=line(list(map(Curve.single, T_c))).at(0) if np.isfinite(T_c).all() else UNKNOWN,
            carried=tuple({T for each in lattices for T in each.carried}),
        )

    @property
    def located(self) -> bool:
        """Whether it has a first-order transition at a known T_c."""
        return self.transition == FIRST_ORDER and bool(np.isfinite(self.T_c.value))

    @property
    def T_n(self) -> float:
        """NaN unless `located`."""
        return min(self.given_T_n or np.inf, self.T_c.value) if self.located else np.nan

    @property
    def epochs(self) -> list[Epoch]:
        exact = {epoch.T: epoch for epoch in self.couplings.epochs}
        return [exact.get(T) or self.couplings.at(T) for T in self.rate.T.tolist()]

    def phase(self, epoch: Epoch) -> str:
        if self.located and epoch.phase not in (BROKEN, SYMMETRIC):
            return BROKEN if self.T_c.value >= epoch.T else SYMMETRIC
        return epoch.phase

    def hubble_line(self, T: float) -> float:
        return self.couplings.at(T).log_hubble_line

    def freeze_out(self) -> FreezeOut:
        """T*, the lowest temperature at which Γ/T³ = 0.1015 H, and what its user should be told."""
        T = self.rate.T
        if not T.size:
            return FreezeOut(UNKNOWN, [checks.NO_RATES()])
        if not (found := crossing(self.rate, self.hubble_line)):
            if self.rate.value[0] >= self.hubble_line(T[0]):
                return FreezeOut(UNKNOWN, [FREEZES_BELOW(T=T[0])])
            return FreezeOut(UNKNOWN, [FREEZES_ABOVE(T=T[-1])])
        low, high = map(self.couplings.at, found.between)
        if self.located and found.between[0] <= self.T_c.value and self.T_c.value not in T:
            if found.between[1] > self.T_c.value:  # the broken phase's rate does not reach T_c
                return self._in_gap(low.T, self.T_n)
        elif self.located and found.T.value >= self.T_n:
            error = 0.0 if self.T_n < self.T_c.value else self.T_c.error
            return FreezeOut(Estimate(self.T_n, error), [])
        elif (
            not self.located
            and low.x < END_POINT_X
            and (low.phase, high.phase) == (BROKEN, SYMMETRIC)
        ):
            return self._in_gap(low.T, high.T)
        if min(found.T.value - T[0], T[-1] - found.T.value) < found.T.error:
            return FreezeOut(found.T, [checks.FREEZES_AT_END()])
        return FreezeOut(found.T, [])

    def _in_gap(self, low: float, high: float) -> FreezeOut:
        middle = Estimate((low + high) / 2, abs(high - low) / 2)
        return FreezeOut(middle, [checks.FREEZES_IN_GAP(low=low, high=high)])

    def fate(self) -> Fate:
        """An error in T_c moves T_n along the rate, and so joins that of the washout."""
        if self.transition == FIRST_ORDER and not self.located:
            return Fate(cautions=(checks.NO_T_C(),))
        broken = self.T_c.value >= self.rate.T
        rate, condensates = self.rate.only(broken), self.condensate.only(broken)
        if not self.located or rate.T.size < 2 or not rate.T[0] <= self.T_n <= rate.T[-1]:
            return Fate()
        cautions = []
        if self.given_T_n and self.given_T_n > self.T_c.value:
            cautions.append(LATE_NUCLEATION(T_n=self.given_T_n, T_c=self.T_c.value))
        epochs = list(map(self.couplings.at, rate.T))
        v = np.array(
            [v_over_T(c, e.g3sq_over_T) for c, e in zip(condensates.value, epochs, strict=True)]
        )
        log_decay = rate.value + np.log(decay_per_rate(v) / np.array([e.H_over_T for e in epochs]))
        found = washout(rate.T, log_decay, self.T_n)
        if found.beyond > LARGEST_SHARE_BEYOND:
            cautions.append(WASHOUT_BEYOND(share=found.beyond, T=rate.T[0]))
        moved = self.T_c.error if self.T_n == self.T_c.value else 0.0
        rise = (log_decay[-1] - log_decay[-2]) / (rate.T[-1] - rate.T[-2])
        error = hypot(rate.combined(found.gradient).error, rise * moved)
        at, g3sq = condensates.at(self.T_n), self.couplings.at(self.T_n).g3sq_over_T
        v_n = v_over_T(at.value, g3sq)
        fall = (v[-1] - v[-2]) / (rate.T[-1] - rate.T[-2])
        spread = (survival(found.log - error) - survival(found.log + error)) / 2
        return Fate(
            Estimate(v_n, hypot(v_over_T(at.value + at.error, g3sq) - v_n, fall * moved)),
            Estimate(found.log, error),
            Estimate(survival(found.log), spread),
            tuple(cautions),
        )

    def broken_rate(self) -> Curve:
        """Without the last stretch below a first-order transition, where it bends upwards."""
        return self.rate.only(np.array([epoch.phase == BROKEN for epoch in self.epochs], bool))

    def slope(self) -> Estimate:
        return self.broken_rate().slope()

    def symmetric_rate(self) -> Estimate:
        """The mean of ln Γ/T⁴ where y > 0."""
        hot = np.array([epoch.phase == SYMMETRIC and epoch.y > 0 for epoch in self.epochs])
        return self.rate.combined(hot / hot.sum()) if hot.any() else UNKNOWN

    def expected_artefacts(self, epoch: Epoch) -> tuple[float, float]:
        """In ln Γ, of a lattice: from the spacing, by the sphaleron's a² term and an O(a) one of
        the size g₃²a; from the volume, by the sphaleron's overlap with its six images."""
        assert self.N and self.beta
        mass, a = w_mass(epoch.x, epoch.y), 4 / self.beta
        if self.transition == FIRST_ORDER:  # one loop underestimates it there
            mass = max(mass, np.nan_to_num(max(self.condensate.at(epoch.T).value, 0) / 2) ** 0.5)
        squared = artefact(2 * mass, a, artefact_coefficient(epoch.x))
        lightest = mass * min(1, (8 * epoch.x) ** 0.5)
        reach = max(lightest * a * self.N, 1)
        return hypot(squared, a), IMAGES * ENERGY_OVER_MASS * mass * exp(-reach) / reach


def _kind_of_transition(couplings: Theory) -> str:
    """By x where the phase changes; failing that, by x at the epoch nearest to y = 0."""
    epochs = couplings.epochs
    broken = [epoch for epoch in epochs if epoch.phase == BROKEN]
    nearest = max(broken) if 0 < len(broken) < len(epochs) else min(epochs, key=lambda e: abs(e.y))
    return FIRST_ORDER if nearest.x < END_POINT_X else CROSSOVER


def spacings_of(lattices: Sequence[Thermal]) -> list[float]:
    return [1 / (each.beta or 1) for each in lattices]


def usual_power(lattices: Sequence[Thermal]) -> int:
    """Of a. With improvement the sphaleron's a² term outweighs what is left of O(a)."""
    return 2 if lattices[0].improved else 1
