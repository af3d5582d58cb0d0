"""Which rows of a table of T and v are in the symmetric phase. All arrays rise in T."""

import numpy as np
from numpy.typing import NDArray

from simcore.theory.couplings.phases import LEAST_JUMP

RESIDUAL = 0.05  # the v/T that a minimiser may leave in place of 0
HOLE = 3  # so many rows, and so many of a phase's own steps in T, interrupt it
CUBIC = 4  # rows


def is_symmetric(v_over_T: NDArray) -> NDArray:
    """A row below `LEAST_JUMP` is broken only as long as v falls gradually from larger values."""
    row, small = np.arange(v_over_T.size), v_over_T < LEAST_JUMP
    fallen = v_over_T < np.maximum(np.append(np.inf, v_over_T[:-1]) / 2, RESIDUAL)
    last_fall = np.maximum.accumulate(np.where(small & fallen, row, -1))
    return last_fall > np.maximum.accumulate(np.where(small, -1, row))


def strays(T: NDArray, symmetric: NDArray) -> NDArray:
    """The rows that lie among those of the other phase, cut off from their own. Two phases that
    coexist have none, however their rows alternate."""
    if not (symmetric[:-1] & ~symmetric[1:]).any():
        return np.array([], int)
    zeros = _before_a_hole(T, symmetric)
    others = T.size - 1 - _before_a_hole(-T[::-1], ~symmetric[::-1])[::-1]
    return min(filter(len, (zeros, others)), key=len, default=zeros)


def _before_a_hole(T: NDArray, chosen: NDArray) -> NDArray:
    """The chosen rows up to the last hole among them."""
    rows = np.flatnonzero(chosen)
    between = np.diff(rows, append=T.size) - 1
    gaps = np.diff(T[rows], append=T[-1])
    following = np.append(gaps[1:-1], [0, 0])[: rows.size]
    holes = np.flatnonzero((between >= HOLE) & (gaps > HOLE * following))
    return rows[: holes.max(initial=-1) + 1]


def stable_rows(T: NDArray, V: NDArray, T_symmetric: NDArray, V_symmetric: NDArray) -> int:
    """How many rows of the broken phase, with the potential `V`, lie below the critical
    temperature. The symmetric phase's potential is interpolated by cubics."""
    for row in np.flatnonzero(T_symmetric[0] <= T)[::-1].tolist():
        near = np.argsort(abs(T_symmetric - T[row]))[:CUBIC]
        powers = np.vander(T_symmetric[near] - T[row], increasing=True)
        if V[row] <= np.linalg.solve(powers, V_symmetric[near])[0]:
            return row + 1
    return int(T.searchsorted(T_symmetric[0]))
