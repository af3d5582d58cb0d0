"""n, the Chern-Simons number of the cooled links above their own vacuum, made cheap.

n is near 0 in a vacuum and jumps from about +½ to −½ across the barrier. The rate does not depend
on its definition, as long as it is one fixed function of the links. So, unlike calibration, it
blocks early, flows in long steps, and stops before the vacuum is exact.
"""

from collections.abc import Iterator
from math import ceil, copysign, cos, pi

import numpy as np
from numpy.typing import NDArray

from simcore.dynamics.hamiltonian import magnetic_energy
from simcore.lattice.field import Field
from simcore.lattice.kernel import Program, formula
from simcore.lattice.site import PLANES, Numbers, Quaternions, Site
from simcore.observables.cooling import Cooler, double_links, flow_steps, roughness
from simcore.observables.vacuum import SMALLEST_BLOCKED

# Euler steps whose zeros are spread over 2 < k² < 12, the modes that blocking would alias.
SMOOTHING = [1 / (7 + 5 * cos(pi * (i + 0.5) / 4)) for i in range(4)]
# A cycle of Euler steps that is stable as a whole, and twice as long as any of equal steps.
CYCLE = [1 / 7 / (2 * cos(pi * (2 * i + 1) / 18) ** 2) for i in (0, 2, 1, 3)]
LEG_CYCLES = (1, 2, 2, 4)  # between geodesic legs; the last one repeats
SHALLOWEST = sum(SMOOTHING)
LONGEST_STEP = 1 / 7
VACUUM_ENERGY_TIMES_N = 1.5  # a twelfth of the least barrier's; about 0.01 of n is left
# Once a sphaleron has decayed, the n that is still to come goes with the energy times N. These are
# its usual size, and bounds on it along and against the sign of n so far.
DECAYED_ENERGY_TIMES_N = 14
USUAL_REST, MOST_REST, MOST_REVERSAL = 0.009, 0.02, 0.008
# A large lattice is blocked once more, when its peak energy density is so low that n cannot tell.
SMALLEST_BLOCKED_AGAIN, SMOOTH_DENSITY = 16, 0.012


def _steps(depth: float) -> list[float]:
    number = ceil(depth / LONGEST_STEP)
    return [depth / number for _ in range(number)]


def _block(doubled: Field, links: Field) -> None:
    if doubled.lattice.split == links.lattice.split:
        links.packed[...] = doubled.packed[::2, ::2, ::2]
    else:
        links.set(doubled.get(every=2))


class Legs:
    """The way of cooled links to their vacuum on one lattice: some flow, then the charge on the
    geodesic to where it led, and so on."""

    def __init__(self, cooler: Cooler) -> None:
        self.cooler, lattice = cooler, cooler.lattice
        links = self.links = Field(lattice, 3, 4)
        self.programs = {
            cycles: Program(
                [*cooler.cool(links, CYCLE * cycles), *cooler.travel(links), roughness(links)]
            )
            for cycles in set(LEG_CYCLES)
        }
        self.coarser = None
        if lattice.N % 2 == 0 and lattice.N >= SMALLEST_BLOCKED_AGAIN:
            self.coarser = Legs(Cooler(lattice.halved()))

    def __iter__(self) -> Iterator[tuple[float, float]]:
        """For each leg its charge, and the energy times N that is left."""
        N = self.links.lattice.N
        for leg in range(N * N):
            program = self.programs[LEG_CYCLES[min(leg, len(LEG_CYCLES) - 1)]]
            first, second, energy, fourth_powers = program.run()[0].tolist()
            yield first + second, energy * N
            if self.coarser and fourth_powers < SMOOTH_DENSITY**4:
                double_links(self.links, self.cooler.goal).run()
                _block(self.cooler.goal, self.coarser.links)
                yield from self.coarser
                return


class Height:
    """n of the links `U`, which it never writes to, after cooling them to `depth`.

    Where N allows it, all but the first smoothing happens on a lattice of half the size.
    """

    def __init__(self, U: Field, depth: float) -> None:
        blocked = U.lattice.N % 2 == 0 and U.lattice.N // 2 >= SMALLEST_BLOCKED
        fine, rest = Cooler(U.lattice), max(depth - SHALLOWEST, 0)
        self.cooler, self.doubled = fine, None
        if blocked:
            self.cooler, self.doubled = Cooler(U.lattice.halved()), Field(U.lattice, 3, 4)
            self.smooth = Program([*fine.cool(U, SMOOTHING), double_links(fine.goal, self.doubled)])
        self.legs = Legs(self.cooler)
        links = self.links = self.legs.links
        source, steps = (links, _steps(rest / 4)) if blocked else (U, SMOOTHING + _steps(rest))
        self.cool = Program([*self.cooler.cool(source, steps), self.cooler.take(links)])

    def __call__(self, top: float | None = None, precise_on_top: bool = True) -> float:
        """With `top`, it ends with a rough n as soon as |n| is sure to lie below that, or, unless
        `precise_on_top`, above it."""
        if self.doubled:
            self.smooth.run()
            _block(self.doubled, self.links)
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
    first, *rest = (magnetic_energy(U, x, m, n) for m, n, _ in PLANES)
    out[x] = sum(rest, first)


def energy_slice(U: Field, depth: float) -> NDArray:
    """The magnetic energy density of the cooled links in the plane of its peak, centred on it."""
    cooler, out, N = Cooler(U.lattice), Field(U.lattice, 1), U.lattice.N
    Program([*cooler.cool(U, flow_steps(depth)), _density(cooler.goal, out)]).run()
    density = out.get()[..., 0]
    peak = np.array(np.unravel_index(density.argmax(), density.shape))
    return np.roll(density, tuple(N // 2 - peak), axis=(0, 1, 2))[:, :, N // 2]
