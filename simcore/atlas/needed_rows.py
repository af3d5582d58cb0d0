"""Which rows of a table of couplings an answer from the atlas cannot do without."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.atlas.sextic import SMALLEST_X
from simcore.atlas.strong import critical_y
from simcore.theory.three_d import STANDARD_MODEL_Z


def needed_range(atlas: Atlas, T: NDArray, x: NDArray, y: NDArray) -> tuple[float, float]:
    """From the transition to where the theory leaves the map, on either side. Failing that, to the
    hottest of these rows if it is symmetric, and to the coldest if it is frozen."""
    x, z = np.maximum(x, SMALLEST_X), np.array(STANDARD_MODEL_Z)
    above = y - critical_y(atlas, x, z)
    if not (broken := np.flatnonzero(above <= 0)).size:
        return 0, inf
    last, off = broken[-1], (x > atlas.x_range[1]) | ((above > 0) & (y > atlas.y_max))
    coldest = atlas.stencil(x[:1].clip(atlas.x_range[0]), above[:1], above[:1] <= 0, z)
    frozen = coldest.deeper[0] or coldest.of(atlas.record["log_kappa_prime"])[0] < atlas.floor
    low = T[:last][off[:last]].max(initial=T[0] if frozen else 0)
    high = T[last + 1 :][off[last + 1 :]].min(initial=T[-1] if last + 1 < T.size else inf)
    return float(low), float(high)
