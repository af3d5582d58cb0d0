"""The projected heat bath with a Metropolis test: exact at any step, and the cross-check.

Momenta are drawn with variance 1/β (E) and 1/2β (π), projected onto G = 0, and evolved.
"""

from math import sqrt

import numpy as np

from simcore.dynamics.gauss import Projector
from simcore.dynamics.hamiltonian import measure
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program, Sweep
from simcore.theory.model import Model


class HeatBath:
    def __init__(self, fields: Fields, model: Model, hamilton: list[Sweep]) -> None:
        self.fields, self.model, self.program = fields, model, Program(hamilton)
        self.projector = Projector(fields)
        self.backup = [(part, np.empty_like(part.packed)) for part in fields.named.values()]

    def update(self, rng: np.random.Generator, settling: bool = False) -> bool:
        """Returns whether the update was accepted.

        While `settling` there is no test: far from equilibrium the integrator's error in H has
        one sign and grows with the volume, so the test could refuse for ever.
        """
        fields, beta = self.fields, self.model.beta
        fields.E.draw(rng, sqrt(1 / beta))
        if fields.pi:
            fields.pi.draw(rng, sqrt(0.5 / beta))
        self.projector.project()
        for part, saved in self.backup:
            saved[...] = part.packed
        before = measure(fields, self.model).energy
        self.program.run()
        change = beta * fields.lattice.sites * (measure(fields, self.model).energy - before)
        if settling or change < rng.standard_exponential():
            return True
        for part, saved in self.backup:
            part.packed[...] = saved
        return False
