"""Curves through correlated values, and continuum limits.

Interpolation and extrapolation are linear in the data, so the covariance is carried exactly. That
matters: the rungs of a ladder share most of their error.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.statistics.correlated import Correlated
from simcore.base.statistics.interpolation import locate
from simcore.base.statistics.resampling import Estimate

UNKNOWN = Estimate(np.nan, np.nan)
SMALLEST_ERROR = 1e-12  # stands for none, in a fit's weights


@dataclass(frozen=True)
class Curve:
    """Values at the rising nodes of a grid, joined by straight lines."""

    grid: NDArray
    values: Correlated

    def only(self, kept: NDArray) -> "Curve":
        return Curve(self.grid[kept], self.values[kept])

    def resampled(self, grid: NDArray) -> "Curve":
        within = np.clip(grid, self.grid[0], self.grid[-1])
        return Curve(grid, locate(self.grid, within).of(self.values))

    def at(self, place: float) -> Correlated:
        """NaN outside the grid."""
        if not (self.grid.size and self.grid[0] <= place <= self.grid[-1]):
            return Correlated.common(*UNKNOWN)
        return locate(self.grid, place).of(self.values)


def on_shared_nodes(curves: Sequence[Curve]) -> list[Curve]:
    grid = reduce(np.intersect1d, [curve.grid for curve in curves])
    return [curve.only(np.isin(curve.grid, grid)) for curve in curves]


class Fitted(NamedTuple):
    """A result of a fit, with the fit's χ²."""

    estimate: Estimate
    chi2: float
    dof: int

    @property
    def shown_chi2(self) -> float:
        return self.chi2 if self.dof else np.nan

    @property
    def widened(self) -> Estimate:
        """With its error times √(χ²/dof), if that is above 1."""
        excess = self.chi2 / self.dof if self.dof and self.chi2 > self.dof else 1
        return Estimate(self.estimate.value, self.estimate.error * np.sqrt(excess))


def _line(
    data: Sequence[Correlated], spacings: ArrayLike, power: int
) -> tuple[Correlated, NDArray]:
    """The value at a = 0 and χ², for each element of the data. A datum beyond those that have a
    spacing is the slope."""
    design = np.vander(np.asarray(spacings, float) ** power, 2, increasing=True)
    if len(data) > len(design):
        design = np.vstack([design, [0, 1]])
    values = np.stack([each.value for each in data], axis=-1)
    errors = np.maximum(np.stack([each.error for each in data], axis=-1), SMALLEST_ERROR)
    solve = np.linalg.pinv(design / errors[..., None]) / errors[..., None, :]  # [term, datum]
    terms = np.einsum("...td,...d->...t", solve, values)
    chi2 = (((terms @ design.T - values) / errors) ** 2).sum(axis=-1)
    return reduce(add, (each * solve[..., 0, i] for i, each in enumerate(data))), chi2


def continuum(
    estimates: Sequence[Estimate], spacings: ArrayLike, power: int, slope: Estimate | None = None
) -> Fitted:
    """A line in a^power through independent `estimates`, at a = 0.

    `slope` is what is known of that line's beforehand. It counts as one estimate more.
    """
    data = [*estimates, slope] if slope else estimates
    if not np.isfinite(data).all():
        return Fitted(UNKNOWN, np.nan, len(data) - 2)
    limit, chi2 = _line([Correlated.common(*each) for each in data], spacings, power)
    return Fitted(limit.estimate, float(chi2), len(data) - 2)


def continuum_curve(
    curves: Sequence[Curve], spacings: ArrayLike, power: int, slope: Curve | None = None
) -> Curve:
    """The same at each node that all the curves have."""
    shared = on_shared_nodes([*curves, slope] if slope else curves)
    if not shared[0].grid.size:
        return shared[0]
    return Curve(shared[0].grid, _line([curve.values for curve in shared], spacings, power)[0])
