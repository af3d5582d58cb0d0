"""The energy and the equations of motion that follow from it.

    H     = Σ ½|E|² + |π|² + Σ_{m<n} (1 − Re U_mn) + |Uφ₊ − φ|² + λ(|φ|² − v²)²
    dU/dt = E U                      dE/dt = −Im(U S̄) − 2 Im(U φ₊ φ̄)
    dφ/dt = π                        dπ/dt = Σ_m [Uφ₊ + Ū(x−m) φ(x−m) − 2φ] − 2λ(|φ|² − v²) φ

with φ₊ = φ(x+m) and S the sum of the four staples. Pure SU(2) has no φ and π.
U(1) links, if there are any, stand still here, and enter every hop as `action` has it.

E belongs to the start of its link. Staggered formulas hold it at the link's even end instead, as
Ū E U if that is the far end. Two opposite corners of a plaquette then serve all four of its links,
and no force has to be carried along a link. `to_even_ends` and `to_starts` convert.
"""

from typing import NamedTuple

from numpy.typing import NDArray

from simcore.dynamics.action import Higgs, Hypercharge, Link, magnetic_energy
from simcore.errors import InputError
from simcore.lattice.field import Fields
from simcore.lattice.kernel import formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Quaternion, Vector, rotors
from simcore.lattice.site import AXES, PLANES, Complexes, Numbers, Quaternions, Site, Vectors
from simcore.theory.model import Model


def loop_corners(
    bottom: Quaternion, right: Quaternion, top: Quaternion, left: Quaternion
) -> tuple[Vector, Vector, Vector]:
    """Im of the loop bottom · right · top⁻¹ · left⁻¹ at its origin, and at the next corner along
    the bottom and along the left. The last two are one pair of factors, multiplied both ways."""
    along_bottom, along_left = (right @ top.bar).im_products(left.bar @ bottom)
    return bottom.push(along_bottom), along_bottom, along_left


def plaquette(U: Quaternions, x: Site, m: int, n: int) -> tuple[Vector, Vector, Vector]:
    """P = Im U_mn(x), and P carried to x + m and to x + n."""
    return loop_corners(U[x, m], U[x + m, n], U[x + n, m], U[x, n])


def kick_far_sides(
    x: Site, U: Quaternions, E: Vectors | None, m: int, n: int, dt: Lanes | None
) -> tuple[Vector, Vector]:
    """Kick the two links of a plaquette that do not touch x. Returns P dt at two opposite corners:
    x and x + m + n if x is even, and else x + m and x + n."""
    bottom = U[x, m] * dt if dt else U[x, m]
    if x.even:
        one, other = (bottom @ U[x + m, n]).im_products((U[x, n] @ U[x + n, m]).bar)
    else:
        near = U[x, n].bar @ bottom
        one, other = (U[x + m, n] @ U[x + n, m].bar).im_products(near)
    if E:
        E[x + m, n] -= other if x.even else one
        E[x + n, m] += other
    x.forget()
    return one, other


def kick_gauge(x: Site, U: Quaternions, E: Vectors, dt: Lanes | None) -> None:
    """By the three plaquettes at x; without `dt`, for unit time."""
    one, other = zip(*(kick_far_sides(x, U, E, m, n, dt) for m, n, _ in PLANES), strict=True)
    for m in AXES:
        if x.even:
            E[x, m] += one[m - 1] - one[m]
        elif x.odd:
            E[x, m] += other[m - 1] - one[m]
        else:
            E[x, m] += U[x, m].push(other[m - 1] - one[m])


def kick_higgs(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Quaternions,
    pi: Quaternions,
    numbers: tuple[Lanes, ...],
    w: Hypercharge = None,
) -> None:
    """The numbers are λ, v² and dt."""
    x.forget()
    lam, v2, dt = numbers
    phi_dt, twice_phi_dt, hops = phi[x] * dt, phi[x] * (dt + dt), list[Quaternion]()
    for m in AXES:
        link = Link.at(x, m, U, w)
        if x.odd:
            back = link.reversed.push(twice_phi_dt)
            pi[x + m] += back * 0.5
            ahead = phi[x + m]
            E[x, m] = E[x, m].plus_im(back, ahead.bar)
            hops = [link.add_pushed(hops[0], ahead) if hops else link.push(ahead)]
        else:
            pi[x + m] = link.reversed.add_pushed(pi[x + m], phi_dt)
            hop = link.push(phi[x + m])
            hops = [sum(hops, hop)]
            E[x, m] = E[x, m].plus_im(twice_phi_dt, hop.bar)
    pi[x] += (phi[x] * (-6 - 2 * lam * (phi[x].norm2 - v2)) + hops[0]) * dt


def _kick(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    lam: Lanes,
    v2: Lanes,
    dt: Lanes,
    w: Hypercharge = None,
) -> None:
    kick_gauge(x, U, E, dt)
    if phi and pi:
        kick_higgs(x, U, E, phi, pi, (lam, v2, dt), w)


def drift_fields(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    dt: Lanes,
    out: Quaternions | None = None,
) -> None:
    """U ← exp(E dt) U, in place unless `out` is given, and φ ← φ + π dt."""
    series = rotors([E[x, m].norm2 for m in AXES], dt)
    x.forget()
    if phi and pi:
        phi[x] += pi[x] * dt
    for m, (cos, sinc) in enumerate(series):
        turn = Quaternion(cos, *(E[x, m] * sinc))
        (out or U)[x, m] = U[x, m] @ turn if x.odd else turn @ U[x, m]


def drift_gauge(x: Site, U: Quaternions, E: Vectors, dt: Lanes) -> None:
    drift_fields(x, U, E, None, None, dt)


kick = formula(near=True)(_kick)
drift = formula(near=True)(drift_fields)


def _then_drift(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    lam: Lanes,
    v2: Lanes,
    kick_dt: Lanes,
    drift_dt: Lanes,
) -> None:
    drift_fields(x, U, E, phi, pi, drift_dt)


@formula(then=_then_drift, near=True, staggered=True)
def kick_drift(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    lam: Lanes,
    v2: Lanes,
    kick_dt: Lanes,
    drift_dt: Lanes,
) -> None:
    """A kick and then a drift in one pass over memory."""
    _kick(x, U, E, phi, pi, lam, v2, kick_dt)


@formula(near=True, staggered=True)
def to_even_ends(x: Site, U: Quaternions, E: Vectors) -> None:
    for m in AXES if x.odd else ():
        E[x, m] = U[x, m].pull(E[x, m])


@formula(near=True, staggered=True)
def to_starts(x: Site, U: Quaternions, E: Vectors) -> None:
    for m in AXES if x.odd else ():
        E[x, m] = U[x, m].push(E[x, m])


@formula()
def renormalise(x: Site, U: Quaternions) -> None:
    for m in AXES:
        U[x, m] = U[x, m].renormalised


@formula(sums=7)
def energy_terms(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    lam: Lanes,
    v2: Lanes,
    w: Hypercharge = None,
) -> tuple[Lanes, ...]:
    zero = lam.like(0)
    electric = sum((E[x, m].norm2 for m in AXES), zero) * 0.5
    magnetic = magnetic_energy(x, U, zero)
    if not (phi and pi):
        return electric, magnetic
    here, gradient, link = phi[x], zero, zero
    for m in AXES:
        hop = Link.at(x, m, U, w).push(phi[x + m])
        gradient += (hop - here).norm2
        link += hop.dot(here) * (hop.norm2 * here.norm2).inverse_sqrt()
    excess = here.norm2 - v2
    return electric, magnetic, pi[x].norm2, gradient, lam * excess * excess, here.norm2, link


class Bulk(NamedTuple):
    """Averages per site. Those of the Higgs field are 0 in pure SU(2)."""

    energy: float
    electric: float
    scalar_kinetic: float
    plaquette: float  # mean of 1 − Re U_mn: a third of the magnetic energy
    gradient: float
    potential: float
    phi2: float
    link: float  # mean of φ·Uφ₊ / |φ||φ₊|

    @classmethod
    def from_sums(cls, sums: NDArray, sites: int) -> "Bulk":
        electric, magnetic, kinetic, gradient, potential, phi2, link = (sums / sites).tolist()
        energy = electric + magnetic + kinetic + gradient + potential
        return cls(energy, electric, kinetic, magnetic / 3, gradient, potential, phi2, link / 3)

    @classmethod
    def names(cls, higgs: bool) -> tuple[str, ...]:
        return cls._fields if higgs else ("energy", "electric", "plaquette")


@formula(sums=1)
def _hypercharge_energy(x: Site, w: Complexes, e: Numbers) -> tuple[Lanes]:
    """Times z."""
    return (sum((e[x, m] * e[x, m] * 0.5 for m in AXES), magnetic_energy(x, w)),)


def check_fields(fields: Fields, model: Model) -> None:
    if fields.higgs != model.higgs:
        raise InputError("the fields and the model disagree on whether there is a Higgs field")
    if bool(fields.w) != bool(model.z):
        raise InputError("the fields and the model disagree on whether there is a U(1) field")


def measure(fields: Fields, model: Model) -> Bulk:
    sites = fields.lattice.sites
    bulk = Bulk.from_sums(energy_terms(*fields.parts, *model.potential, fields.w).run(), sites)
    if not fields.w:
        return bulk
    check_fields(fields, model)
    hypercharge = _hypercharge_energy(fields.w, fields.e).run().item() / (model.z * sites)
    return bulk._replace(energy=bulk.energy + hypercharge)
