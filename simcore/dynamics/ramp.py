"""A Markov chain of the fields under exp(−βV), whose λ and v² may change at every update."""

import numpy as np
from numpy.typing import NDArray

from simcore.dynamics.action import powers
from simcore.dynamics.sweeper import HYPERCHARGE_MEMORY, Sweeper
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program
from simcore.theory.model import Model

# The c of `relaxation` in each turn: one sweep of the links, then sweeps of φ. −1 is without noise.
TURNS = ((-0.25, (-0.5, -1.0)), (-1.0, (-1.0, -1.0)), (-1.0, (-1.0, -1.0)))


class Ramp:
    """The fields are its whole state. β and z are those of `model`, and stay."""

    def __init__(self, fields: Fields, model: Model) -> None:
        self._sweeper = sweeper = Sweeper(fields, model, gauss=False)
        self._scalar, sweeps = [], sweeper.hypercharge_sweeps(HYPERCHARGE_MEMORY)
        for link_memory, scalar_memories in TURNS:
            sweeps += sweeper.link_sweeps(link_memory)
            for memory in scalar_memories:
                scalar = sweeper.scalar_sweeps(memory)
                self._scalar += scalar
                sweeps += scalar
        self._program = Program([*sweeps, powers(fields.phi)])

    def update(self, rng: np.random.Generator, lam: float, v2: float) -> NDArray:
        """Returns Σ|φ|⁴ and Σ|φ|² after the move."""
        for sweep in self._scalar:
            sweep.update(lam, v2)
        self._sweeper.draw(rng)
        return self._program.run()[0]
