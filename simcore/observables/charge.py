"""The rate of change of the Chern-Simons number, Σ_x q = Σ_x Σ_k Ê_k · B̂_k / 2π².

Clover (eq. qlat of the paper):  Ê = the mean of the two links that touch x,
                                 B̂ = ¼ Im Σ 4 plaquettes.
Improved, with errors of O(a⁴):  Ê = the four links in line, weights (−1, 7, 7, −1)/12,
                                 B̂ = (5/12) Im Σ 4 plaquettes − (1/24) Im Σ 8 rectangles.

Each plaquette is computed once. A rectangle is the product of two plaquettes.
"""

from math import pi

from simcore.dynamics.hamiltonian import plaquette
from simcore.lattice.field import Field, Fields
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program, Sweep, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Quaternion, Vector
from simcore.lattice.site import AXES, PLANES, Quaternions, Site, Vectors


def _flux(U: Quaternions, centred: Vectors, x: Site, m: int, n: int, k: int) -> Lanes:
    """Σ over the corners of a plaquette of Ê_k · Im(the plaquette based at that corner)."""
    P, P_m, P_n = plaquette(U, x, m, n)
    both_right = centred[x + m, k] + U[x + m, n].push(centred[x + m + n, k])
    return P.dot(centred[x, k]) + P_n.dot(centred[x + n, k]) + P_m.dot(both_right)


@formula()
def centre(x: Site, U: Quaternions, E: Vectors, centred: Vectors) -> None:
    """2Ê."""
    for k in AXES:
        centred[x, k] = E[x, k] + U[x - k, k].pull(E[x - k, k])


@formula(sums=1)
def clover(x: Site, U: Quaternions, centred: Vectors) -> tuple[Lanes]:
    first, *rest = (_flux(U, centred, x, *plane) for plane in PLANES)
    return (sum(rest, first) * (1 / (16 * pi**2)),)


@formula()
def centre_improved(
    x: Site, U: Quaternions, E: Vectors, centred: Vectors, at_m: Quaternions, at_n: Vectors
) -> None:
    """12Ê; and each plaquette based at its corner x + m, and its Im based at x + n."""
    for k in AXES:
        ahead = E[x, k] * 7 - U[x, k].push(E[x + k, k])
        behind = E[x - k, k] * 7 - U[x - k - k, k].pull(E[x - k - k, k])
        centred[x, k] = ahead + U[x - k, k].pull(behind)
    for m, n, k in PLANES:
        far, near = U[x + m, n] @ U[x + n, m].bar, U[x, n].bar @ U[x, m]
        im, at_n[x, k] = far.im_products(near)
        at_m[x, k] = Quaternion(far.dot(near.bar), *im)


def _rectangles(a: Quaternion, b: Quaternion, c: Quaternion, d: Quaternion) -> Vector:
    return (a @ b).im.plus_im(c, d)


@formula(sums=1)
def improved(
    x: Site, U: Quaternions, centred: Vectors, at_m: Quaternions, at_n: Vectors, weight: Lanes
) -> tuple[Lanes]:
    """Each rectangle is based at the middle of a long side, where Ê is brought from its ends."""
    total = weight.like(0)
    for m, n, k in PLANES:
        own, opposite = at_m[x, k], at_m[x - m - n, k]
        a = Quaternion(own.re, *U[x, m].push(own.im))  # the four leaves, anticlockwise
        c = Quaternion(opposite.re, *U[x - n, n].pull(opposite.im))
        b, d = at_m[x - m, k], Quaternion(at_m[x - n, k].re, *at_n[x - n, k])
        total += 10 * (a.im + b.im + c.im + d.im).dot(centred[x, k])
        for j, loops in ((m, _rectangles(a, b, c, d)), (n, _rectangles(b, c, d, a))):
            ends = U[x, j].push(centred[x + j, k]) + U[x - j, j].pull(centred[x - j, k])
            total -= loops.dot(ends)
        total = total.settled()
    return (total * weight * (1 / (24 * 12 * 2 * pi**2)),)


def clover_sweeps(U: Field, E: Field, scratch: Field) -> list[Sweep]:
    """Their one sum is Σq. `scratch` has the shape of E."""
    return [centre(U, E, scratch), clover(U, scratch)]


def plaquette_space(lattice: Lattice) -> tuple[Field, Field]:
    return Field(lattice, 3, 4), Field(lattice, 3, 3)


def improved_sweeps(
    U: Field,
    E: Field,
    scratch: Field,
    weight: float = 1.0,
    plaquettes: tuple[Field, Field] | None = None,
) -> list[Sweep]:
    space = plaquettes or plaquette_space(U.lattice)
    return [centre_improved(U, E, scratch, *space), improved(U, scratch, *space, weight)]


def charge(fields: Fields, improve: bool = False) -> float:
    """Σ_x q of one configuration."""
    sweeps = improved_sweeps if improve else clover_sweeps
    return Program(sweeps(fields.U, fields.E, Field(fields.lattice, 3, 3))).run().item()
