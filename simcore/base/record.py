"""Named arrays with dimensions and units: an xarray.Dataset without the cost of importing xarray.

Simulation jobs are short and many, so they build and store these.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import xarray

# What each variable is, and its unit, with a the lattice spacing.
Meanings = dict[str, tuple[str, str]]


def describe(name: str, meanings: Meanings | None = None) -> dict[str, str]:
    """The attributes of a variable. `link_err` and `link_history` take after `link`."""
    if meanings and name in meanings:
        return dict(zip(("long_name", "units"), meanings[name], strict=True))
    base, _, suffix = name.rpartition("_")
    if not base:
        return {"long_name": name, "units": "1"}
    parent = describe(base, meanings)
    suffix = "standard error" if suffix == "err" else suffix
    return {**parent, "long_name": f"{parent['long_name']}, {suffix}"}


class Variable(NamedTuple):
    dims: tuple[str, ...]
    values: NDArray


@dataclass
class Record:
    """Arrays by name, as `record["Q"]`, with the attributes of their file."""

    variables: dict[str, Variable] = field(default_factory=dict)
    attrs: dict[str, Any] = field(default_factory=dict)
    meanings: Meanings = field(default_factory=dict)

    def __getitem__(self, name: str) -> NDArray:
        return self.variables[name].values

    def add(self, name: str, dims: str, values: ArrayLike) -> None:
        """`dims` names the dimensions, separated by spaces."""
        self.variables[name] = Variable(tuple(dims.split()), np.asarray(values))

    @classmethod
    def stacked(cls, records: "list[Record]", dim: str) -> "Record":
        """The variables of like records along a new first dimension. Coordinates are shared."""
        return cls(
            {
                name: Variable(dims, values)
                if dims == (name,)
                else Variable((dim, *dims), np.stack([record[name] for record in records]))
                for name, (dims, values) in records[0].variables.items()
            }
        )

    def to_xarray(self) -> "xarray.Dataset":
        import xarray

        variables = {n: (*v, describe(n, self.meanings)) for n, v in self.variables.items()}
        return xarray.Dataset(variables, attrs=self.attrs)

    @classmethod
    def from_xarray(cls, dataset: "xarray.Dataset") -> "Record":
        variables = {
            str(name): Variable(tuple(map(str, variable.dims)), variable.values)
            for name, variable in dataset.variables.items()
        }
        return cls(variables, dict(dataset.attrs))
