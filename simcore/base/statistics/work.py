"""A free energy from the work of driving a chain there and back: Bennett's acceptance ratio.

    Σ weight × [f(up − ΔF) − f(ΔF − down)] = 0                f(x) = 1/(1 + eˣ)

`up` is the work spent on the way there, and `down` that regained on the way back. By Crooks's
theorem each bracket has the mean 0, however fast the chain was driven. So round trips of several
speeds may be mixed, and haste shows as a large error.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LEAST_OVERLAP = 1e-12


class FreeEnergy(NamedTuple):
    value: float
    variance: float
    overlap: float  # Σ f(1 − f): a quarter for each pass whose work is the free energy


def acceptance_ratio(up: NDArray, down: NDArray, weights: NDArray) -> FreeEnergy:
    """Round trips of one weight have one speed."""
    from scipy.optimize import brentq
    from scipy.special import expit

    def balance(value: float) -> float:
        return weights @ (expit(value - up) - expit(down - value))

    works = np.concatenate([up, down])
    value = brentq(balance, works.min() - 1, works.max() + 1)
    slopes = sum(expit(work - value) * expit(value - work) for work in (up, down))
    slopes = np.maximum(slopes, LEAST_OVERLAP)
    variance = 0.0
    for weight in np.unique(weights):
        own = slopes[weights == weight]
        variance += weight**2 * own.sum() * (1 - 2 * own.mean())
    return FreeEnergy(value, variance / (weights @ slopes) ** 2, slopes.sum())
