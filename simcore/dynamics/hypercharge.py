"""The force on the U(1) links w = exp(kθ), and their motion under Bödeker's equation.

    ∂V/∂θ = (1/z) Σ_P ± sin θ_P + J        J = −2 φ·(U φ₊ w k)

The field e = dθ/dt has the energy e²/2z, so that free waves of θ move as those of U do.
"""

from simcore.dynamics.action import Link
from simcore.lattice.kernel import formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Complex, rotors
from simcore.lattice.site import AXES, PLANES, Complexes, Numbers, Quaternions, Site


def flux(x: Site, m: int, n: int, w: Complexes) -> Complex:
    """exp(kθ_P) of the plaquette that starts from x along m."""
    return (w[x, m] @ w[x + m, n]) @ (w[x, n] @ w[x + n, m]).bar


def current(x: Site, m: int, U: Quaternions, w: Complexes, phi: Quaternions) -> Lanes:
    """J."""
    hop = Link.at(x, m, U, w).push(phi[x + m])
    return hop.overlap(phi[x]).im * -2


def _kick(
    x: Site, U: Quaternions, w: Complexes, e: Numbers, phi: Quaternions, z: Lanes, dt: Lanes
) -> None:
    """e ← e − z ∂V/∂θ dt."""
    for m, n, _ in PLANES:
        sine = flux(x, m, n, w).im * dt
        e[x, m] -= sine
        e[x + m, n] -= sine
        e[x + n, m] += sine
        e[x, n] += sine
    for m in AXES:
        e[x, m] -= current(x, m, U, w, phi) * (z * dt)


kick_hypercharge = formula(near=True)(_kick)


def refresh_hypercharge(
    x: Site, w: Complexes, e: Numbers, noise: Numbers, deviation: Lanes, h: Lanes
) -> None:
    """Half a drift, fresh noise, and the other half. The two halves commute."""
    fresh = [noise[x, m] * deviation for m in AXES]
    speeds = [e[x, m] + fresh[m] for m in AXES]
    for m, (cos, sinc) in enumerate(rotors([speed * speed for speed in speeds], h * 0.5)):
        w[x, m] = (w[x, m] @ Complex(cos, speeds[m] * sinc)).renormalised
        e[x, m] = fresh[m]
