"""Whether each trip stayed in the phases that its route meant."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from simcore.measurements.transition.route import Route
from simcore.theory.condensate import (
    condensate,
    condensate_slope,
    dividing_condensate,
    expected_jump,
)
from simcore.theory.three_d import BROKEN, SYMMETRIC, end_point

DIVIDE_SHARE = 0.35  # of the way from the symmetric phase to the broken
LEAST_JUMP_SHARE = 0.6  # of the expected one, for two levels to be taken for the two phases


@dataclass(frozen=True)
class Phases:
    """`powers` holds Σ|φ|⁴ and Σ|φ|² by trip and update."""

    route: Route
    powers: NDArray

    def _by_block(self, values: NDArray) -> NDArray:
        return values.reshape(*values.shape[:-1], -1, self.route.block).mean(axis=-1)

    def _blocks(self, part: str) -> slice:
        updates = self.route.parts[part]
        return slice(updates.start // self.route.block, updates.stop // self.route.block)

    @cached_property
    def couplings(self) -> NDArray:
        """x and y, in a row for each block."""
        return self._by_block(self.route.couplings.T).T

    @cached_property
    def condensates(self) -> NDArray:
        """By trip and block."""
        circuit = self.route.circuit
        lattices = [circuit.lattice_at(x) for x, _ in self.couplings]
        slopes = np.array([condensate_slope(*lattice) for lattice in lattices])
        offsets = np.array([condensate(0, *lattice) for lattice in lattices])
        return slopes * self._by_block(self.powers[..., 1]) / circuit.N**3 + offsets

    @cached_property
    def divide(self) -> float:
        """The condensate between the phases: from the trips' own levels, if they show two."""
        x, z = self.route.circuit.x, self.route.circuit.z
        low, high = (np.median(self.condensates[:, self._blocks(p)]) for p in (SYMMETRIC, BROKEN))
        if high - low < LEAST_JUMP_SHARE * expected_jump(x, z):
            return dividing_condensate(x, z)
        return float(low + DIVIDE_SHARE * (high - low))

    @cached_property
    def watched(self) -> dict[str, NDArray]:
        """Whether a block must be in that phase: as far as halfway to the end point."""
        circuit = self.route.circuit
        x, index = self.couplings[:, 0], np.arange(len(self.couplings))
        near = (x < (circuit.x + end_point(circuit.z)) / 2) & (
            index >= self._blocks("lead_in").stop
        )
        out, back = self._blocks("out"), self._blocks("back")
        turn = int(np.argmax(x[out]))
        beyond = (index >= out.start + turn) & (index < back.stop - turn)
        return {SYMMETRIC: near & ~beyond, BROKEN: near & beyond}

    @cached_property
    def divides(self) -> NDArray:
        """By block. On the broken side it falls with the jump, as x rises."""
        circuit = self.route.circuit
        levels = np.array([dividing_condensate(x, circuit.z) for x in self.couplings[:, 0]])
        scaled = self.divide * levels / dividing_condensate(circuit.x, circuit.z)
        return np.where(self.watched[BROKEN], scaled, self.divide)

    def left(self, phase: str) -> NDArray:
        """By trip: whether it was ever on the wrong side."""
        broken = self.condensates > self.divides
        wrong = ~broken if phase == BROKEN else broken
        return (wrong & self.watched[phase]).any(axis=1)

    @property
    def kept(self) -> NDArray:
        return ~(self.left(SYMMETRIC) | self.left(BROKEN))
