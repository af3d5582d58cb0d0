"""Bödeker's equation σE = D×B + noise, in the Langevin time τ = t/σ, with the weight exp(−βV).

    dU/dτ = (F + noise) U        dφ/dτ = η (f + noise)        F, f: the forces on E and π

There is no Gauss law. A step is a kick by h, a drift by h/2, fresh noise in E, and a drift by h/2.
It advances τ by h²/2, and samples harmonic modes exactly at any stable h. π keeps the share
c = (η − 1)/(η + 1) of itself, which makes the long modes of φ η times as mobile as the links.

Two drifts of a link do not commute. To order h² that is the whole error of the weight of the
links: they come out hotter by C h²/48β, with C = 8 the adjoint Casimir of unit quaternions.
Their noise is colder by as much.

The U(1) links take the same step with h√η_Y in place of h. In the plasma η_Y is near 0, since their
conductivity is far higher. They then stand still, and something else must keep them in equilibrium.
"""

from math import sqrt

import numpy as np

from simcore.dynamics.action import Higgs, Hypercharge
from simcore.dynamics.hamiltonian import check_fields, kick
from simcore.dynamics.hypercharge import kick_hypercharge, refresh_hypercharge
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.noise import Noise
from simcore.lattice.quaternion import exponentials
from simcore.lattice.site import AXES, Numbers, Quaternions, Site, Vectors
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
    w: Hypercharge,
    e: Numbers | None,
    chi: Numbers | None,
    *numbers: Lanes,
) -> None:
    """Half a drift, fresh noise, and the other half."""
    _, _, h, electric, c, scalar, _, h_Y, electric_Y = numbers
    old, new = [E[x, m] for m in AXES], [xi[x, m] * electric for m in AXES]
    turns = exponentials(old + new, h * 0.5)
    for m in AXES:
        U[x, m] = turns[3 + m] @ (turns[m] @ U[x, m])
        E[x, m] = new[m]
    if phi and pi and zeta:
        refreshed = pi[x] * c + zeta[x] * scalar
        phi[x] += (pi[x] + refreshed) * (h * 0.5)
        pi[x] = refreshed
    if w and e and chi:
        refresh_hypercharge(x, w, e, chi, electric_Y, h_Y)


@formula(then=_refresh, near=True)
def step(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    xi: Vectors,
    zeta: Higgs,
    w: Hypercharge,
    e: Numbers | None,
    chi: Numbers | None,
    *numbers: Lanes,
) -> None:
    """xi, zeta and chi are the noise of E, π and e. `electric` and `scalar` are its sizes."""
    lam, v2, h, _electric, _c, _scalar, z, h_Y, _electric_Y = numbers
    kick.body(x, U, E, phi, pi, lam, v2, h, w)
    if w and e:
        kick_hypercharge.body(x, U, w, e, phi, z, h_Y)


class Overdamped:
    """Evolves `fields` in place. E and π carry the noise from step to step: `start` sets them."""

    def __init__(
        self, fields: Fields, model: Model, h: float = 0.4, eta: float = 10.0, eta_Y: float = 1.0
    ) -> None:
        check_fields(fields, model)
        self.fields, self.tau_step, c = fields, h * h / 2, (eta - 1) / (eta + 1)
        lattice, w, h_Y = fields.lattice, fields.w, h * sqrt(eta_Y)
        e = fields.e if eta_Y else None
        electric, scalar = 1 / sqrt(model.beta + CASIMIR * h * h / 48), sqrt(0.5 / model.beta)
        electric_Y = sqrt(model.z / model.beta)
        self.momenta = [(fields.E, electric), (fields.pi, scalar), (e, electric_Y)]
        xi, zeta, chi = self.noise = [
            Noise(lattice, *p.shape) if p else None for p, _ in self.momenta
        ]
        numbers = *model.potential, h, electric, c, scalar * sqrt(1 - c * c)
        numbers_Y = model.z, h_Y, electric_Y
        self.program = Program([step(*fields.parts, xi, zeta, w, e, chi, *numbers, *numbers_Y)])
        half_back = [kick(*fields.parts, *model.potential, -h / 2, w)]
        if e:
            half_back.append(kick_hypercharge(fields.U, w, e, fields.phi, model.z, -h_Y / 2))
        self.half_back = Program(half_back)

    def start(self, rng: np.random.Generator, backward: bool = False) -> None:
        """Begin without regard to the momenta. The same numbers with `backward` give the past."""
        for momentum, deviation in self.momenta:
            if momentum:
                momentum.draw(rng, -deviation if backward else deviation)
        self.half_back.run()

    def run(self, rng: np.random.Generator, steps: int) -> None:
        """Advance τ by `steps` times `tau_step`."""
        for noise in filter(None, self.noise):
            noise.seed(rng)
        self.program.run(steps)
