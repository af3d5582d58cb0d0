"""What is read from ln Γ/T⁴ against T, on a lattice or in the continuum: T*, and the washout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, hypot
from typing import NamedTuple, Self

import numpy as np

from simcore.atlas.critical_line import line_beside
from simcore.atlas.grid import load
from simcore.base.cautions import Caution
from simcore.base.record import Record
from simcore.base.statistics.correlated import Correlated
from simcore.base.statistics.curves import UNKNOWN, Curve, continuum, continuum_curve
from simcore.base.statistics.interpolation import mean_weights
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.allowances import TERMS_OF_X
from simcore.freeze_out.cautions import (
    FREEZES_ABOVE,
    FREEZES_BELOW,
    Remedies,
)
from simcore.freeze_out.curves import RateCurves
from simcore.freeze_out.fate import Fate, Known, fate_of
from simcore.freeze_out.rate import CROSSOVER, FIRST_ORDER
from simcore.freeze_out.reheating import FirstOrder
from simcore.measurements.history import checks
from simcore.measurements.history.bubbles import thermal_mass
from simcore.measurements.history.crossover import susceptibility_peak
from simcore.theory.condensate import condensate, condensate_slope
from simcore.theory.epochs import ENERGY_OVER_MASS, Epoch, Theory, Track
from simcore.theory.sphaleron import artefact, artefact_coefficient
from simcore.theory.standard_model import DEGREES_OF_FREEDOM
from simcore.theory.three_d import BROKEN, SYMMETRIC

IMAGES = 6


class FreezeOut(NamedTuple):
    T: Estimate
    cautions: list[Caution]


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
    improved: bool
    condensate: Curve
    transition: str = CROSSOVER
    given_T_n: float | None = None
    carried: tuple[float, ...] = ()  # the temperatures whose rate was not measured there
    g_star: float = DEGREES_OF_FREEDOM
    x_error: float | None = None  # or else it follows from `couplings_error`

    @classmethod
    def of(cls, gathered: Record) -> Self:
        T, attrs = gathered["T"], gathered.attrs
        epochs = tuple(Epoch.stored_in(gathered))
        cuts = (bool(attrs.get(name, True)) for name in ("cut_below", "cut_above"))
        couplings, beta, improved = Theory(epochs, *cuts), attrs["beta"], bool(attrs["improved"])
        rate = Correlated.with_covariance(
            gathered["log_rate_T4"], gathered["log_rate_T4_covariance"]
        )
        phi2 = Estimate(gathered["phi2"], gathered["phi2_err"])
        lattices = [(beta, epoch.x, improved, epoch.z) for epoch in epochs]
        condensates = Correlated.independent(
            [condensate(mean, *at) for mean, at in zip(phi2.value, lattices, strict=True)],
            phi2.error * [condensate_slope(*at) for at in lattices],
        )
        transition, T_c = _kind_of_transition(couplings), UNKNOWN
        if "T_c" in gathered.variables:
            transition, T_c = (
                FIRST_ORDER,
                Estimate(gathered["T_c"].item(), gathered["T_c_err"].item()),
            )
        elif transition == CROSSOVER:
            T_c = susceptibility_peak(T, gathered["y"], phi2)
        known = np.isfinite(rate.value)
        return cls(
            attrs["N"],
            beta,
            couplings,
            Curve(T, rate).only(known),
            T_c,
            attrs["couplings_error"],
            improved,
            Curve(T, condensates).only(known),
            transition,
            attrs.get("T_n"),
            tuple(T[gathered["carried"] > 0]) if "carried" in gathered.variables else (),
            attrs.get("g_star", DEGREES_OF_FREEDOM),
            attrs.get("x_err"),
        )

    @classmethod
    def limit(cls, lattices: Sequence["Thermal"], power: int | None = None) -> "Thermal":
        """Lines in a^power at each T. `ContinuumLimit` also aligns them, and has the χ²."""
        spacings, power = spacings_of(lattices), power or usual_power(lattices)

        return replace(
            lattices[0],
            N=None,
            beta=None,
            rate=continuum_curve([each.rate for each in lattices], spacings, power),
            condensate=continuum_curve([each.condensate for each in lattices], spacings, power),
            T_c=continuum([each.T_c for each in lattices], spacings, power).estimate,
            carried=tuple({T for each in lattices for T in each.carried}),
        )

    @property
    def located(self) -> bool:
        """Whether it has a first-order transition at a known T_c."""
        return self.transition == FIRST_ORDER and bool(np.isfinite(self.T_c.value))

    @property
    def start(self) -> Estimate:
        """From where the broken phase cools. NaN unless `located`."""
        if self.fate:
            return Estimate(*(each.item() for each in self.fate.T_reheat))
        if self.located and self.given_T_n and self.given_T_n < self.T_c.value:
            return Estimate(self.given_T_n, 0.0)
        return self.T_c if self.located else UNKNOWN

    @property
    def epochs(self) -> list[Epoch]:
        exact = {epoch.T: epoch for epoch in self.couplings.epochs}
        return [exact.get(T) or self.couplings.at(T) for T in self.rate.grid.tolist()]

    def phase(self, epoch: Epoch) -> str:
        if self.located and epoch.phase not in (BROKEN, SYMMETRIC):
            return BROKEN if self.T_c.value >= epoch.T else SYMMETRIC
        return epoch.phase

    def hubble_line(self, T: float) -> float:
        return self.couplings.at(T).log_hubble_line

    @cached_property
    def curves(self) -> RateCurves:
        """As a batch of one. It needs a rate."""
        shape = 1, self.rate.grid.size
        return RateCurves(
            Track(*np.transpose(self.epochs)).only(np.newaxis),
            self.rate.values[np.newaxis],
            self.condensate.values[np.newaxis],
            np.zeros(shape, bool),
            Correlated(np.zeros(shape)),
        )

    @property
    def remedies(self) -> Remedies:
        """A wider range does not help if the temperatures at its end have no rate."""
        theory, T = self.couplings, self.rate.grid
        ends = T[0] < theory.epochs[1].T, T[-1] > theory.epochs[-2].T
        return Remedies.of(theory.cut_below, theory.cut_above).only(*ends)

    def freeze_out(self) -> FreezeOut:
        """T*, and what its user should be told."""
        T = self.rate.grid
        if not T.size:
            return FreezeOut(UNKNOWN, [checks.NO_RATES()])
        if self.fate and np.isnan(self.start.value):
            return FreezeOut(UNKNOWN, [])
        found = self.curves.freeze_out(Correlated.common(*self.start)[np.newaxis])
        T_star = found.T[0].estimate
        if self.rate.values.value[0] >= self.hubble_line(T[0]):
            return FreezeOut(UNKNOWN, [FREEZES_BELOW(T=T[0], remedy=self.remedies.colder)])
        if np.isnan(T_star.value):
            return FreezeOut(UNKNOWN, [FREEZES_ABOVE(T=T[-1], remedy=self.remedies.hotter)])
        low, high = (self.epochs[node[-1].item()] for node in (found.place.low, found.place.high))
        if self.located and low.T < self.T_c.value < high.T:  # the broken phase's rate ends sooner
            return self._in_gap(low.T, self.start.value)
        across = low.first_order and (low.phase, high.phase) == (BROKEN, SYMMETRIC)
        if across and not self.located:
            return self._in_gap(low.T, high.T)
        if found.per_log and min(T_star.value - T[0], T[-1] - T_star.value) < T_star.error:
            return FreezeOut(T_star, [checks.FREEZES_AT_END()])
        return FreezeOut(T_star, [])

    def _in_gap(self, low: float, high: float) -> FreezeOut:
        middle = Estimate((low + high) / 2, abs(high - low) / 2)
        return FreezeOut(middle, [checks.FREEZES_IN_GAP(low=low, high=high)])

    @cached_property
    def fate(self) -> Fate | None:
        """As a batch of one. None unless the broken phase's rate reaches a first-order T_c."""
        T, T_c = self.rate.grid, self.T_c.value
        if not (self.located and T_c in T[1:]):
            return None
        mass = thermal_mass(self.couplings, T, T_c)
        transitions = FirstOrder(self.curves, np.array([T_c]), mass, self.g_star)
        x_error = self.couplings_error * TERMS_OF_X if self.x_error is None else self.x_error
        values = self.given_T_n or np.nan, self.T_c.error, x_error
        T_n, T_c_error, x_errors = np.array(values)[:, np.newaxis]
        known = Known(T_n, T_c_error, x_errors, [self.remedies])
        return fate_of(transitions, line_beside(load(), transitions), known)

    @property
    def fate_cautions(self) -> list[Caution]:
        if self.transition == FIRST_ORDER and not self.located:
            return [checks.NO_T_C()]
        return self.fate.cautions[0] if self.fate else []

    def slope(self) -> Estimate:
        return self.curves.slope[0].estimate if self.rate.grid.size else UNKNOWN

    def symmetric_rate(self) -> Estimate:
        """The mean of ln Γ/T⁴ where y > 0."""
        hot = np.array([epoch.phase == SYMMETRIC and epoch.y > 0 for epoch in self.epochs])
        return self.rate.values.dot(mean_weights(hot)).estimate if hot.any() else UNKNOWN

    def expected_artefacts(self, epoch: Epoch) -> tuple[float, float]:
        """In ln Γ, of a lattice: from the spacing, by the sphaleron's a² term and an O(a) one of
        the size g₃²a; from the volume, by the sphaleron's overlap with its six images."""
        assert self.N and self.beta
        mass, a = epoch.w_mass, 4 / self.beta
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
    return FIRST_ORDER if nearest.first_order else CROSSOVER


def spacings_of(lattices: Sequence[Thermal]) -> list[float]:
    return [1 / (each.beta or 1) for each in lattices]


def usual_power(lattices: Sequence[Thermal]) -> int:
    """Of a. With improvement the sphaleron's a² term outweighs what is left of O(a)."""
    return 2 if lattices[0].improved else 1
