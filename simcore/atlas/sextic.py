"""A term (φ†φ)³, matched onto the map. With c = φ†φ/g₃², V/g₃⁶ = y c + x c² + c₆ c³.

At the transition the theory is like that without c₆ at

    x + 2c₆J,  y − c₆J²      where J is that theory's own jump: both phases' free energies agree.

In the broken phase it is like that at

    x + 3c₆c,  y − 3c₆c²     where c is that theory's own condensate: slope and curvature agree.

A track is "matched" once its x and y are those of the first line. It keeps its c₆.
"""

from math import log

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.atlas.strong import jump
from simcore.theory.epochs import Track

C6_ERROR = 0.15  # of c₆: the size of its two-loop logarithms
SMALLEST_X = 1e-5
BISECTIONS = 12  # of ln x. A straight line between the last two is then good to 10⁻⁶


def matched(atlas: Atlas, track: Track) -> Track:
    if not (sextic := track.c6 > 0).any():
        return track._replace(x=np.maximum(track.x, SMALLEST_X))
    x, y, own = np.maximum(track.x, SMALLEST_X), track.y.copy(), track.only(sextic)
    x[sextic] = _matched_x(atlas, own)
    y[sextic] -= own.c6 * jump(atlas, x[sextic], own.z) ** 2
    return track._replace(x=x, y=y)


def _matched_x(atlas: Atlas, track: Track) -> NDArray:
    """The jump falls as x rises, so there is one solution."""

    def excess(log_x: NDArray) -> NDArray:
        x = np.exp(log_x)
        return x - 2 * track.c6 * jump(atlas, x, track.z) - track.x

    low, width = np.full(track.x.shape, log(SMALLEST_X)), log(atlas.x_range[1] / SMALLEST_X)
    for _ in range(BISECTIONS):
        width /= 2
        low = np.where(excess(low + width) < 0, low + width, low)
    below, above = excess(low), excess(low + width)
    found = np.exp(low + width * np.clip(below / (below - above), 0, 1))
    crossover = jump(atlas, np.maximum(track.x, SMALLEST_X), track.z) == 0
    return np.where(crossover, track.x, found)


def unmatched(atlas: Atlas, track: Track) -> Track:
    """The inverse of `matched`."""
    if not (track.c6 > 0).any():
        return track
    J = jump(atlas, track.x, track.z)
    return track._replace(x=track.x - 2 * track.c6 * J, y=track.y + track.c6 * J**2)


def wall_term(atlas: Atlas, track: Track) -> NDArray:
    """c₆J² on a matched track. It is by how much c₆ raises y_c, too."""
    if not (track.c6 > 0).any():
        return np.zeros(track.c6.shape)
    return track.c6 * jump(atlas, track.x, track.z) ** 2


def response(atlas: Atlas, track: Track) -> NDArray:
    """By how much the x of a matched track moves, for a change of the theory's own x."""
    if not (track.c6 > 0).any():
        return np.ones(track.c6.shape)
    step = track.x / 100
    slope = (jump(atlas, track.x + step, track.z) - jump(atlas, track.x, track.z)) / step
    return 1 / (1 - 2 * track.c6 * slope)


def stronger(atlas: Atlas, track: Track) -> Track:
    """A matched track whose c₆ is larger by its error."""
    true = unmatched(atlas, track)
    return matched(atlas, true._replace(c6=true.c6 * (1 + C6_ERROR)))
