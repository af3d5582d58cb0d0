"""The potential energy V, whose weight is exp(−βV), and the covariant shift that it is made of.

    V = Σ_{m<n} [(1 − Re U_mn) + (1 − Re w_mn)/z] + Σ_m |U φ₊ w − φ|² + λ(|φ|² − v²)²

with φ₊ = φ(x+m). The SU(2) link U multiplies the doublet from the left, and the U(1) link
w = cos θ + k sin θ from the right. Without hypercharge there is no w, and in pure SU(2) no φ.
"""

from typing import NamedTuple, TypeVar

from simcore.lattice.kernel import formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Complex, Quaternion
from simcore.lattice.site import PLANES, Complexes, Quaternions, Site, View

Higgs = Quaternions | None
Hypercharge = Complexes | None
Group = TypeVar("Group", Quaternion, Complex)  # SU(2) or U(1)


class Link(NamedTuple):
    """What carries the doublet between x and x + m."""

    U: Quaternion
    w: Complex | None

    @classmethod
    def at(cls, x: Site, m: int, U: Quaternions, w: Hypercharge = None) -> "Link":
        return cls(U[x, m], w[x, m] if w else None)

    @property
    def reversed(self) -> "Link":
        return Link(self.U.bar, self.w.bar if self.w else None)

    def turned(self, phi: Quaternion) -> Quaternion:
        """φ w."""
        return phi.times(self.w) if self.w else phi

    def push(self, phi: Quaternion) -> Quaternion:
        """U φ w: the doublet at the link's end, as seen from its start."""
        return self.U @ self.turned(phi)

    def add_pushed(self, total: Quaternion, phi: Quaternion) -> Quaternion:
        """total + U φ w, with every product fused into the sum."""
        return total.plus_product(self.U, self.turned(phi))


def plaquette_energy(x: Site, m: int, n: int, U: View[Group]) -> Lanes:
    """1 − Re U_mn, as half a squared distance so that it stays accurate near zero."""
    return (U[x, m] @ U[x + m, n] - U[x, n] @ U[x + n, m]).norm2 * 0.5


def magnetic_energy(x: Site, U: View[Group], start: Lanes | None = None) -> Lanes:
    """Of the three plaquettes at x, added to `start`."""
    terms = [plaquette_energy(x, m, n, U) for m, n, _ in PLANES]
    return sum(terms, start) if start else sum(terms[1:], terms[0])


def higgs_powers(x: Site, phi: Quaternions) -> tuple[Lanes, Lanes]:
    """|φ|⁴ and |φ|²."""
    return phi[x].norm2 * phi[x].norm2, phi[x].norm2


powers = formula(sums=2)(higgs_powers)


@formula(sums=3)
def conjugates(x: Site, U: Quaternions, phi: Higgs) -> tuple[Lanes, ...]:
    """The sums that `Model.weights` multiply."""
    return magnetic_energy(x, U), *(higgs_powers(x, phi) if phi else ())
