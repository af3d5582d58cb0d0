"""The Standard Model, reduced to three dimensions to order g⁴.

The reduction is that of Kajantie, Laine, Rummukainen and Shaposhnikov (hep-ph/9508379), with g′ in
full as in Niemi, Schicho and Tenkanen (arXiv:2103.07467). Both were read second-hand, as the code
of the latter evaluates them. In the two functions of the reduction the unit is T.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import exp, log, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.columns import checked
from simcore.theory.particle_models.base import Couplings, ParticleModel
from simcore.theory.particle_models.running import LOOP, Parameters, parameters_at

THERMAL_SCALE = 4 * pi * exp(-np.euler_gamma)  # the μ/T at which the bosons' logarithms vanish
SCALES = (1.0, 2.0, 4 * pi)  # of μ/T. The mass is stationary near 2
SUNSET = log(3) - 0.34872274  # the logarithm of the two-loop mass, at the scale T


class Soft(NamedTuple):
    """The theory of the static modes. `h`, `hp` and `hpp` couple φ to A₀², B₀² and A₀B₀."""

    g2: Any
    gp2: Any
    h: Any
    hp: Any
    hpp: Any
    lam: Any
    m2: Any


def without_hard_modes(parameters: Parameters, mu: float) -> Soft:
    g2, gp2, gs2, yt2, lam, m2 = parameters
    Lb = 2 * log(mu / THERMAL_SCALE)
    Lf = Lb + 4 * log(2)
    G = g2 * (1 + LOOP * g2 * (43 * Lb / 6 + 2 / 3 - 4 * Lf))
    Gp = gp2 * (1 - LOOP * gp2 * (Lb / 6 + 20 * Lf / 3))

    of_h = (43 * Lb / 6 + 25 / 2 - 4 * Lf) * g2 + gp2 / 2 - 6 * yt2 + 12 * lam
    of_hp = 3 * g2 / 2 + ((1 - Lb) / 6 - 20 * (Lf - 1) / 3) * gp2 - 34 * yt2 / 3 + 12 * lam
    of_hpp = gp2 / 3 - g2 + Lb * (43 * g2 - gp2) / 12 - (Lf - 1) * (2 * g2 + 10 * gp2 / 3)
    h, hp = g2 / 4 * (1 + LOOP * of_h), gp2 / 4 * (1 + LOOP * of_hp)
    hpp = np.sqrt(g2 * gp2) / 2 * (1 + LOOP * (of_hpp + 2 * yt2 + 4 * lam))

    gauge, g4, gp4, mixed = 3 * g2 + gp2, g2**2, gp2**2, g2 * gp2
    quartic = lam + LOOP * (
        (2 - 3 * Lb) * (3 * g4 + 2 * mixed + gp4) / 16
        + 3 * yt2 * Lf * (yt2 - 2 * lam)
        + Lb * lam * (3 * gauge / 2 - 12 * lam)
    )

    one_loop = m2 * (1 + LOOP * ((3 * gauge / 4 - 6 * lam) * Lb - 3 * yt2 * Lf))
    one_loop += (gauge + 4 * yt2 + 8 * lam) / 16
    plain = 191 * g4 / 96 + 41 * gp4 / 288 - 3 * mixed / 16 + gauge * lam / 4
    plain -= yt2 * (3 * g2 / 16 + 11 * gp2 / 48 + 2 * gs2)
    of_Lb = 17 * g4 / 16 - 5 * gp4 / 48 - 3 * mixed / 16 + 3 * gauge * lam / 4 - 6 * lam**2
    of_Lf = yt2 * (9 * g2 / 16 + 17 * gp2 / 48 + 2 * gs2 - 3 * lam + 3 * yt2 / 8)
    of_Lf -= 3 * g4 / 4 + 5 * gp4 / 12
    of_ln2 = yt2 * (8 * gs2 / 3 + 9 * lam - 21 * g2 / 8 - 47 * gp2 / 72 - 3 * yt2 / 2)
    of_ln2 += 9 * g4 / 2 + 5 * gp4 / 2
    of_sunset = 39 * G**2 / 16 - 5 * Gp**2 / 16 - 9 * G * Gp / 8
    of_sunset += 12 * G * h - 6 * h**2 - 2 * hp**2 - 3 * hpp**2
    of_sunset += 3 * (3 * G + Gp) * quartic - 12 * quartic**2
    two_loop = plain + Lb * of_Lb + Lf * of_Lf + log(2) * of_ln2 + SUNSET * of_sunset
    return Soft(G, Gp, h, hp, hpp, quartic, one_loop + LOOP * two_loop)


def without_temporal_fields(soft: Soft, parameters: Parameters) -> Couplings:
    G, Gp, h, hp, hpp, quartic, mass = soft
    m_D, m_B = np.sqrt(11 * parameters.g2 / 6), np.sqrt(11 * parameters.gp2 / 6)
    two_loop = 3 * G * h - 3 * h**2 - hp**2 - 3 * hpp**2 / 2
    two_loop -= (12 * G * h - 3 * G**2 / 4 - 6 * h**2) * np.log(2 * m_D)
    two_loop += 2 * hp**2 * np.log(2 * m_B) + 3 * hpp**2 * np.log(m_D + m_B)
    return Couplings(
        g3sq=G * (1 - G / (24 * pi * m_D)),
        g3psq=Gp,
        lambda3=quartic - (3 * h**2 / m_D + hp**2 / m_B + hpp**2 / (m_D + m_B)) / (8 * pi),
        m3sq=mass - (3 * h * m_D + hp * m_B) / (4 * pi) + LOOP * two_loop,
        mu3=1.0,
    )


@dataclass(frozen=True, kw_only=True)
class StandardModel(ParticleModel):
    """To order g⁴, from the measured couplings. Its errors are those of the MS-bar scale, from T to
    4πT, and of the one known term of the next order: the screening of the gluons, in the mass.
    `gluon_screening=1` includes that term."""

    mu_over_T: float = THERMAL_SCALE
    gluon_screening: float = 0.0

    def couplings(self, T: NDArray) -> Couplings:
        mu = checked("mu_over_T", self.mu_over_T, float, minimum=0.2, maximum=100)
        running = parameters_at(mu * T)
        running = running._replace(m2=running.m2 / T**2)
        found = without_temporal_fields(without_hard_modes(running, mu), running)
        screening = 4 * LOOP * running.gs2 * running.yt2 * np.sqrt(2 * running.gs2) / pi
        mass = (found.m3sq + self.gluon_screening * screening) * T**2
        return Couplings(found.g3sq * T, found.g3psq * T, found.lambda3 * T, mass, mu3=T)

    def variations(self) -> Mapping[str, Sequence[ParticleModel]]:
        return {
            "scale": [replace(self, mu_over_T=scale) for scale in SCALES],
            "gluon screening": [replace(self, gluon_screening=self.gluon_screening + 1)],
        }
