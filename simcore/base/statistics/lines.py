"""Straight lines through curves in time, fitted by least squares without weights.

slope = ∫ (t − t̄) y dt / ∫ (t − t̄)² dt,    intercept = ȳ − slope · t̄
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from simcore.base.statistics.resampling import UNLIKELY, Estimate, chance_of_mean, jackknife
from simcore.errors import InputError


class StraightLine(NamedTuple):
    intercept: NDArray
    slope: NDArray


def line(curves: xr.DataArray, start: float, end: float) -> StraightLine:
    """Through each curve, along the last dimension, for start ≤ t ≤ end."""
    t = curves[curves.dims[-1]].values
    inside = (t >= start * (1 - 1e-9)) & (t <= end * (1 + 1e-9))
    if inside.sum() < 2 or end > t[-1] + (t[1] - t[0]):
        raise InputError(
            f"the fit window {start:g} to {end:g} does not fit data up to t = {t[-1]:g}"
        )
    t, y = t[inside], curves.values[..., inside]
    weight = np.gradient(t)  # so that thinned lags count for the time they span
    weight /= weight.sum()
    centred = t - weight @ t
    slope = (y * weight * centred).sum(axis=-1) / (weight * centred**2).sum()
    return StraightLine((y * weight).sum(axis=-1) - slope * (weight @ t), slope)


def halves_differ(curves: xr.DataArray, start: float, end: float) -> bool:
    """Whether the chains' slopes in the two halves of a window differ by more than chance."""
    middle = (start + end) / 2
    change = line(curves, start, middle).slope - line(curves, middle, end).slope
    return chance_of_mean(change) < UNLIKELY


def with_error(name: str, estimate: Estimate) -> dict[str, float]:
    return {name: float(estimate.value), f"{name}_err": float(estimate.error)}


def local_slope(curves: xr.DataArray, edges: NDArray) -> Estimate:
    """The slope between each pair of neighbouring edges."""
    pieces = [line(curves, a, b).slope for a, b in pairwise(edges)]
    return jackknife(np.transpose(pieces))
