"""The atlas's two branches, below and above the line y_c(x), and a coordinate t on each.

    below:  t = √((y_c − y + margin)/x)        above:  t = ln(1 + (y − y_c)/width)

At one loop v/g₃ is about 3/32πx + t, so the rate is nearly straight in the first. The second
spreads the crossover out. Both reach a little past y_c, into a metastable phase. Beyond the end
point the line goes on through the crossover, where the branches join. Stored atlases depend on
these formulas.
"""

from math import pi

import numpy as np
from numpy.typing import NDArray

MARGIN = 1 / (512 * pi**2)  # over x: twice the superheating that one loop allows
WIDTH, WIDTH_PER_X = 1.2 / (128 * pi**2), 0.1  # over x and times x, in quadrature
METASTABLE = 0.5  # the share of the margin, or of the width, to which a branch is used past y_c


def margin(x: NDArray) -> NDArray:
    return MARGIN / x


def width(x: NDArray) -> NDArray:
    return np.hypot(WIDTH / x, WIDTH_PER_X * x)


def one_loop_offset(x: NDArray) -> NDArray:
    """v/g₃ − t, deep in the broken phase."""
    return 3 / (32 * pi * x)


def coordinate(x: NDArray, above: NDArray, broken: NDArray) -> NDArray:
    """t for y = y_c + `above`. It is NaN where the branch has ended."""
    with np.errstate(all="ignore"):
        return np.where(broken, np.sqrt((margin(x) - above) / x), np.log1p(above / width(x)))


def distance(x: NDArray, t: NDArray, broken: NDArray) -> NDArray:
    """y − y_c: the inverse of `coordinate`."""
    return np.where(broken, margin(x) - x * t**2, width(x) * np.expm1(t))


def is_reached(x: NDArray, above: NDArray, broken: NDArray) -> NDArray:
    return np.where(broken, above <= METASTABLE * margin(x), above >= -METASTABLE * width(x))
