"""Named arrays with dimensions and units: an xarray.Dataset without the cost of importing xarray.

Simulation jobs are short and many, so they build and store these.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import xarray

# What each stored variable is, and its unit, with a the lattice spacing.
QUANTITIES = {
    "U": ("link, as a unit quaternion", "1"),
    "E": ("left electric field", "1/a"),
    "phi": ("Higgs doublet, as a quaternion", "1/a"),
    "pi": ("momentum of the Higgs doublet", "1/a^2"),
    "config": ("index of the configuration within its point", "1"),
    "chain": ("index of the independent chain", "1"),
    "t": ("time since the start of the trajectory", "a"),
    "t_therm": ("time since the start of the chain", "a"),
    "t_monitor": ("time of the monitors", "a"),
    "t_cool": ("time of the cooled copy", "a"),
    "t_loop": ("time at which the calibration loop closed", "a"),
    "lag": ("time difference", "a"),
    "lag_cool": ("time difference between cooled copies", "a"),
    "Q": ("time integral of the clover charge", "1"),
    "N_CS": ("change of the Chern-Simons number, by calibrated cooling", "1"),
    "winding": ("integer change of vacuum in the loop", "1"),
    "residue": ("distance of the loop's charge from its integer", "1"),
    "energy": ("H per site", "1/a"),
    "electric": ("electric energy per site", "1/a"),
    "scalar_kinetic": ("kinetic energy of the Higgs field per site", "1/a"),
    "gradient": ("gradient energy of the Higgs field per site", "1/a"),
    "potential": ("Higgs potential per site", "1/a"),
    "kinetic": ("kinetic energy per site", "1/a"),
    "plaquette": ("mean of 1 - Re U_mn", "1"),
    "phi2": ("mean of |phi|^2", "1/a^2"),
    "link": ("mean of phi.U phi(x+m) / |phi||phi(x+m)|", "1"),
    "accepted": ("whether the update was accepted", "1"),
    "energy_drift": ("largest |H(t) - H(0)|/H(0)", "1"),
    "gauss_violation": ("root mean square of the Gauss constraint over sites", "1/a"),
    "Q2": ("mean square change of Q over all time origins", "1"),
    "Q2_canonical": ("mean of Q^2 from the start of the trajectory", "1"),
    "Q2_fixed": ("mean square change of Q over the origins up to t_b", "1"),
    "NN": ("mean square change of N_CS over all time origins", "1"),
    "NQ": ("mean product of the changes of N_CS and Q", "1"),
    "transitions": ("sum of |winding|", "1"),
    "winding2": ("sum of winding^2", "1"),
    "Gamma": ("diffusion rate of Q on the whole lattice", "1/a"),
    "step": ("intercept of the fitted line", "1"),
    "kappa": ("Gamma / V (alpha_W T)^4 from the clover charge, as in the paper", "1"),
    "log_rate": ("ln[Gamma / V (alpha_W T_c)^4] from the clover charge", "1"),
    "kappa_top": ("Gamma / V (alpha_W T)^4 from N_CS: the physical rate", "1"),
    "kappa_top_limit": ("95% upper limit on kappa_top", "1"),
    "kappa_q": ("renormalisation of the clover charge", "1"),
    "kappa_noise": ("the part of kappa that is operator noise", "1"),
    "v2": ("v^2 in the Higgs potential", "1/a^2"),
    "t_run": ("length of a trajectory", "a"),
    "dt": ("time step", "a"),
    "fit_min": ("start of the fit window", "a"),
    "fit_max": ("end of the fit window", "a"),
    "D_E": ("electric distance between twin trajectories", "1/a^2"),
    "D_M": ("magnetic distance between twin trajectories", "1/a^2"),
}


def describe(name: str) -> dict[str, str]:
    """The attributes of a variable. `link_err` and `link_history` take after `link`."""
    if name in QUANTITIES:
        return dict(zip(("long_name", "units"), QUANTITIES[name], strict=True))
    base, _, suffix = name.rpartition("_")
    if not base:
        return {"long_name": name, "units": "1"}
    parent = describe(base)
    suffix = "standard error" if suffix == "err" else suffix
    return {**parent, "long_name": f"{parent['long_name']}, {suffix}"}


class Variable(NamedTuple):
    dims: tuple[str, ...]
    values: NDArray


@dataclass
class Record:
    variables: dict[str, Variable] = field(default_factory=dict)
    attrs: dict[str, Any] = field(default_factory=dict)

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

        variables = {name: (*variable, describe(name)) for name, variable in self.variables.items()}
        return xarray.Dataset(variables, attrs=self.attrs)

    @classmethod
    def from_xarray(cls, dataset: "xarray.Dataset") -> "Record":
        variables = {
            str(name): Variable(tuple(map(str, variable.dims)), variable.values)
            for name, variable in dataset.variables.items()
        }
        return cls(variables, dict(dataset.attrs))
