"""Which phases a point can be in, as far as that is known before any chain has run."""

from dataclasses import dataclass

from simcore.theory.condensate import expected_y_c
from simcore.theory.three_d import BROKEN, SYMMETRIC, critical_y, end_point

# All in y.
DOUBT = 0.003  # by how much `expected_y_c` may miss
SUPERCOOLING = 0.01  # below y_c, or below 0 if that is lower, the symmetric phase lasts so far
SUPERHEATING_SHARE = 1 / 8  # of the one-loop y_c: above y_c the broken phase lasts so far
CROSSOVER_WIDTH, CROSSOVER_WIDTH_PER_X = 0.01, 0.15


@dataclass(frozen=True)
class PhasePoint:
    """A point of the phase diagram, on a lattice."""

    x: float
    y: float
    beta: float
    improved: bool = True
    z: float = 0.0

    @property
    def first_order(self) -> bool:
        return self.x < end_point(self.z)

    @property
    def y_c(self) -> float:
        """Expected: of the transition, or of the middle of the crossover."""
        return expected_y_c(self.x, self.beta, self.improved, self.z)

    @property
    def stable(self) -> str:
        return BROKEN if self.y < self.y_c else SYMMETRIC

    @property
    def in_doubt(self) -> bool:
        """Whether the stable phase may be the other one."""
        return self.first_order and abs(self.y - self.y_c) < DOUBT

    def end_of(self, phase: str) -> float:
        """The y beyond which it is no longer even metastable, or the crossover is over."""
        if not self.first_order:
            width = CROSSOVER_WIDTH + CROSSOVER_WIDTH_PER_X * self.x
            return self.y_c + width if phase == BROKEN else self.y_c - width
        if phase == BROKEN:
            return self.y_c + SUPERHEATING_SHARE * critical_y(self.x, self.z)
        return min(self.y_c, 0) - SUPERCOOLING

    @property
    def two_phases(self) -> bool:
        return self.first_order and self.end_of(SYMMETRIC) < self.y < self.end_of(BROKEN)

    def lacks(self, phase: str) -> bool:
        """Beyond all doubt."""
        beyond = self.y - self.end_of(phase) if phase == BROKEN else self.end_of(phase) - self.y
        return beyond > 2 * DOUBT
