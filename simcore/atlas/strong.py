"""The critical line at any x > 0: the map's, and below its smallest x a line to the exact limit.

As x → 0 the jump J of the condensate tends to J₀ = q²/128π²x², with q = `cubic_factor(z)`. Between
there and the map's edge, J/J₀ is taken as a straight line in x. Then y_c follows from dy_c/dx = −J.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.theory import three_d


@lru_cache(maxsize=4)
def _jumps(atlas: Atlas) -> tuple[NDArray, NDArray]:
    """J and its error, by z and x."""
    z, x = np.meshgrid(atlas.record["z"], atlas.record["x"], indexing="ij")
    broken, symmetric = (
        atlas.stencil(x.ravel(), np.zeros(x.size), np.full(x.size, phase), z.ravel())
        for phase in (True, False)
    )
    jump = broken.of(atlas.record["condensate"]) - symmetric.of(atlas.record["condensate"])
    jump = np.where(x < atlas.end_point_at(z), np.maximum(jump.reshape(x.shape), 0), 0)
    return jump, broken.of(atlas.record["condensate_own_err"]).reshape(x.shape)


def _excess(atlas: Atlas, z: NDArray) -> NDArray:
    """J/J₀ − 1 at the edge."""
    edge = atlas.x_range[0]
    return atlas.between(_jumps(atlas)[0], edge, z) * edge / three_d.critical_y(edge, z) - 1


def growth(atlas: Atlas, x: NDArray, z: NDArray) -> NDArray:
    """J over its value at the edge. On the map it is 1."""
    if not ((share := np.minimum(x / atlas.x_range[0], 1)) < 1).any():
        return np.ones(np.shape(x))
    excess = _excess(atlas, z)
    return (1 + excess * share) / (1 + excess) / share**2


def jump(atlas: Atlas, x: NDArray, z: NDArray) -> NDArray:
    """It is 0 in a crossover."""
    return atlas.between(_jumps(atlas)[0], x, z) * growth(atlas, x, z)


def _rise(atlas: Atlas, x: NDArray, z: NDArray) -> NDArray | float:
    """Of y_c, from the edge."""
    edge = atlas.x_range[0]
    if not ((share := np.minimum(x / edge, 1)) < 1).any():
        return 0.0
    return three_d.critical_y(edge, z) * (1 / share - 1 - _excess(atlas, z) * np.log(share))


def critical_y(atlas: Atlas, x: NDArray, z: NDArray) -> NDArray:
    """Beyond the end point it goes on through the crossover."""
    return atlas.along("y_c", x, z) + _rise(atlas, x, z)


def critical_y_error(atlas: Atlas, x: NDArray, z: NDArray) -> NDArray:
    """The part that is continued has the relative error of the edge's jump."""
    edge = atlas.x_range[0]
    value, error = (atlas.between(each, edge, z) for each in _jumps(atlas))
    return np.hypot(atlas.along("shift_err", x, z), _rise(atlas, x, z) * error / value)


def change_of_v(atlas: Atlas, x: NDArray, z: NDArray, x_error: NDArray) -> NDArray:
    """The relative error of v at y_c, from that of x. It is the mean of the two sides, of which the
    stronger ends at half of x."""
    own, weaker, stronger = (
        np.sqrt(jump(atlas, each, z)) for each in (x, x + x_error, np.maximum(x - x_error, x / 2))
    )
    return (stronger - weaker) / (2 * np.maximum(own, stronger / 2).clip(1e-9))
