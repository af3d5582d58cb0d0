"""The rate and the condensate along a matched track: on the map, and continued beyond it.

In the broken phase an x beyond either edge is scaled to that edge, so that the jump and the
tree-level condensate stay right. In the symmetric phase a smaller x, or a larger y, is that of the
edge: a heavy doublet no longer matters.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas import sextic, strong
from simcore.atlas.coordinates import coordinate
from simcore.atlas.frozen import rate_on_line
from simcore.atlas.grid import Atlas
from simcore.base.statistics.resampling import Estimate
from simcore.theory.epochs import Track

NEWTON_STEPS = 4
DEEP_ERROR = 0.03  # of the part of v that lies below the grid


class Values(NamedTuple):
    log_kappa_prime: NDArray
    modes: NDArray  # with one more axis: the covariance is modes @ modes.T
    condensate: Estimate


def height(atlas: Atlas, track: Track) -> NDArray:
    """y − y_c."""
    return track.y - strong.critical_y(atlas, track.x, track.z)


def look_up(atlas: Atlas, track: Track, above: NDArray, broken: NDArray) -> Values:
    """At the track's couplings, but at y = y_c + `above`, where the errors hold too. After the
    map's own modes come that of what is continued or matched, and that of c₆."""
    shape, (points, above, broken) = above.shape, _flat(track, above, broken)
    place = _Place.of_points(atlas, points, above, broken)
    rate, condensate = place.rate.value, place.condensate
    own_error, error, of_c6 = place.rate.error, place.condensate_error, np.zeros(rate.size)
    if (own := broken & (points.c6 > 0)).any():
        chosen = points.only(own)
        other = _Place.of_points(atlas, sextic.stronger(atlas, chosen), above[own], broken[own])
        of_c6[own] = other.rate.value - rate[own]
        error[own] = np.hypot(error[own], other.condensate - condensate[own])
        doubt = _sphaleron_error(atlas, chosen, place.x[own], place.v[own])
        own_error[own] = np.hypot(own_error[own], doubt)
    modes = place.of_map("log_kappa_prime_modes")
    modes[place.continued] = 0
    further = own_error[:, None], of_c6[:, None]
    modes = np.hstack([modes, *further], dtype=modes.dtype).reshape(*shape, -1)
    condensates = Estimate(condensate.reshape(shape), error.reshape(shape))
    return Values(rate.reshape(shape), modes, condensates)


def rate_and_condensate(
    atlas: Atlas, track: Track, above: NDArray, broken: NDArray
) -> tuple[NDArray, NDArray]:
    """The values of `look_up`, without their errors."""
    place = _Place.of_points(atlas, *_flat(track, above, broken))
    return place.rate.value.reshape(above.shape), place.condensate.reshape(above.shape)


def _flat(track: Track, above: NDArray, broken: NDArray) -> tuple[Track, NDArray, NDArray]:
    *columns, above, broken = (a.ravel() for a in np.broadcast_arrays(*track, above, broken))
    return Track(*columns), above, broken


class _Place:
    """Of points without c₆, in flat arrays."""

    def __init__(
        self, atlas: Atlas, x: NDArray, z: NDArray, above: NDArray, broken: NDArray
    ) -> None:
        self.atlas, self.x, self.z, self.broken = atlas, x, z, broken
        self.growth = np.where(broken, strong.growth(atlas, x, z), 1)
        edge = x.clip(*atlas.x_range)
        above = np.where(broken, above * edge / (x * self.growth), above)
        self.stencil = atlas.stencil(edge, above, broken, z)
        # Below the grid, v/g₃ rises as the coordinate t does.
        t = coordinate(edge, np.minimum(above, 0), np.array(True))
        self.deeper = np.maximum(t - atlas.record["t_broken"][-1], 0) * broken

    @classmethod
    def of_points(cls, atlas: Atlas, points: Track, above: NDArray, broken: NDArray) -> "_Place":
        x, above = points.x.copy(), above.copy()
        if (hot := ~broken & ((points.c6 > 0) | (x < atlas.x_range[0]))).any():
            above[hot] = _symmetric_height(atlas, points.only(hot), above[hot])
        if (own := broken & (points.c6 > 0)).any():
            x[own], above[own] = _about_the_minimum(atlas, points.only(own), above[own])
        return cls(atlas, x, points.z, above, broken)

    def of_map(self, name: str) -> NDArray:
        return self.stencil.of(self.atlas.record[name])

    @cached_property
    def condensate(self) -> NDArray:
        c = self.of_map("condensate")
        return self.growth * (c + self.deeper * (np.sqrt(2 * c.clip(0)) + self.deeper / 2))

    @cached_property
    def v(self) -> NDArray:
        return np.sqrt(2 * self.condensate.clip(0))

    @property
    def condensate_error(self) -> NDArray:
        below = DEEP_ERROR * self.v * self.deeper
        return np.hypot(self.growth * self.of_map("condensate_own_err"), below)

    @cached_property
    def _on_map(self) -> NDArray:
        return self.of_map("log_kappa_prime")

    @cached_property
    def continued(self) -> NDArray:
        low = self._on_map < self.atlas.floor
        return self.broken & (low | (self.deeper > 0) | (self.growth > 1))

    @cached_property
    def rate(self) -> Estimate:
        """ln κ′, with an error only where it is `continued`."""
        value, error, off = self._on_map.copy(), np.zeros(self.x.size), self.continued
        value[off], error[off] = rate_on_line(self.atlas, self.x[off], self.z[off], self.v[off])
        return Estimate(value, error)


def _symmetric_height(atlas: Atlas, points: Track, above: NDArray) -> NDArray:
    """The theory's own y over the y_c of the map, since the field is too small to feel c₆."""
    line = strong.critical_y(atlas, points.x, points.z) + sextic.wall_term(atlas, points)
    return above + line - atlas.along("y_c", points.x, points.z)


def _about_the_minimum(atlas: Atlas, points: Track, above: NDArray) -> tuple[NDArray, NDArray]:
    """The x and y − y_c of the theory without c₆ that has the same minimum and curvature. Looking
    up that theory's condensate is a step of Newton's method, which starts from the tree level."""
    y = strong.critical_y(atlas, points.x, points.z) + above
    true, J = sextic.unmatched(atlas, points._replace(y=y)), strong.jump(atlas, points.x, points.z)
    c6, slope = points.c6, points.x + points.c6 * J
    c = J - above / (slope + np.sqrt(slope**2 - 3 * c6 * np.minimum(above, 0)))
    for step in range(NEWTON_STEPS + 1):
        x = np.maximum(true.x + 3 * c6 * c, points.x)
        below = np.minimum(true.y - 3 * c6 * c**2 - strong.critical_y(atlas, x, points.z), 0)
        if step < NEWTON_STEPS:
            c = _Place(atlas, x, points.z, below, np.full(x.size, True)).condensate.clip(0)
    return x, below


def _sphaleron_error(atlas: Atlas, points: Track, x: NDArray, v: NDArray) -> NDArray:
    """The sphaleron feels the potential's depth as well as its curvature. An x that is smaller by
    c₆c would match the depth, and the error is half of what that does to ln κ′ at this v. Beyond
    the largest x of the map, ln κ′ may fall by another v ln x."""
    inside = np.minimum(x, atlas.x_range[1])
    smaller = inside * np.maximum(x - points.c6 * v**2 / 2, points.x) / x
    own, other = (rate_on_line(atlas, each, points.z, v).value for each in (inside, smaller))
    return np.hypot((own - other) / 2, v * np.log(x / inside))


def symmetric_limit(atlas: Atlas, z: float) -> Estimate:
    """ln κ′ for the heaviest doublet of the map."""
    x = np.array([sum(atlas.x_range) / 2])
    stencil = atlas.stencil(x, atlas.y_max - atlas.along("y_c", x, z), np.array([False]), z)
    names = ("log_kappa_prime", "log_kappa_prime_err")
    return Estimate(*(stencil.of(atlas.record[name]).item() for name in names))
