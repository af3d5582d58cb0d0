"""A Markov chain of (U, φ) by over-relaxation: the moves of `relaxation`, put in order."""

from functools import cache

import numpy as np

from simcore.dynamics.hamiltonian import Higgs, magnetic_energy
from simcore.dynamics.relaxation import move_adjoint, move_higgs, move_links
from simcore.errors import InputError
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program, Sweep, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.noise import Noise
from simcore.lattice.site import PLANES, Quaternions, Site
from simcore.theory.model import Model

# A move of the links is one sweep with noise and memory c, and some sweeps without noise.
STRIDES = (
    *((c, 0) for c in (0.99, 0.96, 0.9, 0.75, 0.5, 0.0, -0.5)),
    *((-0.5, sweeps) for sweeps in (1, 2, 3, 4, 6)),
)
SCALAR_MEMORY, SCALAR_SWEEPS = -0.7, 1


@formula(sums=3)
def conjugates(x: Site, U: Quaternions, phi: Higgs) -> tuple[Lanes, ...]:
    """The sums that the couplings multiply: the magnetic energy, Σ|φ|⁴ and Σ|φ|²."""
    first, *rest = (magnetic_energy(U, x, m, n) for m, n, _ in PLANES)
    magnetic = sum(rest, first)
    return (magnetic, phi[x].norm2 * phi[x].norm2, phi[x].norm2) if phi else (magnetic,)


class Sweeper:
    """Samples exp(−βV), or with `gauss` the U and φ of δ(G) exp(−βH). It ignores the momenta."""

    def __init__(self, fields: Fields, model: Model, gauss: bool) -> None:
        lattice = fields.lattice
        if lattice.N % 2:
            raise InputError(f"N is {lattice.N}; a chequerboard needs an even N")
        self.fields, self.model = fields, model
        self.A = Field(lattice, 3) if gauss else None
        self.demon = Field(lattice, 1)
        self.colours = Field(lattice, 1), Field(lattice, 1)
        for parity, colour in enumerate(self.colours):
            colour.set((np.indices((lattice.N,) * 3).sum(axis=0) % 2 == parity)[..., None])
        self.noise = Noise(lattice, 3), Noise(lattice, 4)
        self.state = [part for part in (fields.U, fields.phi, self.A) if part]
        self.measure = conjugates(fields.U, fields.phi).run
        self.program = cache(self._program)
        self.scalar_program = cache(self._scalar_program)

    def link_sweeps(self, c: float = -1) -> list[Sweep]:
        U, phi, beta = self.fields.U, self.fields.phi, self.model.beta
        noise = self.noise[0] if c > -1 else None
        return [
            move(colour, U, phi, self.A, self.demon, noise, beta, c)
            for colour in self.colours
            for move in move_links
        ]

    def scalar_sweeps(self, c: float = -1) -> list[Sweep]:
        U, phi, A, beta = self.fields.U, self.fields.phi, self.A, self.model.beta
        A_noise, phi_noise = self.noise if c > -1 else (None, None)
        sweeps = []
        for colour in self.colours:
            if phi:
                numbers = (beta, *self.model.potential, c)
                sweeps.append(move_higgs(colour, U, phi, A, self.demon, phi_noise, *numbers))
            if A:
                sweeps.append(move_adjoint(colour, U, phi, A, A_noise, beta, c))
        return sweeps

    def _program(self, stride: int | tuple[float, int], backwards: bool) -> Program:
        c, more = stride if isinstance(stride, tuple) else STRIDES[stride]
        sweeps = self.link_sweeps(c) + (self.scalar_sweeps() + self.link_sweeps()) * more
        return Program(sweeps[::-1] if backwards else sweeps)

    def _scalar_program(self, more: int, backwards: bool) -> Program | None:
        sweeps = self.scalar_sweeps(SCALAR_MEMORY) + self.scalar_sweeps() * more
        return Program(sweeps[::-1] if backwards else sweeps) if sweeps else None

    def draw(self, rng: np.random.Generator) -> None:
        """The demons, and the seeds of the noise."""
        rng.standard_exponential(out=self.demon.packed, dtype=self.demon.packed.dtype)
        for noise in self.noise:
            noise.seed(rng)

    def move_scalars(self, more: int = SCALAR_SWEEPS, backwards: bool = False) -> None:
        """All but the links: a sweep with noise, and `more` without. `backwards` reverses time."""
        if program := self.scalar_program(more, backwards):
            program.run()

    def stir(self, rng: np.random.Generator) -> None:
        self.draw(rng)
        self.move_scalars()

    def move(self, stride: int | tuple[float, int], backwards: bool = False) -> None:
        """Move the links, by an index into `STRIDES` or by such a pair. `stir` before each move.

        With `backwards` chosen by a fair coin the move satisfies detailed balance, so the caller
        may refuse it for a constraint of its own.
        """
        self.program(stride, backwards).run()
