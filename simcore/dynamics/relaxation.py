"""Exact local moves of U, w and φ under the weight exp(−βV), with or without the Gauss law.

Integrating the momenta over G = 0 leaves det(−D² + 2|φ|²)^(−½), which an adjoint field A supplies:

    S = V + Σ ½|U A₊ Ū − A|² + |φ|²|A|²            weight exp(−βS)

Each variable q sits in a nearly Gaussian well, and moves by q ← cq + √(1 − c²) ξ about its bottom
(over-relaxation; without noise c = −1). A demon with the weight exp(−d) on each site pays for the
part of S that is not Gaussian, and refuses the move if it cannot. A sweep moves the sites of one
colour of a chequerboard, so it satisfies detailed balance, and without noise it is its own inverse.
"""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from llvmlite import ir

from simcore.dynamics.action import Group, Higgs, Hypercharge, Link
from simcore.lattice.kernel import Formula, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import Complex, Components, Quaternion, Vector
from simcore.lattice.site import AXES, Complexes, Numbers, Quaternions, Site, Vectors, View

Moved = TypeVar("Moved", bound=Components)
LARGEST_CHANGE = 0.25  # of the Haar measure in one move, as z below; its series is then exact
SOFTEST_WELL = 3.0  # of φ; the gradient term alone gives 6


def _choose(test: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    """`yes` in the lanes where `test` is positive, and `no` in the others."""
    positive = test.builder.fcmp_ordered(">", test.value, test.like(0).value)
    return Lanes(test.builder, test.builder.select(positive, yes.value, no.value))


def _either(test: Lanes, new: Moved, old: Moved) -> Moved:
    return type(new)(*(_choose(test, a, b) for a, b in zip(new, old, strict=True)))


def _pay(x: Site, demon: Numbers, allowed: Lanes, cost: Lanes, new: Moved, old: Moved) -> Moved:
    """`new` where the move is allowed and the demon can pay for it."""
    left = _choose(allowed, demon[x] - cost, cost.like(-1))
    demon[x] = _choose(left, left, demon[x])
    return _either(left, new, old)


@formula()
def draw_demons(x: Site, demon: Numbers, noise: Complexes) -> None:
    """Half the square of two Gaussian numbers has the weight exp(−d)."""
    demon[x] = noise[x].norm2 * 0.5


def on_colour(body: Callable[..., None]) -> Formula:
    """A formula that skips the sites at which no lane has the colour that is to move."""

    @wraps(body)
    def coloured(x: Site, colour: Numbers, *arguments: ir.Value) -> None:
        body(x, colour[x], *arguments)

    return Formula(coloured, masked=True, paired=True)


def _staples(x: Site, m: int, U: View[Group], hop: tuple[Group, Group] | None = None) -> Group:
    """W, for which the plaquettes on the link from x along m hold −U·W. `hop` is a further term,
    as two factors."""
    pairs = []
    for n in (axis for axis in AXES if axis != m):
        pairs.append((U[x, n] @ U[x + n, m], U[x + m, n].bar))
        pairs.append((U[x - n, n].bar @ U[x - n, m], U[x - n + m, n]))
    W = pairs[0][0] @ pairs[0][1]
    for a, b in pairs[1:] + ([hop] if hop else []):
        W = W.plus_product(a, b)
    return W


def _twice_along(old: Moved, W: Moved) -> Lanes:
    """The multiple of W that `old` and its reflection add up to."""
    return old.dot(W) * (2 / (W.norm2 + 1e-30))


def _reflected(old: Moved, W: Moved) -> Moved:
    """In the bottom of the well −old·W."""
    return W * _twice_along(old, W) - old


def _shaken(
    old: Moved, W: Moved, noise: Callable[[Moved], Moved], beta: Lanes, c: Lanes, moves: Lanes
) -> tuple[Moved, Lanes, Lanes]:
    """A move with noise of a unit vector in the well −β old·W. `noise` gives Gaussian numbers
    at right angles to its argument.

    With old = (1 − ρ²/2, ρ√(1 − ρ²/4)) about the bottom, the well is β|W|ρ²/2. Returns the new
    vector, the fall of ln √(1 − ρ²/4), and where the move is allowed.
    """
    inverse = W.norm2.inverse_sqrt()
    bottom = W * inverse
    cosine = old.dot(bottom)
    rho = (old - bottom * cosine) * (0.5 + 0.5 * cosine).inverse_sqrt()
    spread = ((1 - c * c) * inverse * (1 / beta)).sqrt()
    rho = rho * c + noise(bottom) * spread
    new_cosine = 1 - 0.5 * rho.norm2
    new = bottom * new_cosine + rho * (0.5 + 0.5 * new_cosine).sqrt()
    z = (cosine - new_cosine) * (1 / (2 + cosine + new_cosine))
    fall = z * (z * z).polynomial([1 / (2 * n + 1) for n in range(6)])  # atanh z
    moves = _choose(moves, LARGEST_CHANGE**2 - z * z, moves)
    return new, fall, _choose(moves, 1 + new_cosine, moves)


def _link_move(m: int) -> Formula:
    def move(
        x: Site,
        moves: Lanes,
        U: Quaternions,
        w: Hypercharge,
        phi: Higgs,
        A: Vectors | None,
        demon: Numbers,
        noise: Vectors | None,
        beta: Lanes,
        c: Lanes,
    ) -> None:
        def twist(u: Quaternion) -> Quaternion:
            """S holds u·twist(u), for u the link."""
            assert A
            return _times(_times(u.bar, -A[x]).bar, A[x + m])  # A u A₊

        hop = (phi[x] * 2, Link.at(x, m, U, w).turned(phi[x + m]).bar) if phi else None
        old, W = U[x, m], _staples(x, m, U, hop)
        if A:
            # The guess is the unit vector along W. A twist of a twist only multiplies by |A|²|A₊|².
            twice_inverse, twisted = 2 * W.norm2.inverse_sqrt(), twist(W)
            slope = twisted * twice_inverse
            W, twisted = W - slope, twisted - W * (A[x].norm2 * A[x + m].norm2 * twice_inverse)
        cost = beta.like(0)
        if noise:
            # The Haar measure is √(1 − ρ²/4) d³ρ.
            new, cost, moves = _shaken(old, W, lambda u: _times(u, noise[x]), beta, c, moves)
        else:
            new = _reflected(old, W)
        if A:
            both = twist(new + old) if noise else twisted * _twice_along(old, W)
            cost += beta * (new - old).dot(both - slope)
        U[x, m] = _pay(x, demon, moves, cost, new, old) if A or noise else _either(moves, new, old)

    move.__name__ = f"move_links_{m}"
    return on_colour(move)


def _times(u: Quaternion, v: Vector) -> Quaternion:
    """The product u v, without multiplying by the zero real part of v."""
    return Quaternion(-u.im.dot(v), *(v * u.re).plus_cross(u.im, v))


def _hypercharge_move(m: int) -> Formula:
    def move(
        x: Site,
        moves: Lanes,
        U: Quaternions,
        w: Complexes,
        phi: Quaternions,
        demon: Numbers,
        noise: Numbers | None,
        beta: Lanes,
        z: Lanes,
        c: Lanes,
    ) -> None:
        """zV holds −w·W, since φ·(U φ₊ w) = w·overlap(U φ₊, φ)."""
        hop = (U[x, m] @ phi[x + m]).overlap(phi[x])
        old, W = w[x, m], _staples(x, m, w) + hop * (z + z)
        if noise:
            # The measure is dθ = dρ/√(1 − ρ²/4).
            new, fall, moves = _shaken(
                old, W, lambda u: Complex(-u.im, u.re) * noise[x], beta * (1 / z), c, moves
            )
            w[x, m] = _pay(x, demon, moves, -fall, new, old)
        else:
            w[x, m] = _either(moves, _reflected(old, W), old)

    move.__name__ = f"move_hypercharge_{m}"
    return on_colour(move)


move_links = [_link_move(m) for m in AXES]
move_hypercharge = [_hypercharge_move(m) for m in AXES]


@on_colour
def move_higgs(
    x: Site,
    moves: Lanes,
    U: Quaternions,
    w: Hypercharge,
    phi: Quaternions,
    A: Vectors | None,
    demon: Numbers,
    noise: Quaternions | None,
    c: Lanes,
    beta: Lanes,
    lam: Lanes,
    v2: Lanes,
) -> None:
    """The well is M|φ|² − 2φ·F: the potential is replaced by its tangent at a guess of |φ|²."""
    old = phi[x]
    F = Link.at(x, 0, U, w).push(phi[x + 0])
    behind = Link.at(x - 0, 0, U, w).reversed.push(phi[x - 0])
    for m in AXES[1:]:  # two sums, which the CPU works on side by side
        F = Link.at(x, m, U, w).add_pushed(F, phi[x + m])
        behind = Link.at(x - m, m, U, w).reversed.add_pushed(behind, phi[x - m])
    F += behind
    bare = 6 - 2 * lam * v2 + (A[x].norm2 if A else 0)
    M = bare + 2 * lam * (F.norm2 * (1 / 36) + (1 / 3) / beta)
    M = _choose(M - SOFTEST_WELL, M, M.like(SOFTEST_WELL))
    new = F * ((1 - c) * (1 / M)) + old * c
    if noise:
        new += noise[x] * ((1 - c * c) * (0.5 / (beta * M))).sqrt()
    cost = beta * (new.norm2 - old.norm2) * (lam * (new.norm2 + old.norm2) + bare - M)
    phi[x] = _pay(x, demon, moves, cost, new, old)


@on_colour
def move_adjoint(
    x: Site,
    moves: Lanes,
    U: Quaternions,
    phi: Higgs,
    A: Vectors,
    noise: Vectors | None,
    beta: Lanes,
    c: Lanes,
) -> None:
    """The well ½M|A|² − A·F is exact."""
    old = A[x]
    F = sum((U[x, m].push(A[x + m]) + U[x - m, m].pull(A[x - m]) for m in AXES), old.zero)
    inverse = 1 / (6 + 2 * phi[x].norm2) if phi else c.like(1 / 6)
    new = F * ((1 - c) * inverse) + old * c
    if noise:
        new += noise[x] * ((1 - c * c) * inverse * (1 / beta)).sqrt()
    A[x] = _either(moves, new, old)
