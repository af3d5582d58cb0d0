"""The couplings of a round trip, update by update. No result depends on where the route runs.

    lead-in, rest │ away │ across │ home │ rest │ home │ across │ away
       symmetric  ──────────────────────▶ broken ──────────────────────▶ symmetric

`away` leaves the transition on its symmetric side, `across` passes the crossover beyond the end
point, and `home` follows the transition on its broken side. The noise grows with the change of the
condensate on the way, so the route keeps close to the transition.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from simcore.measurements.transition.settings import Circuit
from simcore.theory.three_d import stretch

CROSSING_X, ABOVE, BELOW = 0.17, 0.02, 0.033  # the last two in y, from the crossover
HOME_EASING = 1.3  # slows down towards the transition, where the condensate grows fastest
LEAD_IN_HEIGHT = 0.2  # in y
# Lengths are in blocks of updates.
LEAD_IN, REST, SETTLING = 6, 12, 2  # a rest begins with the settling
AWAY, ACROSS, HOME = 5, 18, 17
WAY = AWAY + ACROSS + HOME
BLOCKS = LEAD_IN + 2 * (REST + WAY)
UPDATES_PER_BETA = 2.5  # of a block


def block_updates(beta: float, slowness: float = 1.0) -> int:
    return max(1, round(UPDATES_PER_BETA * max(beta, 6) * slowness))


def potential_weights(circuit: Circuit, x: float, y: float) -> NDArray:
    """θ, for which the Higgs potential's weight is exp(−θ·(Σ|φ|⁴, Σ|φ|²))."""
    return np.array(circuit.model(x, y).weights[1:])


@dataclass(frozen=True)
class Route:
    circuit: Circuit

    @property
    def block(self) -> int:
        return block_updates(self.circuit.beta, self.circuit.slowness)

    @cached_property
    def parts(self) -> dict[str, slice]:
        """The updates of each."""
        lengths = {"lead_in": LEAD_IN, "symmetric": REST, "out": WAY, "broken": REST, "back": WAY}
        parts, start = {}, 0
        for name, blocks in lengths.items():
            parts[name] = slice(start, start + blocks * self.block)
            start = parts[name].stop
        return parts

    def settled(self, phase: str) -> slice:
        """The updates in which that phase is measured."""
        return slice(self.parts[phase].start + SETTLING * self.block, self.parts[phase].stop)

    def _shares(self, blocks: int) -> NDArray:
        """From 0 to 1, at the middle of each update."""
        updates = blocks * self.block
        return (np.arange(updates) + 0.5) / updates

    def _way_out(self) -> NDArray:
        circuit = self.circuit
        line, crossing = circuit.expected_y_c, CROSSING_X * stretch(circuit.z)
        symmetric = np.array([circuit.x, circuit.y + circuit.gap])
        above = np.array([crossing, line(crossing) + ABOVE])
        away = symmetric + np.outer(self._shares(AWAY), above - symmetric)
        across = above - np.outer(self._shares(ACROSS), [0, ABOVE + BELOW])
        share = 1 - (1 - self._shares(HOME)) ** HOME_EASING
        x = crossing * (circuit.x / crossing) ** share
        end_offset = circuit.y - circuit.gap - line(circuit.x)
        y = [line(each) for each in x] + share * end_offset - BELOW * (1 - share)
        return np.concatenate([away, across, np.column_stack([x, y])])

    @cached_property
    def couplings(self) -> NDArray:
        """x and y, in a row for each update."""
        circuit, out = self.circuit, self._way_out()
        symmetric = np.array([circuit.x, circuit.y + circuit.gap])
        broken = np.array([circuit.x, circuit.y - circuit.gap])
        # The last third of the lead-in is at rest.
        heights = LEAD_IN_HEIGHT * np.maximum(1 - 1.5 * self._shares(LEAD_IN), 0) ** 2
        rest = (REST * self.block, 1)
        lead_in = symmetric + np.outer(heights, [0, 1])
        return np.concatenate(
            [lead_in, np.tile(symmetric, rest), out, np.tile(broken, rest), out[::-1]]
        )

    @cached_property
    def steps(self) -> NDArray:
        """The change of θ that each update of the way out stands for. They add up to the whole."""
        out = self.parts["out"]
        with_ends = self.couplings[out.start - 1 : out.stop + 1]
        theta = np.array([potential_weights(self.circuit, x, y) for x, y in with_ends])
        edges = (theta[1:] + theta[:-1]) / 2
        edges[0], edges[-1] = theta[0], theta[-1]
        return np.diff(edges, axis=0)
