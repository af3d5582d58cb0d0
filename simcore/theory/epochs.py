"""A theory's couplings against the temperature, and the temperatures at which to measure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import asinh, ceil, log, log2
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.record import Record
from simcore.base.statistics.interpolation import resampled
from simcore.theory import standard_model, three_d
from simcore.theory.rises import tracing_rows
from simcore.theory.three_d import (
    BROKEN,
    COUNTED_W_MASS,
    MARGIN,
    SYMMETRIC,
    TRANSITION,
)

CROSSOVER_Y, CROSSOVER_WIDTH = -0.06, 0.1
ENERGY_OVER_MASS = 45  # E_s/T over m_W/g₃²: 8πB, with B ≈ 1.8
STANDARD_MODEL_RANGE = (120, 180)


class Epoch(NamedTuple):
    """The theory at one temperature."""

    T: float
    g3sq_over_T: float
    x: float
    y: float
    sigma_over_T: float
    H_over_T: float
    z: float = 0.0  # g₃′²/g₃²
    c6: float = 0.0  # of (φ†φ)³

    @classmethod
    def stored_in(cls, record: Record) -> list["Epoch"]:
        """Releases before 2.0 stored no z and no c6."""
        columns = (record[name].tolist() for name in cls._fields if name in record.variables)
        return list(map(cls, *columns))

    @property
    def log_rate_unit(self) -> float:
        """ln(Γ/T⁴) − ln κ′."""
        return three_d.log_rate_per_kappa_prime(self.g3sq_over_T, self.sigma_over_T)

    @property
    def log_hubble_line(self) -> float:
        """The ln(Γ/T⁴) at which baryon number freezes."""
        return log(standard_model.FREEZE_OUT * self.H_over_T)

    @property
    def phase(self) -> str:
        return three_d.phase(self.x, self.y, self.z)

    @property
    def first_order(self) -> bool:
        """Whether a transition at its x would be."""
        return self.x < three_d.end_point(self.z)

    @property
    def w_mass(self) -> float:
        """m_W/g₃² at one loop."""
        return three_d.w_mass(self.x, self.y, self.z)

    @property
    def barrier(self) -> float:
        """Roughly how far ln Γ lies below its value in the symmetric phase: E_s/T at one loop."""
        if self.phase == SYMMETRIC:
            return 0.0
        return ENERGY_OVER_MASS * max(self.w_mass - COUNTED_W_MASS, 0)


@dataclass(frozen=True)
class Theory:
    """`epochs` rise in T. Between them all is linear in 1/T², as y is at high temperature."""

    epochs: tuple[Epoch, ...]
    # Whether it is part of a theory that is known to lower, or to higher temperatures.
    cut_below: bool = False
    cut_above: bool = False

    @classmethod
    def of_standard_model(cls) -> "Theory":
        """From the fits of `standard_model.couplings`, without the U(1) field. Stored lattice
        histories are found by these numbers, so they must not change."""
        epochs = []
        for T in range(STANDARD_MODEL_RANGE[0], STANDARD_MODEL_RANGE[1] + 1):
            g2, x, y = standard_model.couplings(T)
            plasma = standard_model.sigma_over_T(g2), standard_model.H_over_T(T)
            epochs.append(Epoch(float(T), g2, x, y, *plasma))
        return cls(tuple(epochs))

    @property
    def range(self) -> tuple[float, float]:
        return self.epochs[0].T, self.epochs[-1].T

    @cached_property
    def columns(self) -> NDArray:
        return np.array(self.epochs).T

    def at(self, T: float) -> Epoch:
        _, *values = Track.of(self, T)
        return Epoch(float(T), *(float(f"{value:.12g}") for value in values))

    def between(self, low: float, high: float) -> "Theory":
        inner = [epoch for epoch in self.epochs if low < epoch.T < high]
        first, last = self.range
        return Theory((self.at(low), *inner, self.at(high)), low > first, high < last)

    def with_z(self, z: float | None) -> "Theory":
        """With this one at every temperature, if it is given."""
        epochs = (epoch if z is None else epoch._replace(z=z) for epoch in self.epochs)
        return replace(self, epochs=tuple(epochs))

    def stops(self, T_min: float, T_max: float) -> list[Epoch]:
        """From hot to cold: both ends, and between them multiples of powers of two, as dense as
        the rate's curvature asks, and the rows that trace any second rise of the rate. These do
        not depend on the ends, so a wider range keeps them."""
        wanted = *self._halve(0, 2 ** ceil(log2(T_max))), *self._about_rises()
        inside = {T for T in wanted if T_min < T < T_max}
        epochs = [self.at(T) for T in sorted({T_min, T_max, *inside}, reverse=True)]
        return [epoch for epoch in epochs if epoch.phase != TRANSITION]

    def _about_rises(self) -> list[float]:
        T = self.columns[0]
        height = np.array([epoch.barrier for epoch in self.epochs])
        return T[tracing_rows(T, height)].tolist()

    def _halve(self, low: float, high: float) -> Iterator[float]:
        first, last = self.range
        if high <= first or low >= last or high - low < high / 2**12:
            return
        if self._differ(max(low, first), min(high, last)):
            middle = (low + high) / 2
            yield from (*self._halve(low, middle), middle, *self._halve(middle, high))

    def _differ(self, low: float, high: float) -> bool:
        """Whether a straight line in ln Γ between these temperatures would be too rough."""
        epochs = [self.at(low), *(e for e in self.epochs if low < e.T < high), self.at(high)]
        phases = {epoch.phase for epoch in epochs}
        y = np.ptp([epoch.y for epoch in epochs])
        if any(epoch.first_order for epoch in epochs) and len(phases) > 1:
            return bool(y > MARGIN / 2)
        crossover = np.ptp([asinh((e.y - CROSSOVER_Y) / CROSSOVER_WIDTH) for e in epochs])
        barrier = np.ptp([e.w_mass for e in epochs]) if phases == {BROKEN} else 0
        return bool(crossover > 0.8 or barrier > 0.2)


class Track(NamedTuple):
    """An `Epoch` of arrays, rising in T."""

    T: NDArray
    g3sq_over_T: NDArray
    x: NDArray
    y: NDArray
    sigma_over_T: NDArray
    H_over_T: NDArray
    z: NDArray
    c6: NDArray

    @classmethod
    def of(cls, theory: Theory, T: Any) -> "Track":
        """Linear in 1/T² between the theory's epochs. For the Hubble rate that holds of H/T²."""
        rows = cls(*theory.columns)
        known, *columns = rows._replace(H_over_T=rows.H_over_T / rows.T)
        track = cls(T, *(np.interp(-(T**-2), -(known**-2), column) for column in columns))
        return track._replace(H_over_T=track.H_over_T * T)

    def at(self, T: NDArray) -> "Track":
        """As `of`, for arrays by theory and temperature."""
        known, *columns = self._replace(H_over_T=self.H_over_T / self.T)
        track = Track(T, *resampled(-1 / known**2, -1 / T**2, columns))
        return track._replace(H_over_T=track.H_over_T * T)

    def only(self, chosen: Any) -> "Track":
        return Track(*(column[chosen] for column in self))

    @property
    def log_rate_unit(self) -> NDArray:
        """ln(Γ/T⁴) − ln κ′."""
        return three_d.log_rate_per_kappa_prime(self.g3sq_over_T, self.sigma_over_T)

    @property
    def log_hubble_line(self) -> NDArray:
        return np.log(standard_model.FREEZE_OUT * self.H_over_T)
