"""A Markov chain of U, w and φ by over-relaxation: the moves of `relaxation`, put in order."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from simcore.dynamics.action import conjugates, powers
from simcore.dynamics.hamiltonian import check_fields
from simcore.dynamics.relaxation import (
    draw_demons,
    move_adjoint,
    move_higgs,
    move_hypercharge,
    move_links,
)
from simcore.errors import InputError
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program, Sweep
from simcore.lattice.noise import Noise
from simcore.theory.model import Model

# A move of the links is one sweep with noise and memory c, and some sweeps without noise. These
# are for a chain that refuses moves, in which fresh noise does more than momentum would.
STRIDES = (
    *((c, 0) for c in (0.99, 0.96, 0.9, 0.75, 0.5)),
    *((0.0, sweeps) for sweeps in range(7)),
)
SCALAR_MEMORY, SCALAR_SWEEPS = -0.5, 1
HYPERCHARGE_MEMORY = -0.7


def _memories(c: float, noisy: int = 0) -> list[float]:
    """Of the two colours. Noise costs more than the move, and that of one colour reaches the other
    at once. So a move that over-relaxes has it on the `noisy` colour alone."""
    return [c if c >= 0 or parity == noisy else -1 for parity in (0, 1)]


class Sweeper:
    """Samples exp(−βV), or with `gauss` the U and φ of δ(G) exp(−βH). It ignores the momenta."""

    def __init__(self, fields: Fields, model: Model, gauss: bool) -> None:
        lattice = fields.lattice
        if lattice.N % 2:
            raise InputError(f"N is {lattice.N}; a chequerboard needs an even N")
        check_fields(fields, model)
        if gauss and model.z:
            raise InputError("the theory with a Gauss law is that of SU(2) alone")
        self.fields, self.model = fields, model
        self.A = Field(lattice, 3) if gauss else None
        self.demon = Field(lattice, 1)
        self.colours = Field(lattice, 1), Field(lattice, 1)
        for parity, colour in enumerate(self.colours):
            colour.set((np.indices((lattice.N,) * 3).sum(axis=0) % 2 == parity)[..., None])
        self.noise = [Noise(lattice, 3), Noise(lattice, 4), Noise(lattice, 2)]
        self.demons = draw_demons(self.demon, self.noise[2])
        self.noisy = 0  # the colour on which φ gets its noise
        if fields.w:
            self.noise.append(Noise(lattice, 1))
        self.state = [part for part in (fields.U, fields.w, fields.phi, self.A) if part]
        self.measure = conjugates(fields.U, fields.phi).run
        self.program = cache(self._program)
        self.scalar_program = cache(self._scalar_program)
        self.stirring = cache(self._stirring)

    def link_sweeps(self, c: float = -1) -> list[Sweep]:
        U, phi, beta = self.fields.U, self.fields.phi, self.model.beta
        return [
            move(
                colour,
                U,
                self.fields.w,
                phi,
                self.A,
                self.demon,
                self.noise[0] if memory > -1 else None,
                beta,
                memory,
            )
            for colour, memory in zip(self.colours, _memories(c), strict=True)
            for move in move_links
        ]

    def scalar_sweeps(self, c: float = -1, noisy: int = 0) -> list[Sweep]:
        U, phi, A, beta = self.fields.U, self.fields.phi, self.A, self.model.beta
        sweeps = []
        for colour, memory in zip(self.colours, _memories(c, noisy), strict=True):
            A_noise, phi_noise = self.noise[:2] if memory > -1 else (None, None)
            if phi:
                higgs, numbers = (U, self.fields.w, phi), (memory, beta, *self.model.potential)
                sweeps.append(move_higgs(colour, *higgs, A, self.demon, phi_noise, *numbers))
            if A:
                sweeps.append(move_adjoint(colour, U, phi, A, A_noise, beta, memory))
        return sweeps

    def hypercharge_sweeps(self, c: float = -1) -> list[Sweep]:
        fields, model = self.fields, self.model
        return [
            move(
                colour,
                fields.U,
                fields.w,
                fields.phi,
                self.demon,
                self.noise[-1] if memory > -1 else None,
                model.beta,
                model.z,
                memory,
            )
            for colour, memory in zip(self.colours, _memories(c), strict=True)
            for move in move_hypercharge
            if fields.w
        ]

    def _program(self, stride: int | tuple[float, int], backwards: bool) -> Program:
        c, more = stride if isinstance(stride, tuple) else STRIDES[stride]
        sweeps = self.link_sweeps(c) + (self.scalar_sweeps() + self.link_sweeps()) * more
        return Program(sweeps[::-1] if backwards else sweeps)

    def _noisy_sweeps(self, noisy: int) -> list[Sweep]:
        return self.scalar_sweeps(SCALAR_MEMORY, noisy) + self.hypercharge_sweeps(
            HYPERCHARGE_MEMORY
        )

    def _scalar_program(self, more: int, backwards: bool, noisy: int) -> Program | None:
        sweeps = self._noisy_sweeps(noisy) + self.scalar_sweeps() * more
        return Program(sweeps[::-1] if backwards else sweeps) if sweeps else None

    def _stirring(self, more: int, noisy: int) -> Program:
        U, phi = self.fields.U, self.fields.phi
        sweeps = self._noisy_sweeps(noisy)
        sweeps += [*([powers(phi)] if phi else []), *self.scalar_sweeps()] * more
        return Program([self.demons, *sweeps, conjugates(U, phi)])

    def _seed(self, rng: np.random.Generator) -> None:
        """A coin gives φ's noise to either colour. In a steep potential a site that is far from its
        well is refused every reflection, and only noise of its own frees it."""
        self.noisy = int(rng.random() < 0.5)
        for noise in self.noise:
            noise.seed(rng)

    def draw(self, rng: np.random.Generator) -> None:
        """The seeds of the noise, and the demons."""
        self._seed(rng)
        self.demons.run()

    def move_scalars(self, more: int = SCALAR_SWEEPS, backwards: bool = False) -> None:
        """All but U: a sweep with noise, and `more` without. `backwards` reverses time."""
        if program := self.scalar_program(more, backwards, self.noisy):
            program.run()

    def stir(self, rng: np.random.Generator, more: int = SCALAR_SWEEPS) -> NDArray:
        """`draw` and `move_scalars`. Returns a row of the `conjugates` after each sweep of φ."""
        self._seed(rng)
        sums = self.stirring(more, self.noisy).run()[0]
        rows = np.empty((sums.size // 2, 3))
        rows[:, 0], rows[-1, 1:], rows[:-1, 1:] = sums[-3], sums[-2:], sums[:-3].reshape(-1, 2)
        return rows

    def move(self, stride: int | tuple[float, int], backwards: bool = False) -> None:
        """Move the links, by an index into `STRIDES` or by such a pair. `stir` before each move.

        With `backwards` chosen by a fair coin the move satisfies detailed balance, so the caller
        may refuse it for a constraint of its own.
        """
        self.program(stride, backwards).run()
