"""What sphalerons leave of a baryon asymmetry in the broken phase, with B − L = 0.

    survival = exp(−W)        W = ∫ (Γ_B/H) dT/T        Γ_B = 9 (869 + 333r)/(792 + 306r) Γ/T³

with r = (v/T)². The factor in Γ_B was read in a second-hand transcription.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LEVEL = 1e-6  # stands for a rise of 0 between two temperatures
LARGEST_EXPONENT = 700
USUAL_T_C, USUAL_DY_DLNT = 140.0, 4.1  # a plasma to state bounds in: T_c in GeV, and dy/d ln T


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
    below = int(np.count_nonzero(start > T))
    edges = np.append(T[:below], start)
    logarithms = np.interp(edges, T, log_decay) - np.log(edges)
    largest = logarithms.max()
    heights, rises = np.exp(logarithms - largest), np.diff(logarithms)
    rises[abs(rises) < LEVEL] = LEVEL
    areas = np.diff(edges) * np.maximum(heights[1:], heights[:-1]) * -np.expm1(-abs(rises))
    areas /= abs(rises)
    hot_shares = 1 / 2 + 1 / (2 * np.tanh(rises / 2)) - 1 / rises  # where each area's centre lies
    at_edges = np.append(areas * (1 - hot_shares), 0) + np.append(0, areas * hot_shares)
    slope = (log_decay[1] - log_decay[0]) / (T[1] - T[0])
    beyond = heights[0] / slope if slope > 0 else 0.0
    at_edges[0] += beyond
    gradient, last = np.zeros(T.size), max(below, 1)
    gradient[:below] = at_edges[:-1]
    share = (start - T[last - 1]) / (T[last] - T[last - 1])
    gradient[last - 1 : last + 1] += at_edges[-1] * np.array([1 - share, share])
    total = gradient.sum()
    return Washout(largest + np.log(total), gradient / total, beyond / total)


def survival(log_washout: float) -> float:
    return float(np.exp(-np.exp(np.minimum(log_washout, LARGEST_EXPONENT))))
