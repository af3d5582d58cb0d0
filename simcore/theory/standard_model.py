"""The Standard Model near its crossover, without the U(1) field. Temperatures are in GeV.

The couplings are second-hand fits to published curves for 130 to 170 GeV. The conductivity is that
of Arnold and Yaffe (hep-ph/9912305) at next-to-leading log; its constant was not checked against
the original. docs/physical-rate.md has all the sources.
"""

from math import log, pi, sqrt
from typing import Any

import numpy as np

FITTED = (130.0, 170.0)
CONDUCTIVITY_CONSTANT = 3.041
TURNS = 40  # of its iteration. Each gains a factor of 2.5 or more
DEGREES_OF_FREEDOM = 106.75
FEWEST_DEGREES = 10  # that a user may give: SU(2) and the doublet alone have so many
PLANCK_MASS = 2.435e18  # reduced
FREEZE_OUT = 0.1015  # baryon number relaxes at the rate Γ/(0.1015 T³), and freezes when that is H


def couplings(T: float) -> tuple[float, float, float]:
    """(g₃²/T, x, y)."""
    logarithm = log(T / 160)
    return (
        0.39245 - 0.0072 * logarithm,
        0.2908 - 0.0647 * logarithm,
        2.0329 - 2.0877 * (160 / T) ** 2,
    )


def sigma_over_T(g2: Any) -> Any:
    """σ = m_D²/3γ, with m_D² = 11g²T²/6 and γ = (g²T/2π)[ln(m_D/γ) + 3.041]. g² may be an array."""
    debye, gamma = np.sqrt(11 * g2 / 6), g2
    scale = g2 / (2 * pi)
    for _ in range(TURNS):
        gamma = scale * (np.log(debye / gamma) + CONDUCTIVITY_CONSTANT)
    return (debye**2 / (3 * gamma)).tolist()


def H_over_T(T: Any) -> Any:
    """H² = π² g* T⁴/90 M²."""
    return pi * sqrt(DEGREES_OF_FREEDOM / 90) * T / PLANCK_MASS


def hubble_factor(g_star: float) -> float:
    """H with this g*, over the Standard Model's."""
    return sqrt(g_star / DEGREES_OF_FREEDOM)


def published_log_rate(T: float) -> float:
    """ln(Γ/T⁴) from the abstract of 1404.3565: a line in the broken phase, a constant above it."""
    return min(0.83 * T - 147.7, log(8.0e-7))
