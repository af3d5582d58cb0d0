"""The Gauss law G = Σ_m [E(x) − (Ū E U)(x−m)] + 2 Im(π φ̄) = 0, and the projection onto it.

A gauge parameter α moves the momenta by δE = α − U α₊ Ū and δπ = α φ. These moves are orthogonal,
in the kinetic metric |E|² + 2|π|², to the surface G = 0, and change G by (−D² + 2|φ|²) α.
"""

from math import sqrt

import numpy as np

from simcore.dynamics.action import Higgs
from simcore.errors import SimulationError
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Vector
from simcore.lattice.site import AXES, Quaternions, Site, Vectors


@formula(sums=1)
def gauss(
    x: Site, U: Quaternions, E: Vectors, phi: Higgs, pi: Higgs, out: Vectors | None
) -> tuple[Lanes]:
    first, *rest = (E[x, m] - U[x - m, m].pull(E[x - m, m]) for m in AXES)
    G: Vector = sum(rest, first)
    if phi and pi:
        G += (pi[x] @ phi[x].bar).im * 2
    if out:
        out[x] = G
    return (G.norm2,)


def violation(fields: Fields) -> float:
    """The root mean square of |G| over the sites."""
    return sqrt(gauss(*fields.parts, None).run().item() / fields.lattice.sites)


@formula(sums=1)
def laplacian(x: Site, U: Quaternions, phi: Higgs, alpha: Vectors, out: Vectors) -> tuple[Lanes]:
    result = alpha[x] * (6 + 2 * phi[x].norm2 if phi else 6)
    for m in AXES:
        result -= U[x, m].push(alpha[x + m]) + U[x - m, m].pull(alpha[x - m])
    out[x] = result
    return (result.dot(alpha[x]),)


@formula(sums=1)
def descend(
    x: Site, alpha: Vectors, residual: Vectors, direction: Vectors, image: Vectors, step: Lanes
) -> tuple[Lanes]:
    alpha[x] += direction[x] * step
    residual[x] -= image[x] * step
    return (residual[x].norm2,)


@formula()
def turn(x: Site, residual: Vectors, direction: Vectors, memory: Lanes) -> None:
    direction[x] = residual[x] + direction[x] * memory


@formula()
def subtract(x: Site, U: Quaternions, E: Vectors, phi: Higgs, pi: Higgs, alpha: Vectors) -> None:
    for m in AXES:
        E[x, m] -= alpha[x] - U[x, m].push(alpha[x + m])
    if phi and pi:
        pi[x] -= alpha[x].quaternion @ phi[x]


class Projector:
    """Solves (−D² + 2|φ|²) α = G by conjugate gradients and removes that move from the momenta."""

    def __init__(self, fields: Fields) -> None:
        lattice = fields.lattice
        self.alpha, residual, direction, image = (Field(lattice, 3) for _ in range(4))
        self.source = gauss(*fields.parts, residual)
        self.descend = descend(self.alpha, residual, direction, image, 0.0)
        self.turn = turn(residual, direction, 0.0)
        self.apply = Program([self.turn, laplacian(fields.U, fields.phi, direction, image)])
        self.subtract = subtract(*fields.parts, self.alpha)
        self.tolerance = 4 * float(np.finfo(lattice.precision).eps)
        self.most_iterations = 1000 + 100 * lattice.N

    def project(self) -> None:
        self.alpha.packed[...] = 0
        norm2 = self.source.run().item()
        goal, memory = norm2 * self.tolerance**2, 0.0
        for _ in range(self.most_iterations):
            if not norm2 > goal:
                break
            self.turn.update(memory)
            new_norm2 = self.descend.update(norm2 / self.apply.run().item()).run().item()
            norm2, memory = new_norm2, new_norm2 / norm2
        if not norm2 <= goal:
            raise SimulationError("the projection onto the Gauss law did not converge")
        self.subtract.run()
