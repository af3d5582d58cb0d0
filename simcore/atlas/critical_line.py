"""The atlas along its critical line, in the plasma of each of many theories."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas import sextic
from simcore.atlas.coordinates import coordinate, distance
from simcore.atlas.grid import Atlas
from simcore.atlas.lookup import rate_and_condensate
from simcore.base.statistics.correlated import Correlated
from simcore.freeze_out.bubbles import Wall
from simcore.freeze_out.critical_line import CriticalLine
from simcore.freeze_out.curves import RateCurves
from simcore.freeze_out.rate import JUMP_WIDTH
from simcore.freeze_out.reheating import FirstOrder, ThermalMass
from simcore.theory.epochs import Track

# The values of x, in ln x from the map's edge to the end point. They are densest near the bound.
PLACES = np.array([0, 0.17, 0.29, 0.37, 0.45, 0.55, 0.68, 0.83, 0.97])
# The broken phase's nodes, from cold to y_c, as distances from y_c in the atlas's coordinate t.
BELOW = np.array([2.0, 1.55, 1.15, 0.8, 0.55, 0.37, 0.23, 0.12, 0.05, 0])
FINE_PLACES = np.linspace(PLACES[0], PLACES[-1], 80)
SLOPE_STEP = 0.2  # of t at y_c, to either side


class _Nodes(NamedTuple):
    """The atlas by theory, x and node. The nodes are `BELOW`, and the symmetric phase at y_c."""

    x: NDArray
    above: NDArray
    log_kappa_prime: NDArray
    condensate: NDArray
    dc_dy: NDArray  # in the broken phase at y_c

    @classmethod
    def of(cls, atlas: Atlas, plasma: Track, places: NDArray) -> "_Nodes":
        """They depend on z and c₆ alone, so each pair is looked up once. The slope is that of the
        theory without c₆, since the wall has a term of its own for it."""
        _, first, own = np.unique(plasma.z + 1j * plasma.c6, return_index=True, return_inverse=True)
        plasma, low = plasma.only(np.s_[first, None, None]), atlas.x_range[0]
        x = low * (atlas.end_point_at(plasma.z) / low) ** places[:, None]
        at_line = coordinate(x, 0 * x, np.array(True))
        steps = BELOW + 0 * x, 0 * x, SLOPE_STEP * at_line * [1, -1]  # the last two for the slope
        above = distance(x, at_line + np.concatenate(steps, axis=-1), np.array(True))
        above[..., BELOW.size - 1 : BELOW.size + 1] = 0
        broken = np.arange(above.shape[-1]) != BELOW.size
        c6 = plasma.c6 * (np.arange(above.shape[-1]) <= BELOW.size)
        rate, condensate = rate_and_condensate(atlas, plasma._replace(x=x, c6=c6), above, broken)
        dc_dy = np.diff(condensate[..., -2:]) / np.diff(above[..., -2:])
        nodes = (each[..., :-2] for each in (above, rate, condensate))
        return cls(*(each[own].reshape(own.size * places.size, -1) for each in (x, *nodes, dc_dy)))


def critical_line(
    atlas: Atlas, plasma: Track, rise: NDArray, g_star: float, places: NDArray = PLACES
) -> CriticalLine:
    """`plasma` and `rise`, which is d(y − y_c)/d ln T, have each theory's values at its T_c."""
    nodes, each_x = _Nodes.of(atlas, plasma, places), np.repeat(np.arange(rise.size), places.size)
    plasma, rise = plasma.only(np.s_[each_x, None])._replace(x=nodes.x), rise[each_x, None]
    cooled = np.exp(nodes.above / rise)
    T = plasma.T * cooled
    T[:, -1] += JUMP_WIDTH
    track = plasma._replace(T=T, H_over_T=plasma.H_over_T * cooled)
    curves = RateCurves(
        Track(*np.broadcast_arrays(*track)),
        Correlated(nodes.log_kappa_prime + plasma.log_rate_unit),
        Correlated(nodes.condensate),
        np.zeros(T.shape, bool),
        Correlated(np.zeros(T.shape)),
    )
    mass = ThermalMass(-nodes.above, np.broadcast_to(rise, T.shape))
    transitions = FirstOrder(curves, plasma.T[:, 0], mass, g_star)
    wall = Wall.of(transitions.jump, nodes.dc_dy[:, 0])
    wall = wall._replace(sextic=sextic.wall_term(atlas, plasma)[:, 0])
    return CriticalLine(nodes.x.reshape(-1, places.size), transitions, wall)


def line_beside(atlas: Atlas, transitions: FirstOrder) -> CriticalLine:
    plasma = Track(*map(transitions.top.of, transitions.curves.track))
    return critical_line(atlas, plasma, transitions.rise, transitions.g_star)
