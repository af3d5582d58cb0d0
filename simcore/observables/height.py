"""n, the Chern-Simons number of the cooled links above their own vacuum, made cheap.

n is near 0 in a vacuum and jumps from about +½ to −½ across the barrier. The rate does not depend
on its definition, as long as it is one fixed function of the links. So, unlike calibration, it
blocks early, rolls down with momentum, and stops before the vacuum is exact.
"""

from collections.abc import Iterator, Sequence
from math import ceil, copysign, cos, pi

import numpy as np
from numpy.typing import NDArray

from simcore.dynamics.action import magnetic_energy
from simcore.lattice.field import Field
from simcore.lattice.kernel import Program, Sweep, formula
from simcore.lattice.site import Numbers, Quaternions, Site
from simcore.observables.cooling import (
    Cooler,
    copy_links,
    double_links,
    flow_steps,
    roll,
    roughness,
)
from simcore.observables.vacuum import SMALLEST_BLOCKED

# Euler steps whose zeros are spread over 2 < k² < 12, the modes that blocking would alias.
SMOOTHING = [1 / (7 + 5 * cos(pi * (i + 0.5) / 4)) for i in range(4)]
SHALLOWEST = sum(SMOOTHING)
LONGEST_STEP = 1 / 7
# The way down to the vacuum. A step above (1 + KEPT)/6 would be unstable.
ROLL_STEP, KEPT, STEPS_PER_LOOK = 0.26, 0.75, 5
# The energy times N at which a leg ends; the least barrier has 18. About 0.01 of n is left.
DECAYED_ENERGY_TIMES_N, VACUUM_ENERGY_TIMES_N = 8.0, 1.2
LARGEST_FALL = 0.15  # of the peak energy density, in a leg: the charge of rough links is less exact
# Once a sphaleron has decayed, the n that is still to come goes with the energy times N. These are
# its usual size, and bounds on it along and against the sign of n so far.
USUAL_REST, MOST_REST, MOST_REVERSAL = 0.009, 0.02, 0.008
# A large lattice is blocked once more, when its peak energy density is so low that n cannot tell.
SMALLEST_BLOCKED_AGAIN, SMOOTH_DENSITY = 16, 0.012


def _steps(depth: float) -> list[float]:
    number = ceil(depth / LONGEST_STEP)
    return [depth / number for _ in range(number)]


@formula(masked=True)
def _double_at(x: Site, corners: Numbers, U: Quaternions, doubled: Quaternions) -> None:
    double_links.body(x, U, doubled)


class Blocker:
    """Makes the links of a lattice of half the size from those of `U`, after the `sweeps`."""

    def __init__(self, U: Field, links: Field, sweeps: Sequence[Sweep] = ()) -> None:
        self.links, self.doubled = links, Field(U.lattice, 3, 4)
        corners = Field(U.lattice, 1)
        corners.set((np.indices((U.lattice.N,) * 3) % 2 == 0).all(axis=0)[..., None])
        self.program = Program([*sweeps, _double_at(corners, U, self.doubled)])

    def run(self) -> None:
        self.program.run()
        if self.doubled.lattice.split == self.links.lattice.split:
            self.links.packed[...] = self.doubled.packed[::2, ::2, ::2]
        else:
            self.links.set(self.doubled.get(every=2))


def _energy_and_peak(program: Program) -> tuple[float, float]:
    """After a program that ends with `roughness`. The peak is a bound on the energy density."""
    energy, fourth_powers = program.run()[0].tolist()
    return energy, fourth_powers**0.25


class Legs:
    """The way of cooled links to their vacuum on one lattice. They roll down, and the charge is
    taken on the geodesic to where they got: that of a closed path is zero."""

    def __init__(self, cooler: Cooler) -> None:
        self.cooler, lattice, goal = cooler, cooler.lattice, cooler.goal
        self.links, momentum = Field(lattice, 3, 4), Field(lattice, 3, 3)
        self.start = Program([copy_links(self.links, goal, momentum), roughness(goal)])
        steps = [roll(goal, momentum, ROLL_STEP, KEPT)] * STEPS_PER_LOOK
        self.roll = Program([*steps, roughness(goal)])
        self.travel = Program(cooler.travel(self.links))
        self.coarser = None
        if lattice.N % 2 == 0 and lattice.N >= SMALLEST_BLOCKED_AGAIN:
            self.coarser = Legs(Cooler(lattice.halved()))
            self.blocker = Blocker(self.links, self.coarser.links)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        """For each leg its charge, and the energy times N that is left."""
        N, end = self.links.lattice.N, DECAYED_ENERGY_TIMES_N
        _, first_peak = _energy_and_peak(self.start)
        for looks_left in reversed(range(N * N)):
            energy, peak = _energy_and_peak(self.roll)
            smooth = self.coarser and peak < SMOOTH_DENSITY
            goes_on = energy * N > end and first_peak - peak < LARGEST_FALL and looks_left
            if smooth or not goes_on:
                yield sum(self.travel.run()[0].tolist()), energy * N
                first_peak = peak
                if energy * N <= end:
                    end = VACUUM_ENERGY_TIMES_N
            if self.coarser and smooth:
                self.blocker.run()
                yield from self.coarser
                return


class Height:
    """n of the links `U`, which it never writes to, after cooling them to `depth`.

    Where N allows it, all but the first smoothing happens on a lattice of half the size.
    """

    def __init__(self, U: Field, depth: float) -> None:
        blocked = U.lattice.N % 2 == 0 and U.lattice.N // 2 >= SMALLEST_BLOCKED
        fine, rest = Cooler(U.lattice), max(depth - SHALLOWEST, 0)
        self.cooler = Cooler(U.lattice.halved()) if blocked else fine
        self.legs = Legs(self.cooler)
        links = self.links = self.legs.links
        self.blocker = Blocker(fine.goal, links, fine.cool(U, SMOOTHING)) if blocked else None
        source, steps = (links, _steps(rest / 4)) if blocked else (U, SMOOTHING + _steps(rest))
        self.cool = Program([*self.cooler.cool(source, steps), self.cooler.take(links)])

    def __call__(self, top: float | None = None, precise_on_top: bool = True) -> float:
        """With `top`, it ends with a rough n as soon as |n| is sure to lie below that, or, unless
        `precise_on_top`, above it."""
        if self.blocker:
            self.blocker.run()
        self.cool.run()
        n = 0.0
        for charge, energy in self.legs:
            n -= charge
            if not energy > VACUUM_ENERGY_TIMES_N:
                break
            if top and energy < DECAYED_ENERGY_TIMES_N:
                below = abs(n) + MOST_REST * energy < top
                above = abs(n) - MOST_REVERSAL * energy > top
                if below or (above and not precise_on_top):
                    return n + copysign(USUAL_REST * energy, n)
        return n


@formula()
def _density(x: Site, U: Quaternions, out: Numbers) -> None:
    out[x] = magnetic_energy(x, U)


def energy_slice(U: Field, depth: float) -> NDArray:
    """The magnetic energy density of the cooled links in the plane of its peak, centred on it."""
    cooler, out, N = Cooler(U.lattice), Field(U.lattice, 1), U.lattice.N
    Program([*cooler.cool(U, flow_steps(depth)), _density(cooler.goal, out)]).run()
    density = out.get()[..., 0]
    peak = np.array(np.unravel_index(density.argmax(), density.shape))
    return np.roll(density, tuple(N // 2 - peak), axis=(0, 1, 2))[:, :, N // 2]
