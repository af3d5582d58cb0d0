"""The clover charge from the plaquettes of a kick, in two sweeps that also move the fields.

    Σq = Σ_x Σ_k E_k(x) · [C_k(x) + U_k C_k(x+k) Ū_k] / 16π²,    C_k = Im Σ 4 leaves

A kick changes no link, so C holds throughout it, and E at any moment of it is known from the force.
Without `force` there is no kick. `force` and `leaves` are zero before and after the two sweeps.
E and `force` are held at the even ends of the links, as in `hamiltonian`.
"""

from math import pi as PI

from simcore.dynamics.action import Higgs
from simcore.dynamics.hamiltonian import drift_fields, kick_far_sides, kick_higgs
from simcore.lattice.kernel import formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.site import AXES, PLANES, Quaternions, Site, Vectors


@formula(near=True, staggered=True)
def kick_leaves(
    x: Site,
    U: Quaternions,
    force: Vectors | None,
    phi: Higgs,
    pi: Higgs,
    leaves: Vectors,
    lam: Lanes,
    v2: Lanes,
    dt: Lanes,
) -> None:
    """Kick π, put the kick that is due to E in `force`, and C dt in `leaves`."""
    bottom, left = [], []  # P where the E of those two links is held
    for m, n, k in PLANES:
        corners = kick_far_sides(x, U, force, m, n, dt if force else None)
        if x.even:
            at_x, opposite = corners
            at_m, at_n = U[x, m].pull(at_x), U[x, n].pull(at_x)
        else:
            at_m, at_n = corners
            at_x, opposite = U[x, m].push(at_m), U[x + m, n].pull(at_m)
        leaves[x + n, k] += at_n
        leaves[x + m, k] += at_m
        leaves[x + m + n, k] += opposite
        leaves[x, k] += at_x
        bottom.append(at_m if x.odd else at_x)
        left.append(at_n if x.odd else at_x)
    if force:
        for m in AXES:
            force[x, m] += left[m - 1] - bottom[m]
        if phi and pi:
            kick_higgs(x, U, force, phi, pi, (lam, v2, dt))


def _then_drift(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    force: Vectors | None,
    leaves: Vectors,
    *numbers: Lanes,
) -> None:
    *_, dt = numbers
    drift_fields(x, U, E, phi, pi, dt)
    for k in AXES:
        leaves[x, k] = leaves[x, k].zero


@formula(sums=1, then=_then_drift, near=True, staggered=True)
def charge_drift(
    x: Site,
    U: Quaternions,
    E: Vectors,
    phi: Higgs,
    pi: Higgs,
    force: Vectors | None,
    leaves: Vectors,
    share: Lanes,
    weight: Lanes,
    dt: Lanes,
) -> tuple[Lanes]:
    """Σq times `weight` after a `share` of the kick. Then the whole kick, and a drift by `dt`."""
    if x.odd:
        flux = [leaves[x + k, k] + U[x, k].pull(leaves[x, k]) for k in AXES]
    else:
        flux = [leaves[x, k] + U[x, k].push(leaves[x + k, k]) for k in AXES]
    first, *rest = (flux[k].dot(E[x, k] + force[x, k] * share if force else E[x, k]) for k in AXES)
    for k in AXES:
        if force:
            E[x, k] += force[x, k]
            force[x, k] = force[x, k].zero
    return (sum(rest, first) * (weight * (1 / (16 * PI**2))),)
