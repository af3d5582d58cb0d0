"""Straight lines between the nodes of many grids at once.

The last axis of a grid holds its nodes, rising, and any axes before it tell the grids apart. A node
may be repeated: that is how grids of different lengths fit into one array.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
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


@lru_cache(maxsize=8)
def _indices(shape: tuple[int, ...]) -> tuple[NDArray, ...]:
    return np.indices(shape, sparse=True)


def at_node(grid: NDArray, node: NDArray) -> tuple[NDArray, ...]:
    """The index of one node in each grid."""
    return (*_indices(grid.shape[:-1]), node)


def locate(grid: NDArray, at: ArrayLike) -> Place:
    """`at` has a value for each grid, and may have more axes before those. A node belongs to the
    interval below it. Beyond the ends, the first and the last line go on."""
    at = np.asarray(at)
    above = np.argmax(grid >= at[..., None], axis=-1)
    if not above.all():
        first, last = np.argmax(grid > grid[..., :1], -1), np.argmax(grid >= grid[..., -1:], -1)
        above = np.where(above > 0, above, np.where(at > grid[..., -1], last, first))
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


def last_rise(grid: NDArray, values: NDArray) -> Place:
    """The highest place at which `values` rise above 0. Its share is NaN if there is none. They
    may have more axes than the grids, before those."""
    rises = (values[..., :-1] <= 0) & (values[..., 1:] > 0)
    node = rises.shape[-1] - 1 - np.argmax(rises[..., ::-1], axis=-1)
    before, after = (values[at_node(values, node + step)] for step in (0, 1))
    low, high = at_node(grid, node), at_node(grid, node + 1)
    share = before / np.where(rises.any(axis=-1), before - after, np.nan)
    return Place(low, high, share, grid[high] - grid[low])


def resampled(grids: NDArray, at: NDArray, columns: Iterable[NDArray]) -> list[NDArray]:
    """As `numpy.interp`, for each of the `columns`. All are arrays by grid and node."""
    count, nodes = grids.shape
    above = np.array([grid.searchsorted(own) for grid, own in zip(grids, at, strict=True)])
    above, offsets = np.minimum(above, nodes - 1), nodes * np.arange(count)[:, None]
    low, high = np.maximum(above - 1, 0) + offsets, above + offsets
    start = grids.take(low)
    width = grids.take(high) - start
    share = np.clip((at - start) / np.where(width > 0, width, np.inf), 0, 1)
    rest = 1 - share
    return [column.take(low) * rest + column.take(high) * share for column in columns]


def padded(rows: Sequence[NDArray], axis: int = -1) -> list[NDArray]:
    """Each as long along `axis` as the longest, by repeating its last node."""
    nodes = np.arange(max(each.shape[axis] for each in rows))
    return [
        each if each.shape[axis] == nodes.size else each.take(nodes, axis, mode="clip")
        for each in rows
    ]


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
