"""The Chern-Simons number of smooth links above the vacuum that gradient flow takes them to.

A vacuum has integer N_CS, so this fixes N_CS up to an integer. Once the links are smooth the flow
continues on a lattice of half the size, where it is 32 times cheaper.
"""

from functools import cached_property

from simcore.lattice.field import Field
from simcore.lattice.kernel import Program
from simcore.observables.cooling import FLOW_STEP, Cooler, cooling_steps, double_links, roughness

# Links with magnetic energy H have |N_CS| below about HN/124 (a helical wave) or
# (8HN/3)^¾/8π² (constant fields) from their vacuum's: at most 0.003 here.
VACUUM_ENERGY_TIMES_N = 0.05
SMOOTH_DENSITY = 0.03  # the peak energy density at which blocking loses no lump
SMALLEST_BLOCKED = 6
LEG_STEPS = (8, 8, 16, 16, 32)  # the flow between geodesic legs, in FLOW_STEP; the last repeats


class Descent:
    """Flows `links` to a vacuum. It overwrites them, and the work space of `cooler`."""

    def __init__(self, cooler: Cooler) -> None:
        self.cooler, self.N = cooler, cooler.lattice.N
        self.links = Field(cooler.lattice, 3, 4)
        self.legs = {
            steps: Program(
                [
                    *cooler.cool(self.links, cooling_steps(FLOW_STEP * steps)),
                    *cooler.follow(self.links),
                    roughness(self.links),
                ]
            )
            for steps in set(LEG_STEPS)
        }
        self.can_block = self.N % 2 == 0 and self.N // 2 >= SMALLEST_BLOCKED

    @cached_property
    def coarse(self) -> "Descent":
        return Descent(Cooler(self.cooler.lattice.halved()))

    def run(self) -> float:
        """ΔN_CS from `links` to the vacuum.

        Links that sit on a saddle point may not get there in the flow time allowed, 8N². The
        residue of the calibration then shows it.
        """
        change = 0.0
        for leg in range(2 * self.N**2):
            steps = LEG_STEPS[min(leg, len(LEG_STEPS) - 1)]
            first, second, energy, fourth_powers = self.legs[steps].run()[0]
            change += first + second
            if not energy * self.N > VACUUM_ENERGY_TIMES_N:
                break
            if self.can_block and fourth_powers < SMOOTH_DENSITY**4:
                double_links(self.links, self.cooler.goal).run()
                self.coarse.links.set(self.cooler.goal.get(every=2))
                return change + self.coarse.run()
        return change
