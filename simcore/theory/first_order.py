"""The broken phase near a first-order transition, roughly: to plan runs by. No result rests on it.

    V/g₃⁶ = m u²/2 − k u³/3 + x u⁴/4        with u = v/g₃, and so a condensate of u²/2

k and m are those that give the jump at y_c, and m falls as y does.
"""

from math import ceil, sqrt
from typing import NamedTuple

BARRIER_PER_V, BARRIER_OFFSET = 20, 15  # −ln P(top) against v, with a margin
HOLDING_SIZE, AMPLE_SIZE = 21, 24  # g₃²L v at which a sphaleron just holds, and holds at y_c
SOUND_SHARE = 0.8  # of the condensate, that a sphaleron leaves to a box which is large for it
DEEP_STEEPNESS = 230  # d ln P(top)/dy well below y_c: the condensate that it takes, times g₃⁶V
Y_ERROR_PER_TARGET = 0.001  # the error of y_c that goes with an error of 1 in ln Γ
N_STEP = 8  # so that the blocked lattice fills the vector lanes too


class BrokenPhase(NamedTuple):
    x: float
    jump: float  # of the condensate at y_c
    depth: float  # y_c − y

    @property
    def v(self) -> float:
        cubic = 1.5 * self.x * sqrt(2 * self.jump)
        mass = self.x * self.jump - self.depth
        return (cubic + sqrt(max(cubic**2 - 4 * self.x * mass, 0))) / (2 * self.x)

    def holds_a_sphaleron(self, side: float) -> bool:
        """In a box of g₃²L = `side`: if melting the box costs more than the sphaleron does, or
        if the box is so large that the sphaleron's core stays a small bubble in it."""
        melting = side**3 * self.depth * (self.jump + self.v**2 / 2) / 2
        return melting > BARRIER_PER_V * self.v - BARRIER_OFFSET or side * self.v > HOLDING_SIZE

    def is_ample(self, side: float) -> bool:
        """Whether a sphaleron takes only a small part of that box."""
        taken = DEEP_STEEPNESS / side**3
        return self.holds_a_sphaleron(side) and taken < (1 - SOUND_SHARE) * self.v**2 / 2


def needed_N(beta: float, jump: float) -> int:
    """For a sphaleron to hold at y_c."""
    return N_STEP * ceil(AMPLE_SIZE / sqrt(2 * jump) * beta / 4 / N_STEP)
