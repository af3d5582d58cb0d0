"""The wall between the phases, the critical bubble, and the supercooling.

Units are g₃² = 1. With the condensate c = φ²/2, its jump J at y_c, and the depth δ = y_c − y,

    V = −δ c + A c (1 − √(c/J))²        A = −2J/(dc/dy), in the broken phase at y_c

The kinetic term has the one-loop factor Z(φ) = 1 − 11/16πφ, cut at 0. The critical bubble's action
is Ekstedt's fit for a quartic potential (arXiv:2104.11804, read second-hand), with a = 1 − δ/A:

    S = Z̄^(3/2) (J/2√A) a^(3/2) [7.24 + 5.68a + 10.4/(1 − a) + 1.25/(1 − a)²]

A term c₆ adds B c (1 − c/J)² to V, with B = c₆J². Then A + B stands for A in the action, which is
multiplied by our own fit to numerical bounces. With r = B/(A + B) that is, to 7%,

    [1 + r (0.66a + 1.77a⁶)] / [(1 − r)² + r a (2.39 − 1.28r)]

Bubbles fill space where 8π v_w³ g₃⁸ exp(−S) = β⁴, with β = H T dS/dT.
"""

from math import log, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

KINETIC_LOOP = 11 / (16 * pi)
LARGEST_CUT = 0.9  # the share of the wall in which Z may vanish, next to the end point
WALL_SPEED = 0.3  # a factor 3 in it moves the supercooling by 2%
USUAL_ACTION, ITERATIONS = 100.0, 3  # each gains a factor of 15
SEXTIC_ITERATIONS = 20  # with c₆, each gains a factor of 1.5 or more


def _bounce(a: NDArray) -> NDArray:
    return a**1.5 * (7.24 + 5.68 * a + 10.4 / (1 - a) + 1.25 / (1 - a) ** 2)


def _bounce_slope(a: NDArray) -> NDArray:
    return 1.5 * _bounce(a) / a + a**1.5 * (5.68 + 10.4 / (1 - a) ** 2 + 2.5 / (1 - a) ** 3)


def _sextic_factor(a: NDArray, r: NDArray) -> NDArray:
    return (1 + r * (0.66 * a + 1.77 * a**6)) / ((1 - r) ** 2 + r * a * (2.39 - 1.28 * r))


_A = 1 / (1 + np.exp(np.linspace(12, -12, 4001)))  # nodes on which to invert the fit
_LOG_BOUNCE = np.log(_bounce(_A))


class Wall(NamedTuple):
    """Its arrays may have any shape."""

    jump: NDArray  # J
    barrier: NDArray  # A
    sextic: NDArray | float = 0.0  # B

    @classmethod
    def of(cls, jump: NDArray, dc_dy: NDArray) -> "Wall":
        return cls(jump, -2 * jump / dc_dy)

    @property
    def spinodal(self) -> NDArray:
        """The depth at which the symmetric phase ends."""
        return self.barrier + self.sextic

    @property
    def root_Z(self) -> NDArray:
        """√Z̄ = 6 ∫ √Z(u√2J) u (1 − u) du, the mean over the wall."""
        cut = np.minimum(KINETIC_LOOP / np.sqrt(2 * self.jump), LARGEST_CUT)
        root = np.sqrt(1 - cut)
        return 0.75 * (2 - cut) * ((2 - cut) * root - cut**2 * np.arctanh(root)) - 2 * root**3

    @property
    def tension(self) -> NDArray:
        """With c₆ it follows from the action of a large bubble, which goes as its cube."""
        factor = np.cbrt(_sextic_factor(np.array(1.0), self.sextic / self.spinodal))
        return self.root_Z * np.sqrt(self.spinodal) * factor * self.jump / 3

    @property
    def _action_unit(self) -> NDArray:
        return self.root_Z**3 * self.jump / (2 * np.sqrt(self.spinodal))

    def _factor(self, a: NDArray) -> NDArray:
        return _sextic_factor(a, self.sextic / self.spinodal)

    def _fall(self, a: NDArray) -> NDArray:
        """−dS/dδ, over the unit of the action."""
        step = a * 1e-6
        of_factor = _bounce(a) * (self._factor(a + step) - self._factor(a)) / step
        return (_bounce_slope(a) * self._factor(a) + of_factor) / self.spinodal

    def _fit_variable(self, depth: NDArray) -> NDArray:
        """a. It is NaN where there is no critical bubble."""
        return np.where((depth > 0) & (depth < self.spinodal), 1 - depth / self.spinodal, np.nan)

    def action(self, depth: NDArray) -> NDArray:
        a = self._fit_variable(depth)
        return self._action_unit * _bounce(a) * self._factor(a)

    def action_fall(self, depth: NDArray) -> NDArray:
        """−dS/dδ."""
        return self._action_unit * self._fall(self._fit_variable(depth))

    def nucleation_depth(self, cooling: NDArray) -> NDArray:
        """The δ at which bubbles fill space, if δ grows at the rate `cooling`, in units of g₃²."""
        unit, action = self._action_unit, np.full(np.shape(cooling), USUAL_ACTION)
        a = np.full(action.shape, 0.5)
        for _ in range(SEXTIC_ITERATIONS if np.any(self.sextic) else ITERATIONS + 1):
            a = np.interp(np.log(action / (unit * self._factor(a))), _LOG_BOUNCE, _A)
            beta = cooling * unit * self._fall(a)
            action = np.maximum(log(8 * pi * WALL_SPEED**3) - 4 * np.log(beta), 1)
        return self.spinodal * (1 - a)
