"""From rates at a few temperatures to the continuum limit, the freeze-out and the crossover.

Interpolation and extrapolation are linear in the data, so the covariance is carried exactly. That
matters: the rungs of a ladder share most of their error.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.resampling import Estimate

UNKNOWN = Estimate(np.nan, np.nan)
RESAMPLES = 2000
SMALLEST_ERROR = 1e-12  # stands for none, in a fit's weights


@dataclass(frozen=True)
class Curve:
    """Values at rising temperatures, joined by straight lines."""

    T: NDArray
    value: NDArray
    covariance: NDArray

    @classmethod
    def single(cls, estimate: Estimate) -> "Curve":
        """One value, at T = 0."""
        return cls(np.zeros(1), np.array([estimate.value]), np.array([[estimate.error**2]]))

    @classmethod
    def empty(cls) -> "Curve":
        return cls(np.zeros(0), np.zeros(0), np.zeros((0, 0)))

    @property
    def error(self) -> NDArray:
        return np.sqrt(np.diag(self.covariance))

    def only(self, kept: NDArray) -> "Curve":
        return Curve(self.T[kept], self.value[kept], self.covariance[np.ix_(kept, kept)])

    def mixed(self, T: NDArray, weights: NDArray) -> "Curve":
        """The curve at `T` whose values are `weights @ value`."""
        return Curve(T, weights @ self.value, weights @ self.covariance @ weights.T)

    def resampled(self, T: NDArray) -> "Curve":
        return self.mixed(T, np.transpose([np.interp(T, self.T, r) for r in np.eye(self.T.size)]))

    def combined(self, weights: NDArray) -> Estimate:
        variance = max(weights @ self.covariance @ weights, 0)  # rounding can take it below
        return Estimate(weights @ self.value, np.sqrt(variance))

    def at(self, T: float) -> Estimate:
        """NaN outside the range."""
        if not (self.T.size and self.T[0] <= T <= self.T[-1]):
            return UNKNOWN
        return self.combined(np.array([np.interp(T, self.T, row) for row in np.eye(self.T.size)]))

    def slope(self) -> Estimate:
        """Of the unweighted straight line."""
        if self.T.size < 2:
            return UNKNOWN
        centred = self.T - self.T.mean()
        return self.combined(centred / (centred @ centred))


class Limit(NamedTuple):
    curve: Curve
    chi2: NDArray  # at each temperature, with two degrees of freedom fewer than there are curves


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


def continuum(
    curves: Sequence[Curve], spacings: Sequence[float], power: int = 1, slope: Curve | None = None
) -> Limit:
    """At each temperature that all the independent `curves` have, a line in a^power, at a = 0.

    `slope` is what is known of that line's beforehand. It counts as one curve more.
    """
    curves = [*curves, slope] if slope else curves
    T = reduce(np.intersect1d, [curve.T for curve in curves])
    curves = [curve.only(np.isin(curve.T, T)) for curve in curves]
    if not T.size:
        return Limit(curves[0], np.zeros(0))
    design = np.vander(np.asarray(spacings, float) ** power, 2, increasing=True)
    if slope:
        design = np.vstack([design, [0, 1]])
    values, errors = np.array([c.value for c in curves]).T, np.array([c.error for c in curves]).T
    errors = np.maximum(errors, SMALLEST_ERROR)
    solve = np.linalg.pinv(design / errors[:, :, None]) / errors[:, None, :]  # [T, term, curve]
    terms = np.einsum("tkc,tc->tk", solve, values)
    covariance = sum(
        np.outer(weight, weight) * curve.covariance
        for weight, curve in zip(solve[:, 0].T, curves, strict=True)
    )
    chi2 = (((terms @ design.T - values) / errors) ** 2).sum(axis=1)
    return Limit(Curve(T, terms[:, 0], np.asarray(covariance)), chi2)


class Crossing(NamedTuple):
    T: Estimate
    slope: float  # of the rate over the line there, per unit of T
    between: tuple[float, float]  # the measured temperatures on either side


def crossing(curve: Curve, line: Callable[[float], float]) -> Crossing | None:
    """The lowest temperature at which the curve is above `line`, if the range holds it."""
    excess = curve.value - np.array([line(T) for T in curve.T])
    above = int(np.argmax(excess >= 0)) if excess.size else 0
    if above == 0:
        return None
    low, high = curve.T[above - 1 : above + 1]
    slope = (excess[above] - excess[above - 1]) / (high - low)
    T = min(low - excess[above - 1] / slope, high)
    return Crossing(Estimate(T, curve.at(T).error / slope), slope, (low, high))


def susceptibility_peak(phi2: Curve, y: NDArray) -> Estimate:
    """The temperature at which −d⟨|φ|²⟩/dy peaks, from a parabola through its highest three values.

    The error holds the noise, by resampling, and a quarter of the step in T for the shape. It is
    NaN unless the peak is inside the range in 90% of the resamples.
    """
    if phi2.T.size < 4 or not np.all(np.diff(y) > 0):
        return UNKNOWN
    noise = np.random.default_rng(0).standard_normal((RESAMPLES, phi2.T.size)) * phi2.error
    chi = -np.diff(phi2.value + np.vstack([0 * phi2.value, noise])) / np.diff(y)
    T, top = (phi2.T[1:] + phi2.T[:-1]) / 2, np.argmax(chi, axis=1)
    inside = (top > 0) & (top < T.size - 1)
    if not inside[0] or inside.mean() < 0.9:
        return UNKNOWN
    chi, top = chi[inside], top[inside]
    rises, middles = np.diff(chi) / np.diff(T), (T[1:] + T[:-1]) / 2
    before, after = (rises[np.arange(top.size), top + side] for side in (-1, 0))
    peaks = middles[top - 1] + before / (before - after) * (middles[top] - middles[top - 1])
    step = phi2.T[top[0] + 1] - phi2.T[top[0]]
    return Estimate(peaks[0], np.hypot(peaks.std(), step / 4))
