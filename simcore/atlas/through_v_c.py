"""The atlas along theories of which only T_c and v_c are known, and perhaps T_n and v_n.

On the critical line v_c fixes x. Below T_c, v/T moves as the minimum of a quartic potential does,

    v/T = (v_c/T_c) (3 + √(1 + 8δ/A))/4

with the depth δ = y_c − y that the Standard Model's thermal mass gives. A is such that the curve
passes through v_n, or else has the lattice's slope at T_c. The rate is the atlas's at that x and v.
Its error is the map's own, and the change if v is read as the one-loop minimum at that x.

Without T_n nothing is known below T_c, so the washout starts at v_c: the plasma is assumed to
reheat to T_c. The error holds the change if it reheats only as far as a usual latent heat takes it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.atlas.profile import Profile
from simcore.atlas.through_v import V, is_frozen, rate_against_v
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import FIRST_ORDER, JUMP_WIDTH
from simcore.freeze_out.reheating import usual_thermal_mass
from simcore.theory.couplings.critical_points import CriticalPoints
from simcore.theory.epochs import Track
from simcore.theory.washout import USUAL_DY_DLNT

BELOW = np.append(np.geomspace(1, 3e-5, 47), 0)  # ln(T_c/T), as a share of the deepest
DEEPEST, BELOW_T_N = 3.0, 1.0  # in ln T: below T_c, and at least so far below T_n
BEYOND = np.linspace(-1, 3, 161)  # v/g₃, less that on the critical line
SLOPE_DEPTH = 0.002  # the δ over which the lattice's slope is taken


class Line(NamedTuple):
    """The atlas's first-order transitions, by rising v/g₃ of the broken phase."""

    v: NDArray
    barrier: NDArray  # A
    hot_share: NDArray  # the symmetric phase's condensate over the broken one's
    rate: Estimate  # ln κ′ at each v plus each of `BEYOND`


@lru_cache(maxsize=64)
def line_of(atlas: Atlas, z: float) -> Line:
    rows = np.flatnonzero(atlas.record["x"] < atlas.end_point_at(z))[::-1]
    x = atlas.record["x"][rows]

    def condensate(above: float, broken: bool) -> NDArray:
        stencil = atlas.stencil(x, np.full(x.size, above), np.full(x.size, broken), z)
        return stencil.of(atlas.record["condensate"])

    cold, deeper = condensate(0, True), condensate(-SLOPE_DEPTH, True)
    barrier = _barrier(SLOPE_DEPTH, np.sqrt(deeper / cold))
    v, rates = np.sqrt(2 * cold), (rate_against_v(atlas, row, z) for row in rows.tolist())
    shifted = [
        [np.interp(at + BEYOND, V, part) for part in own] for at, own in zip(v, rates, strict=True)
    ]
    return Line(v, barrier, condensate(0, False) / cold, Estimate(*np.stack(shifted, axis=1)))


def _barrier(depth: NDArray | float, growth: NDArray) -> NDArray:
    """The A with which v/T has grown by this factor at this depth."""
    return depth / np.maximum((growth - 1) * (2 * growth - 1), 1e-12)


def _at(table: NDArray, row: NDArray, beyond: NDArray) -> NDArray:
    """Bilinear, for a fractional row of the table for each theory."""
    column = np.clip((beyond - BEYOND[0]) / (BEYOND[1] - BEYOND[0]), 0, BEYOND.size - 1)
    i, j = row.astype(int)[:, None], np.minimum(column.astype(int), BEYOND.size - 2)
    lower, upper = (
        table[k, j] + (column - j) * (table[k, j + 1] - table[k, j])
        for k in (i, np.minimum(i + 1, len(table) - 1))
    )
    return lower + (row[:, None] - i) * (upper - lower)


def profile_of(atlas: Atlas, points: CriticalPoints, z: float) -> Profile:
    """The last of its temperatures is the symmetric phase's, just above T_c."""
    line, plasma, count = line_of(atlas, z), points.plasma, points.v_c.size
    T_c, T_n, ratio = plasma.T, points.T_n, points.v_c / plasma.T
    v_c = ratio / np.sqrt(plasma.g3sq_over_T)
    known = np.arange(line.v.size), line.v, line.barrier, line.hot_share
    row, on_line, barrier, hot_share = (np.interp(v_c, line.v, each) for each in known)
    barrier *= np.maximum(v_c / line.v[-1], 1)  # as at one loop, beyond the map
    theirs = _barrier(usual_thermal_mass(T_n, T_c).depth, points.v_n / T_n / ratio)
    # With this A, v itself stays constant as the plasma cools.
    barrier = np.where(theirs > 0, np.minimum(theirs, USUAL_DY_DLNT), barrier)

    deepest = np.fmax(DEEPEST, np.log(T_c / T_n) + BELOW_T_N)[:, None]
    T = np.hstack([T_c[:, None] * np.exp(-deepest * BELOW), T_c[:, None] + JUMP_WIDTH])
    mass, broken = usual_thermal_mass(T, T_c[:, None]), T_c[:, None] >= T
    v = broken * v_c[:, None] * (3 + np.sqrt(1 + 8 * abs(mass.depth) / barrier[:, None])) / 4
    condensate = np.where(broken, v**2, (hot_share * v_c**2)[:, None]) / 2
    track = Track(*(np.broadcast_to(column[:, None], T.shape) for column in plasma))
    rate, error = (_at(table, row, v - on_line[:, None]) for table in line.rate)
    rate[:, -1], error[:, -1] = (part[0] for part in rate_against_v(atlas, None, z))
    return Profile(
        track._replace(T=T, H_over_T=track.H_over_T * T / track.T),
        rate,
        error[..., None],
        Estimate(condensate, np.zeros(T.shape)),
        np.zeros(T.shape),
        broken,
        is_frozen(atlas, rate, error),
        mass,
        np.full(count, FIRST_ORDER),
        Estimate(T_c, np.zeros(count)),
        T_n,
        [[] for _ in T_c],
        [Remedies()] * count,
        has_couplings=False,
        reheats_fully=True,
    )
