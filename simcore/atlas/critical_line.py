"""The atlas along its critical line, in the plasma of each of many theories."""

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.coordinates import coordinate, distance
from simcore.atlas.grid import Atlas
from simcore.atlas.profile import look_up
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


def critical_line(
    atlas: Atlas,
    plasma: Track,
    rise: NDArray,
    g_star: float,
    places: NDArray = PLACES,
) -> CriticalLine:
    """`plasma` and `rise`, which is d(y − y_c)/d ln T, have each theory's values at its T_c."""
    low = atlas.x_range[0]
    xs = low * (atlas.end_point_at(plasma.z)[:, None] / low) ** places
    x, rise = xs.reshape(-1, 1), np.repeat(rise, places.size)[:, None]
    plasma = Track(*(np.repeat(column, places.size)[:, None] for column in plasma))._replace(x=x)

    # The nodes are those of the broken phase, the symmetric phase at y_c, and two for the slope.
    at_line = coordinate(x, 0 * x, np.array(True))
    t = at_line + np.hstack([BELOW + 0 * x, 0 * x, SLOPE_STEP * at_line * [1, -1]])
    above = distance(x, t, np.array(True))
    above[:, BELOW.size - 1 : BELOW.size + 1] = 0
    broken = np.arange(t.shape[1]) != BELOW.size
    found = look_up(atlas, plasma, above, broken)
    condensate, nodes = found.of("condensate"), np.s_[:, : BELOW.size + 1]
    dc_dy = (condensate[:, -1] - condensate[:, -2]) / (above[:, -1] - above[:, -2])

    cooled = np.exp(above[nodes] / rise)
    T = plasma.T * cooled + JUMP_WIDTH * ~broken[: BELOW.size + 1]
    track = plasma._replace(T=T, H_over_T=plasma.H_over_T * cooled)
    curves = RateCurves(
        Track(*np.broadcast_arrays(*track)),
        Correlated(found.of("log_kappa_prime")[nodes] + plasma.log_rate_unit),
        Correlated(condensate[nodes]),
        np.zeros(T.shape, bool),
        Correlated(np.zeros(T.shape)),
    )
    mass = ThermalMass(-above[nodes], np.broadcast_to(rise, T.shape))
    transitions = FirstOrder(curves, plasma.T[:, 0], mass, g_star)
    return CriticalLine(xs, transitions, Wall.of(transitions.jump, dc_dy))


def line_beside(atlas: Atlas, transitions: FirstOrder) -> CriticalLine:
    plasma = Track(*map(transitions.top.of, transitions.curves.track))
    return critical_line(atlas, plasma, transitions.rise, transitions.g_star)
