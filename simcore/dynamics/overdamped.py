"""Bödeker's equation σE = D×B + noise, in the Langevin time τ = t/σ, with the weight exp(−βV).

    dU/dτ = (F + noise) U        dφ/dτ = η (f + noise)        F, f: the forces on E and π

There is no Gauss law. A step is a kick by h, a drift by h/2, fresh noise in E, and a drift by h/2.
It advances τ by h²/2, and samples harmonic modes exactly at any stable h. π keeps the share
c = (η − 1)/(η + 1) of itself, which makes the long modes of φ η times as mobile as the links.

Two drifts of a link do not commute. To order h² that is the whole error of the weight of the
links: they come out hotter by C h²/48β, with C = 8 the adjoint Casimir of unit quaternions.
Their noise is colder by as much.
"""

from math import sqrt

import numpy as np

from simcore.dynamics.hamiltonian import Higgs, kick
from simcore.errors import InputError
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.noise import Noise
from simcore.lattice.quaternion import exponentials
from simcore.lattice.site import AXES, Quaternions, Site, Vectors
from simcore.theory.model import Model

CASIMIR = 8


def _refresh(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    xi: Vectors,
    zeta: Higgs,
    *numbers: Lanes,
) -> None:
    """Half a drift, fresh noise, and the other half."""
    *_, h, electric, c, scalar = numbers
    old, new = [E[x, m] for m in AXES], [xi[x, m] * electric for m in AXES]
    turns = exponentials(old + new, h * 0.5)
    for m in AXES:
        U[x, m] = turns[3 + m] @ (turns[m] @ U[x, m])
        E[x, m] = new[m]
    if phi and pi and zeta:
        refreshed = pi[x] * c + zeta[x] * scalar
        phi[x] += (pi[x] + refreshed) * (h * 0.5)
        pi[x] = refreshed


@formula(then=_refresh, near=True)
def step(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    xi: Vectors,
    zeta: Higgs,
    *numbers: Lanes,
) -> None:
    """The numbers are λ, v², h, the size of the noise in E, c, and that of the noise in π."""
    kick.body(x, U, E, phi, pi, *numbers[:3])


class Overdamped:
    """Evolves `fields` in place. E and π carry the noise from step to step: `start` sets them."""

    def __init__(self, fields: Fields, model: Model, h: float = 0.4, eta: float = 10.0) -> None:
        if fields.higgs != model.higgs:
            raise InputError("the fields and the model disagree on whether there is a Higgs field")
        self.fields, self.tau_step, c = fields, h * h / 2, (eta - 1) / (eta + 1)
        self.electric = 1 / sqrt(model.beta + CASIMIR * h * h / 48)
        self.scalar = sqrt(0.5 / model.beta)
        self.noise = Noise(fields.lattice, 3, 3), Noise(fields.lattice, 4) if model.higgs else None
        numbers = *model.potential, h, self.electric, c, self.scalar * sqrt(1 - c * c)
        self.program = Program([step(*fields.parts, *self.noise, *numbers)])
        self.half_back = kick(*fields.parts, *model.potential, -h / 2)

    def start(self, rng: np.random.Generator, backward: bool = False) -> None:
        """Begin from U and φ alone. The same numbers with `backward` give the path's past."""
        sign = -1 if backward else 1
        self.fields.E.draw(rng, sign * self.electric)
        if self.fields.pi:
            self.fields.pi.draw(rng, sign * self.scalar)
        self.half_back.run()

    def run(self, rng: np.random.Generator, steps: int) -> None:
        """Advance τ by `steps` times `tau_step`."""
        for noise in filter(None, self.noise):
            noise.seed(rng)
        self.program.run(steps)
