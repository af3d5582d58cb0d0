"""The periodic check of a running simulation."""

from math import sqrt
from typing import Any

import numpy as np

from simcore.dynamics.gauss import gauss
from simcore.dynamics.hamiltonian import Bulk, energy_terms, renormalise
from simcore.lattice import cache, target
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program
from simcore.theory.model import Model

COLUMNS = (*Bulk._fields, "gauss_violation")
ENERGY, VIOLATION = COLUMNS.index("energy"), COLUMNS.index("gauss_violation")
WORST_GAUSS_VIOLATION = 0.02


def made_by(lattice: Lattice, what: str) -> dict[str, Any]:
    """Attributes that name all that a result's rounding depends on."""
    return {
        f"{what}_cpu": target.cpu()[0],
        f"{what}_lanes": lattice.lanes,
        f"{what}_kernels": cache.source_digest(),
    }


class Monitor:
    """Renormalises the links, then measures the values that `COLUMNS` names."""

    def __init__(self, fields: Fields, model: Model) -> None:
        self.sites = fields.lattice.sites
        self.program = Program(
            [
                renormalise(fields.U),
                energy_terms(*fields.parts, *model.potential),
                gauss(*fields.parts, None),
            ]
        )

    def __call__(self) -> tuple[float, ...]:
        *terms, gauss_squared = self.program.run().ravel()
        return *Bulk.from_sums(np.array(terms), self.sites), sqrt(gauss_squared / self.sites)
