"""The temperature through a first-order transition: supercooling, reheating, and a wait at T_c.

With the depth δ = y_c − y, its slope s = −dδ/d ln T and the difference J of the two phases'
condensates, the symmetric phase has more free energy and more energy than the broken one:

    Δf/T⁴ = (g₃²/T)³ ∫ J dδ        Δe/T⁴ = (g₃²/T)³ J s − 3Δf/T⁴

The bubbles fill space within a small part of a Hubble time, so they conserve the energy:

    ρ(T_n) = ρ(T_reheat) − Δe(T_reheat)        ρ = π² g* T⁴/30

If that would end above T_c, the phases coexist at T_c until the expansion has removed the surplus.
The entropy in a comoving volume is conserved meanwhile, which gives the time HΔt.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.interpolation import Place, at_node, last_rise, locate
from simcore.freeze_out.bubbles import Wall
from simcore.freeze_out.curves import RateCurves
from simcore.theory.washout import USUAL_DY_DLNT

LEAST_RISE = 0.05  # of s, where a theory only grazes the critical line
LEAST_JUMP = 1e-3  # of the condensate
LARGEST_RELEASE = 0.9  # of Δe/ρ
FURTHEST_BELOW = 0.1  # in ln T: so far below its coldest temperature a theory is continued


class ThermalMass(NamedTuple):
    """Arrays by theory and temperature."""

    depth: NDArray  # δ
    rise: NDArray  # s


def usual_thermal_mass(T: NDArray, T_c: NDArray) -> ThermalMass:
    """With the Standard Model's coefficient of T² in the mass, y is a straight line in 1/T²."""
    rise = USUAL_DY_DLNT * (T_c / T) ** 2
    return ThermalMass((rise - USUAL_DY_DLNT) / 2, rise)


class Reheating(NamedTuple):
    T: NDArray
    wait: NDArray  # HΔt at T_c


@dataclass(frozen=True)
class FirstOrder:
    """The transitions of many theories. Their methods take a value for each theory, and perhaps
    more axes before that."""

    curves: RateCurves
    T_c: NDArray  # NaN if it lies above the curve
    mass: ThermalMass
    g_star: float
    reheats_fully: NDArray | bool = False  # whether T_reheat is assumed to be T_c

    @property
    def T(self) -> NDArray:
        return self.curves.track.T

    @cached_property
    def T_top(self) -> NDArray:
        """The hottest that is known of the broken phase."""
        return np.fmin(self.T_c, self.T[:, -1])

    @cached_property
    def top(self) -> Place:
        return locate(self.T, self.T_top)

    @cached_property
    def _broken(self) -> NDArray:
        return self.T_top[:, None] >= self.T

    @cached_property
    def _jumps(self) -> NDArray:
        """J. The hotter phase keeps the condensate that it has at T_c."""
        condensate = self.curves.condensate.value
        hot = condensate[at_node(self.T, np.argmin(self._broken, axis=-1))]
        return np.maximum(condensate - np.where(self._broken[:, -1], 0, hot)[:, None], LEAST_JUMP)

    @cached_property
    def jump(self) -> NDArray:
        return self._jumps[self.top.high]

    @cached_property
    def rise(self) -> NDArray:
        """s at T_c."""
        return np.maximum(self.top.of(self.mass.rise), LEAST_RISE)

    @property
    def radiation(self) -> float:
        """ρ/T⁴."""
        return pi**2 * self.g_star / 30

    @cached_property
    def _unit(self) -> NDArray:
        coupling = self.curves.track.g3sq_over_T
        return coupling * coupling * coupling

    @cached_property
    def _heat(self) -> NDArray:
        """(g₃²/T)³ J s, which is (Δe + 3Δf)/T⁴."""
        return self._unit * self._jumps * np.maximum(self.mass.rise, 0)

    @property
    def latent_heat(self) -> NDArray:
        """L/T⁴ at T_c."""
        return np.where(np.isnan(self.T_c), np.nan, self._heat[self.top.high])

    def alpha(self, T: NDArray) -> NDArray:
        """The strength, from the trace anomaly: (Δe + 3Δf)/4ρ."""
        return locate(self.T, T).of(self._heat) / (4 * self.radiation)

    def depth_at(self, T: NDArray) -> NDArray:
        return locate(self.T, T).of(self.mass.depth)

    def with_mass_times(self, factor: float) -> "FirstOrder":
        """Its reheating is that which the mass gives, and is not assumed."""
        mass = ThermalMass(*(factor * each for each in self.mass))
        return replace(self, mass=mass, reheats_fully=False)

    def nucleation_depth(self, wall: Wall) -> NDArray:
        track = self.curves.track
        hubble = self.top.of(track.H_over_T) / self.top.of(track.g3sq_over_T)
        return wall.nucleation_depth(hubble * self.rise)

    def temperature_at(self, depth: NDArray) -> NDArray:
        """Where the supercooled plasma first has this depth. NaN if it never does."""
        lacking = depth[..., None] - np.where(self._broken, self.mass.depth, 0)
        inside = last_rise(self.T, lacking).of(self.T)
        coldest, below = self.T[:, 0], lacking[..., 0] / np.maximum(self.mass.rise[:, 0], 1e-9)
        continued = (below > 0) & (below < FURTHEST_BELOW) & (coldest < self.T_top)
        beyond = coldest * np.exp(-np.where(continued, below, np.nan))
        return np.where(np.isnan(inside), beyond, inside)

    @cached_property
    def _released(self) -> NDArray:
        """Δe/ρ. The integral in Δf is a trapezoid."""
        free = self._unit * self.mass.depth * (self._jumps + self.jump[:, None]) / 2
        return np.clip((self._heat - 3 * free) / self.radiation, 0, LARGEST_RELEASE) * self._broken

    @property
    def exhausts_the_plasma(self) -> NDArray:
        return self._released[self.top.high] >= LARGEST_RELEASE

    @cached_property
    def _T_before(self) -> NDArray:
        """The T_n from which the plasma would reheat to each temperature."""
        before = self.T * np.sqrt(np.sqrt(1 - self._released))
        return np.fmin.accumulate(before[:, ::-1], axis=-1)[:, ::-1]

    def reheating(self, T_n: NDArray) -> Reheating:
        released = self._released[self.top.high]
        surplus = np.fmax(released - 1 + (T_n / self.T_c) ** 4, 0)
        T = locate(self._T_before, T_n).of(self.T)
        T = np.where((surplus > 0) | (self.T_c < T) | self.reheats_fully, self.T_c, T)
        return Reheating(T, np.log1p(surplus / (4 / 3 - released)) / 3 + 0 * T)
