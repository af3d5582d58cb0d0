"""The gauge-invariant distances between two configurations of section 2 of the paper:
D_E = mean |E_a² − E_b²| and D_M = mean |B_a² − B_b²|, with E² and B² summed over a site."""

import numpy as np

from simcore.dynamics.action import plaquette_energy
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import formula
from simcore.lattice.site import AXES, PLANES, Numbers, Quaternions, Site, Vectors


@formula()
def densities(x: Site, U: Quaternions, E: Vectors, out: Numbers) -> None:
    electric, *rest = (E[x, m].norm2 for m in AXES)
    out[x, 0] = sum(rest, electric)
    magnetic, *rest = (plaquette_energy(x, m, n, U) for m, n, _ in PLANES)
    out[x, 1] = 2 * sum(rest, magnetic)


def distances(a: Fields, b: Fields) -> tuple[float, float]:
    """(D_E, D_M)."""

    def squares(fields: Fields) -> np.ndarray:
        out = Field(fields.lattice, 2, 1)
        densities(fields.U, fields.E, out).run()
        return out.get().reshape(-1, 2)

    electric, magnetic = np.abs(squares(a) - squares(b)).mean(axis=0, dtype=np.float64)
    return float(electric), float(magnetic)
