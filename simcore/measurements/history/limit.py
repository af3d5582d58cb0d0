"""The continuum limit of a history: for each quantity a line in a², or in a if not improved.

Near a first-order transition the rate is steep in y, and each lattice has its own y_c. So there
every lattice is first moved in T, until its T_c is the continuum's.

An error is widened by √(χ²/dof) of its own line, where that is above 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from simcore.base.cautions import Caution
from simcore.base.statistics.curves import UNKNOWN, Fitted, continuum
from simcore.base.statistics.limit_checks import poor_limit, unequal_boxes
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.fate import Fate
from simcore.measurements.history.thermal import Thermal, spacings_of, usual_power

SAME_T = 1e-9  # GeV


def largest_boxes(lattices: Sequence[Thermal]) -> list[Thermal]:
    """One for each spacing."""
    return list({each.beta: each for each in sorted(lattices, key=lambda e: e.N or 0)}.values())


class ContinuumLimit:
    """Through lattices of different spacings."""

    def __init__(self, lattices: Sequence[Thermal], power: int | None = None) -> None:
        self.power = power or usual_power(lattices)
        self.spacings = spacings_of(lattices)
        self.dof = len(lattices) - 2
        self.T_c = self.of([each.T_c for each in lattices])
        self.located = all(each.located for each in lattices)
        self.lattices = self._aligned(lattices) if self.located else list(lattices)

    def of(self, estimates: Sequence[Estimate]) -> Fitted:
        return continuum(estimates, self.spacings, self.power)

    def _aligned(self, lattices: Sequence[Thermal]) -> list[Thermal]:
        """At the temperatures of the finest, as far as all of them reach."""
        T_c = self.T_c.estimate.value
        moved = [each.rate.grid - each.T_c.value + T_c for each in lattices]
        finest = moved[int(np.argmin(self.spacings))]
        low, high = max(T[0] for T in moved), min(T[-1] for T in moved)
        grid = np.unique([low, *finest[(finest > low + SAME_T) & (finest < high - SAME_T)], high])
        grid[abs(grid - T_c) < SAME_T] = T_c
        return [
            replace(
                each,
                rate=replace(each.rate, grid=T).resampled(grid),
                condensate=replace(each.condensate, grid=T).resampled(grid),
                T_c=Estimate(T_c, each.T_c.error),
                carried=tuple(grid[np.interp(grid, T, np.isin(each.rate.grid, each.carried)) > 0]),
            )
            for each, T in zip(lattices, moved, strict=True)
        ]

    @cached_property
    def thermal(self) -> Thermal:
        """Its rate's errors are not widened: `rate_at` gives those."""
        return replace(Thermal.limit(self.lattices, self.power), T_c=self.T_c.widened)

    def rate_at(self, T: float) -> Fitted:
        return self.of([each.rate.at(T).estimate for each in self.lattices])

    def condensate_at(self, T: float) -> Fitted:
        return self.of([each.condensate.at(T).estimate for each in self.lattices])

    @cached_property
    def T_star(self) -> Fitted:
        found = self.thermal.freeze_out().T
        return self.rate_at(found.value)._replace(estimate=found)

    @cached_property
    def slope(self) -> Fitted:
        """Through the same temperatures on every lattice."""
        if not (T := self.thermal.rate.grid).size:
            return Fitted(UNKNOWN, np.nan, self.dof)
        (weights,) = self.thermal.curves.slope_weights
        rates = (each.rate.resampled(T).values for each in self.lattices)
        return self.of([rate.dot(weights).estimate for rate in rates])

    @cached_property
    def symmetric_rate(self) -> Fitted:
        return self.of([each.symmetric_rate() for each in self.lattices])

    @property
    def fate(self) -> Fate | None:
        if not (fate := self.thermal.fate):
            return None
        start = self.thermal.start.value
        return replace(
            fate,
            v_over_T=self.condensate_at(start)._replace(estimate=fate.v_over_T).widened,
            log_washout=self.rate_at(start)._replace(estimate=fate.log_washout).widened,
        )

    def cautions(self) -> Iterator[Caution]:
        fits = {"T_star": self.T_star, "slope": self.slope, "T_c": self.T_c}
        fits["the rate at T_reheat"] = self.rate_at(self.thermal.start.value)
        for name, fit in fits.items():
            yield from poor_limit(name, fit)
        yield from unequal_boxes([4 * (each.N or 0) / (each.beta or 1) for each in self.lattices])
