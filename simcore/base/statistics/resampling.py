"""Errors by resampling independent chains. Time points are never resampled: they are correlated."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

UNLIKELY = 0.0027  # 3σ


class Estimate(NamedTuple):
    value: Any
    error: Any


def jackknife(*samples: ArrayLike, of: Callable[..., Any] = lambda mean: mean) -> Estimate:
    """A function of the means of `samples` over their first axis, the chains.

    The error is widened by Student's factor (3% for 16 chains, 8% for 8), so that ± one error
    is a 68% interval however few the chains.
    """
    from scipy.special import ndtr, stdtrit  # every job imports this module

    arrays = [np.asarray(sample, float) for sample in samples]
    n = len(arrays[0])
    value = of(*(array.mean(axis=0) for array in arrays))
    if n < 2:
        return Estimate(value, value * np.nan)
    without_one = of(*((array.sum(axis=0) - array) / (n - 1) for array in arrays))
    spread = np.sqrt((n - 1) * np.var(without_one, axis=0))
    return Estimate(value, spread * stdtrit(n - 1, ndtr(1)))


def chance_of_mean(differences: ArrayLike) -> float:
    """The probability of a mean this far from zero if the true one is zero (Student's test)."""
    from scipy.special import stdtr

    values = np.asarray(differences, float)
    if values.size < 2 or not values.std() > 0:
        return 1.0
    t = values.mean() / values.std(ddof=1) * np.sqrt(values.size)
    return float(2 * stdtr(values.size - 1, -abs(t)))


def pull(a: Estimate, b: Estimate) -> Any:
    """The difference of two independent results, in units of its error."""
    return (a.value - b.value) / np.hypot(a.error, b.error)
