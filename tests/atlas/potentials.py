"""Tables of T and v from potentials whose transitions are known exactly."""

from typing import NamedTuple

import numpy as np
import pandas as pd

VACUUM = 246.22


class Quartic(NamedTuple):
    """V = D (T² − T0²) φ² − E T φ³ + λφ⁴/4, with λ = 1 and its minimum at 246 GeV for T = 0."""

    T_c: float
    strength: float  # v_c/T_c = 2E

    @property
    def D(self):
        return VACUUM**2 / (2 * self.T_c**2) + self.strength**2 / 4

    def mass(self, T):
        return self.D * T**2 - VACUUM**2 / 2

    def broken(self, T):
        """NaN where that minimum has ended."""
        cubic = 0.75 * self.strength * T
        with np.errstate(invalid="ignore"):
            return cubic + np.sqrt(cubic**2 - 2 * self.mass(T))

    def V(self, T, v):
        return self.mass(T) * v**2 - self.strength / 2 * T * v**3 + v**4 / 4 - 90 * T**4

    def v(self, T):
        return np.where(self.T_c >= T, self.broken(T), 0)

    def table(self, T):
        T = np.asarray(T, float)
        return pd.DataFrame({"T": T, "v": self.v(T)})


class Sextic(Quartic):
    """V = m²(T) φ² − λφ⁴ + φ⁶, with a barrier at tree level."""

    def v(self, T):
        critical = (self.strength * self.T_c) ** 2
        vacuum = 4 * critical * VACUUM**2 - 3 * VACUUM**4
        mass = vacuum + (critical**2 - vacuum) * np.minimum(T / self.T_c, 1) ** 2
        squared = (2 * critical + np.sqrt(4 * critical**2 - 3 * mass)) / 3
        return np.where(self.T_c >= T, np.sqrt(squared), 0)


def rows_about(potential, spacing, rng):
    """From 45 GeV below T_c to 20 above, at any offset."""
    start = potential.T_c - 45 - spacing * rng.random()
    return potential.table(np.arange(start, potential.T_c + 20, spacing))


def finely(potential):
    """With a row on either side of T_c, 10⁻⁵ GeV apart."""
    below = potential.T_c - np.append(np.geomspace(50, 1e-3, 300), 0)
    return potential.table([*below, potential.T_c + 1e-5, potential.T_c + 20])


NOISES = {
    "none": lambda v, rng: v,
    "absolute": lambda v, rng: v + rng.normal(0, 10 ** rng.uniform(-2, 0), v.size),
    "relative": lambda v, rng: v * rng.normal(1, 10 ** rng.uniform(-4, -2), v.size),
    "rounded": lambda v, rng: np.round(v),
}
