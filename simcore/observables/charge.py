"""The rate of change of the Chern-Simons number, Σ_x q = Σ_x Σ_k Ê_k · B̂_k / 2π².

Clover (eq. qlat of the paper):  Ê = the mean of the two links that touch x,
                                 B̂ = ¼ Im Σ 4 plaquettes.
Improved, with errors of O(a⁴):  Ê = the four links in line, weights (−1, 7, 7, −1)/12,
                                 B̂ = (5/12) Im Σ 4 plaquettes − (1/24) Im Σ 8 rectangles.

Each loop is computed once and meets Ê at its four corners.
"""

from math import pi

from simcore.dynamics.hamiltonian import loop_corners
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program, Sweep, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Quaternion
from simcore.lattice.site import AXES, PLANES, Quaternions, Site, Vectors


def _line(U: Quaternions, x: Site, m: int, length: int) -> Quaternion:
    return U[x, m] if length == 1 else U[x, m] @ U[x + m, m]


def _flux(
    U: Quaternions, centred: Vectors, x: Site, plane: tuple[int, int, int], width: int, height: int
) -> Lanes:
    """Σ over the corners of a width × height loop of Ê_k · Im(the loop based at that corner)."""
    m, n, k = plane
    x_m, x_n = x.moved(m, width), x.moved(n, height)
    right = _line(U, x_m, n, height)
    P, P_m, P_n = loop_corners(
        _line(U, x, m, width), right, _line(U, x_n, m, width), _line(U, x, n, height)
    )
    both_right = centred[x_m, k] + right.push(centred[x_m.moved(n, height), k])
    return (P.dot(centred[x, k]) + P_n.dot(centred[x_n, k]) + P_m.dot(both_right)).settled()


@formula()
def centre(x: Site, U: Quaternions, E: Vectors, centred: Vectors) -> None:
    """2Ê."""
    for k in AXES:
        centred[x, k] = E[x, k] + U[x - k, k].pull(E[x - k, k])


@formula(sums=1)
def clover(x: Site, U: Quaternions, centred: Vectors) -> tuple[Lanes]:
    first, *rest = (_flux(U, centred, x, plane, 1, 1) for plane in PLANES)
    return (sum(rest, first) * (1 / (16 * pi**2)),)


@formula()
def centre_improved(x: Site, U: Quaternions, E: Vectors, centred: Vectors) -> None:
    """12Ê."""
    for k in AXES:
        ahead = E[x, k] * 7 - U[x, k].push(E[x + k, k])
        behind = E[x - k, k] * 7 - U[x - k - k, k].pull(E[x - k - k, k])
        centred[x, k] = ahead + U[x - k, k].pull(behind)


@formula(sums=1)
def improved(x: Site, U: Quaternions, centred: Vectors, weight: Lanes) -> tuple[Lanes]:
    total = weight.like(0)
    for plane in PLANES:
        total += 10 * _flux(U, centred, x, plane, 1, 1)
        total -= _flux(U, centred, x, plane, 2, 1) + _flux(U, centred, x, plane, 1, 2)
    return (total * weight * (1 / (24 * 12 * 2 * pi**2)),)


def clover_sweeps(U: Field, E: Field, scratch: Field) -> list[Sweep]:
    """Their one sum is Σq. `scratch` has the shape of E."""
    return [centre(U, E, scratch), clover(U, scratch)]


def improved_sweeps(U: Field, E: Field, scratch: Field, weight: float = 1.0) -> list[Sweep]:
    return [centre_improved(U, E, scratch), improved(U, scratch, weight)]


def charge(fields: Fields, improve: bool = False) -> float:
    """Σ_x q of one configuration."""
    sweeps = improved_sweeps if improve else clover_sweeps
    return float(Program(sweeps(fields.U, fields.E, Field(fields.lattice, 3, 3))).run()[0, 0])
