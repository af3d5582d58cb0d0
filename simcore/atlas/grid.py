"""A stored atlas: values on a grid in ln x and t, between which it is bilinear.

Its columns are those of the broken branch, and then those of the symmetric one.
"""

import json
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.coordinates import coordinate, is_reached
from simcore.base.record import Record
from simcore.base.resources import DATA
from simcore.base.statistics.resampling import Estimate
from simcore.storage import netcdf
from simcore.theory.condensate import CROSSOVER_CONDENSATE

KIND = "atlas"
SHIPPED = DATA / "atlas.nc"
EDGE = 1e-9  # in steps of the grid: what rounding may put outside it


class Stencil(NamedTuple):
    """The four nodes about each of some points, and their weights."""

    nodes: NDArray
    weights: NDArray
    inside: NDArray
    deeper: NDArray  # whether it lies below the grid

    def of(self, values: NDArray) -> NDArray:
        """`values` has the grid's two dimensions, and perhaps one more."""
        flat = values.reshape(-1, *values.shape[2:])
        return np.einsum("cp,cp...->p...", self.weights, flat[self.nodes])


class Doubt(NamedTuple):
    """A warning of a run that entered the atlas, and the region that rests on that run."""

    text: str
    x_min: float
    x_max: float
    v_min: float
    v_max: float


class Atlas:
    """`record` holds the file's variables, with the measured points and their provenance."""

    def __init__(self, record: Record) -> None:
        self.record, self.log_x = record, np.log(record["x"])
        self.x_range = float(record["x"][0]), float(record["x"][-1])
        self.y_max, self.end_point = record.attrs["y_max"], record.attrs["end_point"]
        self.floor = record.attrs["floor"]  # of ln κ′: below it the map gives only the `bound`
        self.bound = record.attrs["bound"]

    @cached_property
    def doubts(self) -> list[Doubt]:
        return [Doubt(*each) for each in json.loads(self.record.attrs["doubts"])]

    @cached_property
    def least_rated_x(self) -> float:
        """The smallest at which a rate of the broken phase was measured."""
        rated = self.record["rate_point"]
        broken = self.record["point_condensate"][rated] > CROSSOVER_CONDENSATE
        return float(self.record["point_x"][rated][broken].min(initial=np.inf))

    def along(self, name: str, x: NDArray | float) -> NDArray:
        """A variable that depends on x alone. Beyond the ends it keeps its last value."""
        return np.interp(np.log(x), self.log_x, self.record[name])

    def has_x(self, x: NDArray) -> NDArray:
        low, high = self.x_range
        return (x >= low * (1 - EDGE)) & (x <= high * (1 + EDGE))

    def stencil(self, x: NDArray, above: NDArray, broken: NDArray) -> Stencil:
        """At y = y_c + `above`, for flat arrays and positive x. Points outside get the edge."""
        lower, upper = self.record["t_broken"], self.record["t_symmetric"]
        t, rows = coordinate(x, above, broken), self.log_x.size
        row = (np.log(x) - self.log_x[0]) / (self.log_x[1] - self.log_x[0])
        column = np.where(
            broken, (t - lower[0]) / (lower[1] - lower[0]), (t - upper[0]) / (upper[1] - upper[0])
        )
        columns = np.where(broken, lower.size, upper.size)
        allowed = self.has_x(x) & is_reached(x, above, broken)
        beyond = column > columns - 1 + EDGE
        too_hot = ~broken & (above + self.along("y_c", x) > self.y_max + EDGE)
        i, across = _interval(row, rows)
        j, along = _interval(column, columns)
        stride = lower.size + upper.size
        first = i * stride + np.where(broken, j, j + lower.size)
        return Stencil(
            first + np.array([[0], [1], [stride], [stride + 1]]),
            np.array([a * b for a in (1 - across, across) for b in (1 - along, along)]),
            allowed & ~beyond & ~too_hot,
            allowed & beyond & broken,
        )

    def estimate(self, name: str, stencil: Stencil) -> Estimate:
        """With its error at fixed x and y. Both are NaN outside the grid."""
        parts = (stencil.of(self.record[each]) for each in (name, f"{name}_err"))
        return Estimate(*(np.where(stencil.inside, part, np.nan) for part in parts))


def _interval(position: NDArray, size: NDArray | int) -> tuple[NDArray, NDArray]:
    position = np.fmin(np.fmax(position, 0), size - 1)
    index = np.minimum(position.astype(int), size - 2)
    return index, position - index


AtlasSource = Atlas | str | PathLike | None


def load(atlas: AtlasSource = None) -> Atlas:
    """The shipped atlas, or else that in the file `atlas.nc` of a run, or in its results folder."""
    if isinstance(atlas, Atlas):
        return atlas
    path = path_of(atlas)
    return _read(path, path.stat().st_mtime_ns if path.is_file() else 0)


def path_of(atlas: str | PathLike | None) -> Path:
    path = Path(atlas).expanduser() if atlas else SHIPPED
    return path / SHIPPED.name if path.is_dir() else path


@lru_cache(maxsize=4)
def _read(path: Path, changed: int) -> Atlas:
    return Atlas(netcdf.read(path, KIND))
