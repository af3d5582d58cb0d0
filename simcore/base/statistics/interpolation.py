"""Straight lines between the nodes of many grids at once.

The last axis of a grid holds its nodes, rising, and any axes before it tell the grids apart. A node
may be repeated: that is how grids of different lengths fit into one array.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Place(NamedTuple):
    """Between two nodes of each grid. Its methods take arrays, or `Correlated` values."""

    low: tuple[NDArray, ...]  # indices
    high: tuple[NDArray, ...]
    share: NDArray  # of the way from the one to the other
    width: NDArray

    def of(self, values: Any) -> Any:
        return values[self.low] * (1 - self.share) + values[self.high] * self.share

    def slope(self, values: Any) -> Any:
        return (values[self.high] - values[self.low]) / self.width


def at_node(grid: NDArray, node: NDArray) -> tuple[NDArray, ...]:
    """The index of one node in each grid."""
    return (*np.indices(grid.shape[:-1], sparse=True), node)


def locate(grid: NDArray, at: ArrayLike) -> Place:
    """`at` has a value for each grid, and may have more axes before those. A node belongs to the
    interval below it. Beyond the ends, the first and the last line go on."""
    above = np.count_nonzero(grid < np.expand_dims(at, -1), axis=-1)
    first = np.count_nonzero(grid == grid[..., :1], axis=-1)
    last = np.count_nonzero(grid < grid[..., -1:], axis=-1)
    above = np.minimum(np.maximum(above, first), last)
    low, high = at_node(grid, np.maximum(above - 1, 0)), at_node(grid, above)
    width = grid[high] - grid[low]
    return Place(low, high, (at - grid[low]) / np.where(width > 0, width, np.inf), width)


def first_rise(grid: NDArray, values: NDArray) -> Place:
    """The lowest place at which `values` reach 0. Its share is NaN if they are not negative at the
    first node, or are negative at all."""
    above = np.argmax(values >= 0, axis=-1)
    low, high = at_node(grid, np.maximum(above - 1, 0)), at_node(grid, above)
    share = values[low] / np.where(above > 0, values[low] - values[high], np.nan)
    return Place(low, high, share, np.where(above > 0, grid[high] - grid[low], np.nan))


def spans(grid: NDArray) -> NDArray:
    """The length that each node stands for: the weights of the trapezoidal rule."""
    middles = (grid[..., 1:] + grid[..., :-1]) / 2
    return np.diff(middles, prepend=grid[..., :1], append=grid[..., -1:])


def mean_weights(lengths: NDArray) -> NDArray:
    """Those that give the mean of values which count for these lengths. NaN if none counts."""
    total = lengths.sum(axis=-1, keepdims=True)
    return lengths / np.where(total > 0, total, np.nan)


def slope_weights(grid: NDArray, lengths: NDArray) -> NDArray:
    """Those that give the slope of the least-squares line. NaN unless two different nodes count."""
    weights = mean_weights(lengths)
    offsets = grid - grid[at_node(grid, np.argmax(lengths, axis=-1))][..., None]
    centred = offsets - (weights * offsets).sum(axis=-1, keepdims=True)
    variance = (weights * centred**2).sum(axis=-1, keepdims=True)
    return weights * centred / np.where(variance > 0, variance, np.nan)
