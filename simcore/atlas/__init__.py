"""The measured map of x, y and z. Each function gives (value, error), as scalars or arrays.

The values are of the continuum. Errors hold statistics, spacing, volume and interpolation. Outside
the map both are NaN, and a warning of the class `OutsideTheMap` says why. `phase` is "symmetric" or
"broken", and by default the stable one; it matters only where the transition is of first order.
`atlas` is the path of an atlas of your own. `z` = g₃′²/g₃² is the Standard Model's by default,
and 0 gives SU(2) without hypercharge.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.atlas.grid import Atlas, AtlasSource, Stencil, load
from simcore.base.statistics.resampling import Estimate
from simcore.errors import InputError
from simcore.theory.three_d import BROKEN, STANDARD_MODEL_Z, SYMMETRIC

__all__ = ["OutsideTheMap", "condensate", "critical_y", "load", "log_kappa_prime", "upper_bound"]
AT_THE_LINE = 1e-9  # in y


class OutsideTheMap(UserWarning):
    """Some of the points that were asked for were not measured."""


def log_kappa_prime(
    x: ArrayLike,
    y: ArrayLike,
    phase: str | None = None,
    atlas: AtlasSource = None,
    z: ArrayLike = STANDARD_MODEL_Z,
) -> Estimate:
    """ln κ′. Below the map baryon number is frozen, and there is only an `upper_bound`."""
    points = _Points(load(atlas), x, y, z, phase)
    found, frozen = points.atlas.estimate("log_kappa_prime", points.stencil), points.frozen
    points.warn_of_gaps(points.stencil.inside | frozen)
    points.warn(frozen, f"lies below the map: it is frozen, with ln κ′ < {points.atlas.bound:.3g}")
    return points.shaped(*(np.where(frozen, np.nan, part) for part in found))


def upper_bound(
    x: ArrayLike,
    y: ArrayLike,
    phase: str | None = None,
    atlas: AtlasSource = None,
    z: ArrayLike = STANDARD_MODEL_Z,
) -> NDArray | float:
    """On ln κ′, for points below the map. It is NaN for all others."""
    points = _Points(load(atlas), x, y, z, phase)
    bounds = np.where(points.frozen, points.atlas.bound, np.nan)
    return points.shaped(bounds, bounds).value


def condensate(
    x: ArrayLike,
    y: ArrayLike,
    phase: str | None = None,
    atlas: AtlasSource = None,
    z: ArrayLike = STANDARD_MODEL_Z,
) -> Estimate:
    """⟨φ†φ⟩/g₃² at the scale g₃². It reaches deeper than the rate does."""
    points = _Points(load(atlas), x, y, z, phase)
    points.warn_of_gaps(points.stencil.inside)
    return points.shaped(*points.atlas.estimate("condensate", points.stencil))


def critical_y(
    x: ArrayLike, atlas: AtlasSource = None, z: ArrayLike = STANDARD_MODEL_Z
) -> Estimate:
    """Of the first-order transition. A crossover has none."""
    points = _Points(load(atlas), x, 0, z, None)
    atlas, end = points.atlas, points.atlas.end_point_at(points.z)
    known = atlas.has_x(points.x) & atlas.has_z(points.z) & (points.x < end)
    extent = f"{atlas.x_range[0]:g} ≤ x < {min(end[~known], default=0):.3g} and {atlas.z_extent}"
    points.warn(~known, f"is not on the critical line, which is known for {extent}")
    parts = (atlas.along(name, points.positive_x, points.z) for name in ("y_c", "y_c_err"))
    return points.shaped(*(np.where(known, part, np.nan) for part in parts))


class _Points:
    """Those that a caller asked for, as flat arrays."""

    def __init__(
        self, atlas: Atlas, x: ArrayLike, y: ArrayLike, z: ArrayLike, phase: str | None
    ) -> None:
        if phase not in (None, SYMMETRIC, BROKEN):
            raise InputError(f"phase is {phase!r}; it must be {SYMMETRIC!r}, {BROKEN!r} or None")
        try:
            xs, ys, zs = np.broadcast_arrays(*(np.asarray(each, float) for each in (x, y, z)))
        except (TypeError, ValueError) as error:
            raise InputError(
                f"x, y and z must be numbers, or arrays of one shape: {error}"
            ) from None
        self.atlas, self.shape = atlas, xs.shape
        self.x, self.y, self.z = xs.ravel(), ys.ravel(), zs.ravel()
        self.positive_x = np.where(atlas.has_x(self.x), self.x, atlas.x_range[0] / 2)
        above = self.y - atlas.along("y_c", self.positive_x, self.z)
        broken = stable = above <= 0
        if phase:
            broken = np.where(self.x < atlas.end_point_at(self.z), phase == BROKEN, stable)
        self.metastable = (broken != stable) & (abs(above) > AT_THE_LINE)
        self.stencil: Stencil = atlas.stencil(self.positive_x, above, broken, self.z)

    @property
    def frozen(self) -> NDArray:
        low = self.stencil.of(self.atlas.record["log_kappa_prime"]) < self.atlas.floor
        return self.stencil.deeper | (self.stencil.inside & low)

    def shaped(self, value: NDArray, error: NDArray) -> Estimate:
        if not self.shape:
            return Estimate(float(value[0]), float(error[0]))
        return Estimate(value.reshape(self.shape), error.reshape(self.shape))

    def warn(self, chosen: NDArray, what: str, depth: int = 3) -> None:
        if (found := np.flatnonzero(chosen)).size:
            first = "(x, y, z) = ({:g}, {:g}, {:g})".format(
                *(a[found[0]] for a in (self.x, self.y, self.z))
            )
            others = f", like {found.size - 1} more points," if found.size > 1 else ""
            warnings.warn(f"{first}{others} {what}", OutsideTheMap, stacklevel=depth)

    def warn_of_gaps(self, answered: NDArray) -> None:
        (low, high), top = self.atlas.x_range, self.atlas.y_max
        extent = f"{low:g} ≤ x ≤ {high:g}, y ≤ {top:g} and {self.atlas.z_extent}"
        extent += ", and metastable phases only near y_c"
        self.warn(~answered, f"lies outside the map, which has {extent}", 4)
        self.warn(answered & self.metastable, "is metastable: the map is continued past y_c", 4)
