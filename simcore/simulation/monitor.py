"""The periodic check of a running simulation."""

from math import sqrt

from simcore.dynamics.gauss import gauss
from simcore.dynamics.hamiltonian import Bulk, energy_terms, renormalise
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program
from simcore.theory.model import Model

COLUMNS = (*Bulk._fields, "gauss_violation")
WORST_GAUSS_VIOLATION = 0.02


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
        sums = self.program.run()[0]
        return *Bulk.from_sums(sums[:-1], self.sites), sqrt(sums[-1] / self.sites)
