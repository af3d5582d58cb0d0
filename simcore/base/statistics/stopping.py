"""When a point has chains enough for the error that was asked of it.

To stop as soon as the error looks small would select errors that are too small. So a point stops
only with enough chains to know its error, and only if the upper end of that error's own 68%
interval meets the target. The criterion is the relative error. For the skewed, gamma-like slopes
of chains that is nearly independent of their mean, so the stop does not select values either.

Some selection remains: a run that has not yet met a rare, large slope finds too small an error, and
stops early. With n chains of skewness γ, the error that is reported is therefore widened by

    1 + (1 + γ²)/max(n, 32)

The order, 1/n, is that of any sequential rule. The coefficients are empirical: docs/validation.md
has the coverage that they give. The stop itself goes by the plain error.
"""

from math import ceil, sqrt

import numpy as np
from numpy.typing import ArrayLike

FEWEST_TO_STOP = 16
LEAST_GROWTH, MOST_GROWTH = 1.1, 4
MOST_SELECTED = 2 * FEWEST_TO_STOP  # with fewer chains, a run has had few chances to stop


def _margin(chains: float) -> float:
    return 1 + 1 / sqrt(2 * (chains - 1))


def next_chains(chains: int, relative_error: float, target: float, most: int) -> int:
    """How many to have in all: `chains` itself to stop. The error is NaN if there is no rate."""
    if chains < FEWEST_TO_STOP:
        wanted = float(FEWEST_TO_STOP)
    elif not relative_error > 0:
        wanted = MOST_GROWTH * chains
    elif relative_error * _margin(chains) <= target:
        return chains
    else:
        bare = max(chains, chains * (relative_error / target) ** 2)
        wanted = min(max(bare * _margin(bare) ** 2, LEAST_GROWTH * chains), MOST_GROWTH * chains)
    return max(chains, min(ceil(wanted), most))


def widening(rates: ArrayLike) -> float:
    """Of the error of a run that stopped with these rates, one for each chain. It stays within
    the margin of the stop, so that a target that was met stays met."""
    values = np.asarray(rates, float)
    deviations = values - values.mean()
    if not (variance := np.mean(deviations**2)) > 0:
        return 1.0
    skewness = np.mean(deviations**3) / variance**1.5
    factor = 1 + (1 + skewness**2) / max(deviations.size, MOST_SELECTED)
    return min(float(factor), _margin(deviations.size))


def expected_chains(scatter: float, target: float) -> int:
    """Where that ends, typically, if one chain's rate has the relative deviation `scatter`."""
    bare = max(2, (scatter / target) ** 2)
    return max(FEWEST_TO_STOP, ceil(LEAST_GROWTH * bare * _margin(bare) ** 2))
