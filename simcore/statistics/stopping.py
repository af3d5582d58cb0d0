"""When a point has chains enough for the error that was asked of it.

To stop as soon as the error looks small would select errors that are too small. So a point stops
only with enough chains to know its error, and only if the upper end of that error's own 68%
interval meets the target. The criterion is the relative error. For the skewed, gamma-like slopes
of chains that is nearly independent of their mean, so the stop does not select values either.
"""

from math import ceil, sqrt

FEWEST_TO_STOP = 16
LEAST_GROWTH, MOST_GROWTH = 1.1, 4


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


def expected_chains(scatter: float, target: float) -> int:
    """Where that ends, typically, if one chain's rate has the relative deviation `scatter`."""
    bare = max(2, (scatter / target) ** 2)
    return max(FEWEST_TO_STOP, ceil(LEAST_GROWTH * bare * _margin(bare) ** 2))
