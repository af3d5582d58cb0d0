"""Where the rate rises again as the universe cools, and which rows of a table trace that.

`height` is the barrier, as an estimate of −ln Γ, at each of the rising temperatures `T`. In most
theories it only grows as T falls, and there is nothing to trace.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

ROUGHNESS = 0.3  # in ln Γ: a smaller rise is none, and a straight line may be this far off


def tracing_rows(T: NDArray, height: NDArray) -> list[int]:
    """The foot and the peak of each rise, the row at which it is undone, and so many between them
    that straight lines follow the barrier."""
    rows: set[int] = set()
    for corners in _rises(height):
        rows.update(corners)
        for hot, cold in pairwise(corners):
            rows.update(_between(T, height, cold, hot))
    return sorted(rows)


def _rises(height: NDArray) -> Iterator[tuple[int, int, int]]:
    """From hot to cold. A rise may hold further ones: `_between` finds those."""
    foot = row = height.size - 1
    while row >= 0:
        if height[row] >= height[foot]:
            foot = row
        elif height[row] < height[foot] - ROUGHNESS:
            undone = np.flatnonzero(height[:row] >= height[foot] - ROUGHNESS)
            end = int(undone[-1]) if undone.size else 0
            yield foot, end + int(np.argmin(height[end:foot])), end
            if end == 0:
                return
            foot = row = end
        row -= 1


def _between(T: NDArray, height: NDArray, cold: int, hot: int) -> Iterator[int]:
    """The row furthest from the line between these two, and so on, on either side of it."""
    if hot - cold < 2:
        return
    line = np.interp(T[cold:hot], T[[cold, hot]], height[[cold, hot]])
    off = np.abs(height[cold:hot] - line)
    if off.max() > ROUGHNESS:
        worst = cold + int(off.argmax())
        yield from (*_between(T, height, cold, worst), worst, *_between(T, height, worst, hot))
