"""All the numbers of one point, from its chain averages."""

import xarray as xr

from simcore.base.cautions import Kind, as_attributes
from simcore.base.record import Record
from simcore.base.statistics.lines import with_error
from simcore.base.statistics.resampling import jackknife
from simcore.measurements.diffusion.checks import warnings
from simcore.measurements.diffusion.rate import fit_rate
from simcore.measurements.diffusion.settings import Window
from simcore.measurements.diffusion.tail import fit_tail
from simcore.measurements.diffusion.topological import fit_topology

NO_KAPPA = Kind(
    "kappa_not_positive",
    "kappa is not positive, since there is too little statistics for a rate",
    "raise configs or t_run",
    "The fitted slope of ⟨Q²⟩ is zero or negative.",
)


def fit(average: xr.Dataset, window: Window) -> xr.Dataset:
    """Scalars, with the warnings as an attribute."""
    values = fit_rate(average, window) | fit_tail(average, window)
    for name in ("plaquette", "phi2", "link", "energy", "link_trajectory", "phi2_trajectory"):
        if name in average:
            values |= with_error(name, jackknife(average[name]))
    values |= {name: float(average[name].max()) for name in ("energy_drift", "gauss_violation")}
    if "NN" in average:
        values |= fit_topology(average, window)
    cautions = warnings(average, window)
    if not values["kappa"] > 0:
        cautions.append(NO_KAPPA())
    record = Record(attrs={**average.attrs, **vars(window), **as_attributes(cautions)})
    record.attrs["chains"] = average.sizes["chain"]
    for name, value in values.items():
        record.add(name, "", value)
    return record.to_xarray()
