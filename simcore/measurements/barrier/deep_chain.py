"""The free chain far inside the broken phase, where every mode is heavy.

Σ|φ|² is then quickest to average by sweeps of φ alone, and by fresh noise in the links.
"""

import numpy as np

from simcore.measurements.barrier.free_chain import DEEP_SCALAR_SWEEPS, FreeChain, relaxes_quickly
from simcore.measurements.barrier.path import depth_in_phase
from simcore.measurements.barrier.settings import Rung

HEAVY_DEPTH = 10  # in the phase
STRIDE = (-0.1, 0)
MOVES = 2  # in an update, which then costs about as much as any other


def is_heavy(rung: Rung) -> bool:
    return relaxes_quickly(rung) and depth_in_phase(rung, rung.model) >= HEAVY_DEPTH


class DeepChain(FreeChain):
    """Its burn-in has the long moves of any free chain."""

    def update(self, rng: np.random.Generator) -> bool:
        sums = []
        for _ in range(MOVES):
            sums.append(self.sweeper.stir(rng, DEEP_SCALAR_SWEEPS))
            self.sweeper.move(STRIDE)
        self.sums = np.concatenate(sums)
        return True
