"""Gradient flow dU/dτ = −Im(U S̄) U of the links, and the charge along a geodesic between links."""

from math import ceil, cos, pi, sqrt

from simcore.dynamics.action import magnetic_energy
from simcore.dynamics.hamiltonian import drift, drift_fields, drift_gauge, kick_gauge
from simcore.lattice.field import Field
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Sweep, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.quaternion import exponentials, log
from simcore.lattice.site import AXES, Quaternions, Site, Vectors
from simcore.observables.charge import improved_sweeps, plaquette_space

FLOW_STEP = 1 / 8  # Euler steps above 1/6 are unstable
LONGEST_CYCLE = 1.7
STRETCH = 1.05  # by how much a cycle's steps may be lengthened
MOST_CYCLE_STEPS = 8
GAUSS_POINT = 0.5 - 0.5 / sqrt(3)


def flow_steps(depth: float) -> list[float]:
    """Euler steps that add up to `depth`: four short ones while the links are rough."""
    first = min(depth, FLOW_STEP)
    rest = ceil((depth - first) / FLOW_STEP - 1e-9)
    return [first / 4] * 4 + [(depth - first) / rest for _ in range(rest)]


def _chebyshev(number: int) -> list[float]:
    """Euler steps whose zeros are spread over the short modes, 2 < k² < 12. Shortest first."""
    return [1 / (7 + 5 * cos(pi * (i + 0.5) / number)) for i in range(number)]


def cooling_steps(depth: float) -> list[float]:
    """The same depth in half as many steps: cycles that are stable as a whole, though their last
    steps are not. Long modes decay as under the flow."""
    cycles = ceil(depth / LONGEST_CYCLE)
    candidates = map(_chebyshev, range(1, MOST_CYCLE_STEPS + 1))
    cycle = next(steps for steps in candidates if STRETCH * sum(steps) >= depth / cycles)
    return [step * depth / (cycles * sum(cycle)) for step in cycle] * cycles


def _follow_force(x: Site, U: Quaternions, out: Quaternions, force: Vectors, step: Lanes) -> None:
    drift_fields(x, U, force, None, None, step, out)
    for m in AXES:
        force[x, m] = force[x, m].zero


@formula(then=_follow_force, near=True, staggered=True)
def flow_into(x: Site, U: Quaternions, out: Quaternions, force: Vectors, step: Lanes) -> None:
    """One Euler step from U to `out`, which may be U. `force` is zero before and after."""
    kick_gauge(x, U, force, None)


def flow(U: Field, force: Field, step: float) -> Sweep:
    return flow_into(U, U, force, step)


def _coast(x: Site, U: Quaternions, momentum: Vectors, step: Lanes, kept: Lanes) -> None:
    drift_gauge(x, U, momentum, step)
    for m in AXES:
        momentum[x, m] *= kept


@formula(then=_coast, near=True, staggered=True)
def roll(x: Site, U: Quaternions, momentum: Vectors, step: Lanes, kept: Lanes) -> None:
    """A step of the flow that keeps a share of the last one (Polyak's heavy ball). Long modes fall
    1/(1 − kept) times as fast, but not along the flow: this only finds the vacuum."""
    kick_gauge(x, U, momentum, None)


@formula()
def copy_links(x: Site, source: Quaternions, copy: Quaternions, force: Vectors) -> None:
    """Also clears `force`, ready for the flow."""
    for m in AXES:
        copy[x, m] = source[x, m]
        force[x, m] = source[x, m].im.zero


@formula()
def velocity(x: Site, start: Quaternions, end: Quaternions, E: Vectors) -> None:
    """The E that carries `start` to `end` in unit time."""
    for m, v in enumerate([log(end[x, m] @ start[x, m].bar) for m in AXES]):
        E[x, m] = v


@formula()
def set_out(x: Site, links: Quaternions, goal: Quaternions, E: Vectors, distance: Lanes) -> None:
    """Find that E for `links` and `goal`. `links` then become `goal`, and `goal` the point that
    lies `distance` along the way."""
    speeds = [log(goal[x, m] @ links[x, m].bar) for m in AXES]
    for m, turn in enumerate(exponentials(speeds, distance)):
        E[x, m], links[x, m], goal[x, m] = speeds[m], goal[x, m], turn @ links[x, m]


@formula()
def clear(x: Site, E: Vectors) -> None:
    for m in AXES:
        E[x, m] = E[x, m].zero


@formula(sums=2)
def roughness(x: Site, U: Quaternions) -> tuple[Lanes, Lanes]:
    """The magnetic energy, and the sum of the fourth powers of its density, to bound its peak."""
    density = magnetic_energy(x, U)
    return density, (density * density) * (density * density)


@formula()
def double_links(x: Site, U: Quaternions, doubled: Quaternions) -> None:
    for m in AXES:
        doubled[x, m] = (U[x, m] @ U[x + m, m]).unit


class Cooler:
    """Work space for moving a set of links along a path and integrating the charge on the way.

    `E` is zero between one list of sweeps and the next."""

    def __init__(self, lattice: Lattice, scratch: Field | None = None) -> None:
        self.lattice = lattice
        self.goal, self.E = Field(lattice, 3, 4), Field(lattice, 3, 3)
        self.scratch = scratch or Field(lattice, 3, 3)
        self.plaquettes = plaquette_space(lattice)

    def cool(self, source: Field, steps: list[float]) -> list[Sweep]:
        """Make `goal` a cooled copy of `source`."""
        if not steps:
            return [copy_links(source, self.goal, self.E)]
        first = flow_into(source, self.goal, self.E, steps[0])
        return [first, *(flow(self.goal, self.E, step) for step in steps[1:])]

    def take(self, links: Field) -> Sweep:
        """Copy `goal` to `links`."""
        return copy_links(self.goal, links, self.E)

    def follow(self, links: Field) -> list[Sweep]:
        """As `travel`, but `goal` serves as the way, and is lost."""
        charge = improved_sweeps(self.goal, self.E, self.scratch, 0.5, self.plaquettes)
        onward = drift(self.goal, self.E, None, None, 1 - 2 * GAUSS_POINT)
        return [
            set_out(links, self.goal, self.E, GAUSS_POINT),
            *charge,
            onward,
            *charge,
            clear(self.E),
        ]

    def travel(self, links: Field) -> list[Sweep]:
        """Move `links` to `goal` along the geodesic. The two sums add up to ΔN_CS (Gauss rule)."""
        sweeps = [velocity(links, self.goal, self.E)]
        for distance in (GAUSS_POINT, 1 - 2 * GAUSS_POINT):
            sweeps.append(drift(links, self.E, None, None, distance))
            sweeps += improved_sweeps(links, self.E, self.scratch, 0.5, self.plaquettes)
        return [*sweeps, self.take(links)]
