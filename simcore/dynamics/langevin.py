"""Langevin thermalisation that keeps the Gauss law, after Krasnitz: the method of the paper.

Friction and noise act only along the Hamiltonian flows of gauge-invariant generators. For the
direction n = (δE, δπ) of one generator, normalised to |δE|² + 2|δπ|² = 1, the velocity
u = E·δE + 2π·δπ takes the exact step u ← cu + √((1 − c²)/β) ξ, with c = exp(−γ Δt).

The generators are |φ|², Re U_mn and (φr)·(Uφ₊). The quaternion r is drawn afresh for each sweep and
axis: with r = 1 the custodial charge Σ Im(φ̄π) would be conserved and the ensemble wrong.
"""

from math import exp, hypot, sqrt

import numpy as np

from simcore.dynamics.action import Higgs, Link
from simcore.dynamics.hamiltonian import plaquette
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program, Sweep, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.noise import Noise
from simcore.lattice.quaternion import Quaternion
from simcore.lattice.site import AXES, PLANES, Numbers, Quaternions, Site, Vectors
from simcore.theory.model import Model

# The generators at a site, in the order of their noise: three plaquettes, three links, and |φ|².
PLAQUETTES, FIRST_LINK, RADIAL, GENERATORS = 3, 3, 6, 7
NO_TWIST = (0.0,) * 12  # in place of the three quaternions r, until they are drawn


@formula(near=True)
def stir(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    noise: Numbers,
    c: Lanes,
    deviation: Lanes,
    *r: Lanes,
) -> None:
    def amount(velocity: Lanes, norm2: Lanes, generator: int) -> Lanes:
        """How far to move along a direction that is not normalised. 0 if it vanishes."""
        unit = norm2.inverse_sqrt(floor=10 * c.epsilon)
        return unit * ((c - 1) * velocity * unit + deviation * noise[x, generator])

    for m, n, k in PLANES:
        P, P_m, P_n = plaquette(U, x, m, n)
        velocity = P.dot(E[x, n] - E[x, m]) - P_m.dot(E[x + m, n]) + P_n.dot(E[x + n, m])
        step = amount(velocity, 4 * P.norm2, k)
        E[x + m, n] -= P_m * step
        E[x + n, m] += P_n * step
        E[x, m] -= P * step
        E[x, n] += P * step
    if not (phi and pi):
        return
    for m in AXES:
        half_r = Quaternion(*r[4 * m : 4 * m + 4]) * 0.5
        link, twisted = Link.at(x, m, U), phi[x] @ half_r
        hop = link.push(phi[x + m])
        electric = ((twisted + twisted) @ hop.bar).im
        ahead, here = link.reversed.push(twisted), hop @ half_r.bar
        velocity = electric.dot(E[x, m]) + 2 * (here.dot(pi[x]) + ahead.dot(pi[x + m]))
        step = amount(velocity, electric.norm2 + 2 * (here.norm2 + ahead.norm2), FIRST_LINK + m)
        E[x, m] += electric * step
        pi[x] += here * step
        pi[x + m] += ahead * step
    pi[x] += phi[x] * amount(2 * phi[x].dot(pi[x]), 2 * phi[x].norm2, RADIAL)


class Langevin:
    """One update is a sweep of friction and noise, then Hamilton evolution for `interval`."""

    def __init__(
        self, fields: Fields, model: Model, hamilton: list[Sweep], interval: float, friction: float
    ) -> None:
        self.noise = Noise(fields.lattice, GENERATORS if fields.higgs else PLAQUETTES, 1)
        c = exp(-friction * interval)
        self.stir = stir(*fields.parts, self.noise, c, sqrt((1 - c * c) / model.beta), *NO_TWIST)
        self.program = Program([self.stir, *hamilton])

    def update(self, rng: np.random.Generator, settling: bool = False) -> bool:
        """Returns whether the update was accepted, which it always is."""
        r = rng.standard_normal((3, 4))
        self.stir.update(*[part / hypot(*row) for row in r.tolist() for part in row])
        self.noise.seed(rng)
        self.program.run()
        return True
