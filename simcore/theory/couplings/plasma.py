"""A table's rows as a `Track`. What the table leaves out is the Standard Model's."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from simcore.theory import standard_model
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.epochs import Track
from simcore.theory.particle_models.base import TEMPERATURES
from simcore.theory.particle_models.standard import StandardModel


@cache
def _usual() -> Track:
    return StandardModel().track(TEMPERATURES[::16])


def track_of(table: CouplingsTable, positions: NDArray) -> Track:
    """Its x and y are NaN if the table has none. With one row a theory, its T is T_c."""

    def own(name: str, default: NDArray | float) -> NDArray:
        known = table.values(name)[positions] if table.has(name) else np.nan
        return np.where(np.isnan(known), np.broadcast_to(default, positions.shape), known)

    T = table.given["T_c" if table.is_per_row else "T"][positions]
    usual = np.nan if table.has_couplings else np.interp(T, _usual().T, _usual().g3sq_over_T)
    coupling, x, y = own("g3sq_over_T", usual), own("x", np.nan), own("y", np.nan)
    sigma = own("sigma_over_T", np.reshape(standard_model.sigma_over_T(coupling), T.shape))
    hubble, z = own("H_over_T", standard_model.H_over_T(T)), table.z(positions)
    return Track(T, coupling, x, y, sigma, hubble, z, own("c6", 0))
