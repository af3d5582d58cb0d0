"""A stored atlas: values on a grid in z, ln x and t, between which it is linear in each.

Its columns, along t, are those of the broken branch, and then those of the symmetric one.
"""

import json
from functools import cached_property, lru_cache
from itertools import product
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
from simcore.storage.migrations.atlas import with_hypercharge
from simcore.theory.condensate import CROSSOVER_CONDENSATE

KIND = "atlas"
SHIPPED = DATA / "atlas.nc"
EDGE = 1e-9  # in steps of the grid: what rounding may put outside it
BLOCK = 1024  # points whose modes fit into the cache


class Stencil(NamedTuple):
    """The eight nodes about each of some points, and their weights."""

    nodes: NDArray
    weights: NDArray
    inside: NDArray
    deeper: NDArray  # whether it lies below the grid

    def of(self, values: NDArray) -> NDArray:
        """`values` has the grid's three dimensions, and perhaps one more."""
        flat = values.reshape(-1, *values.shape[3:])
        if flat.ndim == 1:
            return np.einsum("cp,cp->p", self.weights, flat.astype(float).take(self.nodes))
        found = np.empty((self.inside.size, 1, flat.shape[1]), flat.dtype)
        weights = np.ascontiguousarray(self.weights.T, flat.dtype)[:, np.newaxis]
        for start in range(0, len(found), BLOCK):
            block = slice(start, start + BLOCK)
            np.matmul(weights[block], flat.take(self.nodes[:, block].T, 0), found[block])
        return found[:, 0]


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
        self.record, self.log_x = with_hypercharge(record), np.log(record["x"])
        self.x_range = float(record["x"][0]), float(record["x"][-1])
        self.y_max, self.z_max = record.attrs["y_max"], float(self.record["z"][-1])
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

    def end_point_at(self, z: NDArray | float) -> NDArray:
        """The x below which the transition is of first order."""
        return np.interp(z, self.record["z"], self.record["end_point"])

    def along(self, name: str, x: NDArray | float, z: NDArray | float) -> NDArray:
        """A variable that depends on x and z alone. Beyond the ends it keeps its last value."""
        return self.between(self.record[name], x, z)

    def between(self, values: NDArray, x: NDArray | float, z: NDArray | float) -> NDArray:
        """The same of any array by z and x."""
        return self._along(values, self._slices(z), self._rows(x))

    def _along(
        self, values: NDArray, slices: tuple[NDArray, ...], rows: tuple[NDArray, ...]
    ) -> NDArray:
        (low, high, share), (i, across) = slices, rows
        if not np.ndim(share):
            line = values[low] + share * (values[high] - values[low])
            return line.take(i) + across * np.diff(line).take(i)
        steps = np.diff(values, append=0)
        nodes = (i + k * self.log_x.size for k in (low, high))
        lower, upper = (values.take(node) + across * steps.take(node) for node in nodes)
        return lower + share * (upper - lower)

    def slice(self, name: str, z: float) -> NDArray:
        """A variable at one z, without that dimension."""
        values, (low, high, share) = self.record[name], self._slices(z)
        return (1 - share) * values[low] + share * values[high]

    def _slices(self, z: NDArray | float) -> tuple[NDArray, NDArray, NDArray]:
        """Those below and above z, and how far z lies from the one to the other."""
        known = self.record["z"]
        if np.size(z) > 1 and not np.ptp(z):
            z = np.ravel(z)[0]  # the usual case, and the faster one
        position = np.fmax(np.interp(z, known, np.arange(known.size)), 0)
        low = position.astype(int)
        return low, np.minimum(low + 1, known.size - 1), position - low

    def _rows(self, x: NDArray | float) -> tuple[NDArray, NDArray]:
        row = (np.log(x) - self.log_x[0]) / (self.log_x[1] - self.log_x[0])
        return _interval(row, self.log_x.size)

    @property
    def z_extent(self) -> str:
        return f"0 ≤ z ≤ {self.z_max:g}" if self.z_max else "z = 0 only"

    def lacking(self, z: float) -> str:
        """Why a theory with this z has no answer."""
        remedy = "" if self.z_max else ". For SU(2) alone, give z as 0"
        return f"z = {z:.3g} lies outside the map, which has {self.z_extent}{remedy}"

    def has_z(self, z: NDArray | float) -> NDArray:
        return np.greater_equal(z, 0) & np.less_equal(z, self.z_max + EDGE)

    def has_x(self, x: NDArray) -> NDArray:
        low, high = self.x_range
        return (x >= low * (1 - EDGE)) & (x <= high * (1 + EDGE))

    def stencil(self, x: NDArray, above: NDArray, broken: NDArray, z: NDArray | float) -> Stencil:
        """At y = y_c + `above`, for flat arrays and positive x. Points outside get the edge."""
        lower, upper = self.record["t_broken"], self.record["t_symmetric"]
        t = coordinate(x, above, broken)
        column = np.where(
            broken, (t - lower[0]) / (lower[1] - lower[0]), (t - upper[0]) / (upper[1] - upper[0])
        )
        columns = np.where(broken, lower.size, upper.size)
        allowed = self.has_x(x) & self.has_z(z) & is_reached(x, above, broken)
        beyond = column > columns - 1 + EDGE
        (low, high, share), (i, across) = slices, rows = self._slices(z), self._rows(x)
        too_hot = ~broken & (
            above + self._along(self.record["y_c"], slices, rows) > self.y_max + EDGE
        )
        j, along = _interval(column, columns)
        stride = lower.size + upper.size
        first = i * stride + np.where(broken, j, j + lower.size)
        nodes, weights = np.empty((8, first.size), int), np.empty((8, first.size))
        sides = product(((0, 1 - across), (stride, across)), ((0, 1 - along), (1, along)))
        for corner, ((row, of_row), (step, of_column)) in enumerate(sides):
            weight = of_row * of_column
            for node, k, of_slice in ((corner, low, 1 - share), (corner + 4, high, share)):
                np.add(first, k * self.log_x.size * stride + row + step, nodes[node])
                np.multiply(weight, of_slice, weights[node])
        return Stencil(
            nodes,
            weights,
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
