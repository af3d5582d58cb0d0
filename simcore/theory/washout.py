"""What sphalerons leave of a baryon asymmetry in the broken phase, with B − L = 0.

    survival = exp(−W)        W = ∫ (Γ_B/H) dT/T        Γ_B = 9 (869 + 333r)/(792 + 306r) Γ/T³

with r = (v/T)². The factor in Γ_B was read in a second-hand transcription.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

POINTS_PER_INTERVAL = 64
LARGEST_EXPONENT = 700


def decay_per_rate(v_over_T: NDArray | float) -> NDArray | float:
    """Γ_B over Γ/T³."""
    r = v_over_T**2
    return 9 * (869 + 333 * r) / (792 + 306 * r)


class Washout(NamedTuple):
    log: float  # ln W
    gradient: NDArray  # of ln W, by each ln(Γ_B/H)
    beyond: float  # the share of W that is owed to temperatures below the first


def washout(T: NDArray, log_decay: NDArray, start: float) -> Washout:
    """From ln(Γ_B/H) at rising `T`, joined by straight lines, for a universe that cools from
    `start`. Below the first T the first line goes on, if it falls that way."""
    edges = np.append(T[start > T], start)
    steps = np.arange((edges.size - 1) * POINTS_PER_INTERVAL + 1) / POINTS_PER_INTERVAL
    fine = np.interp(steps, np.arange(edges.size), edges)
    shares = np.array([np.interp(fine, T, row) for row in np.eye(T.size)])
    logarithms = log_decay @ shares
    integrand = np.exp(logarithms - logarithms.max()) / fine
    within = np.trapezoid(shares * integrand, fine)
    slope = (log_decay[1] - log_decay[0]) / (T[1] - T[0])
    beyond = integrand[0] / slope if slope > 0 else 0.0
    within[0] += beyond
    total = within.sum()
    return Washout(logarithms.max() + np.log(total), within / total, beyond / total)


def survival(log_washout: float) -> float:
    return float(np.exp(-np.exp(np.minimum(log_washout, LARGEST_EXPONENT))))
