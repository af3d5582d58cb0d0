"""Dimensional reduction (DR): from the 3D couplings (β_G, β_H, ρ) to those of the Hamiltonian.

Equations carry the labels of Tang and Smit. ρ = (m_H/m_W)², β = β_G, λ = ρ/2 and aT = 4/(g²β).
Eq. VB is used with ρβ_H/(4β_G); the paper misprints it without the 4.
"""

from math import log, pi, sqrt
from typing import NamedTuple

G = 2 / 3
SIGMA, ETA, ETA_BAR, ETA_TILDE = 0.252731, 2.18, 1.01, 0.44


class Reduced(NamedTuple):
    """What dimensional reduction gives for one (β_G, β_H, ρ)."""

    lam: float
    v2: float
    beta_R: float
    a2mu2: float
    beta_2A: float
    beta_4A: float


def lattice_temperature(beta: float, g: float = G) -> float:
    """aT (eq. betaG)."""
    return 4 / (g**2 * beta)


def couplings(beta_G: float, beta_H: float, rho: float = 1, g: float = G) -> Reduced:
    """Eqs. btR, lmbvb and VB. The Hamiltonian itself has β₂^A = β₄^A = 0, not these DR values."""
    beta_R = rho / 8 * beta_H**2 / beta_G
    a2mu2 = 2 * (1 - 2 * beta_R - 3 * beta_H) / beta_H
    beta_2A = 10 * SIGMA - 5 / 3 * lattice_temperature(beta_G, g)
    beta_4A = 17 * g**2 / (48 * pi**2) * beta_G
    return Reduced(rho / 2, -a2mu2 / rho, beta_R, a2mu2, beta_2A, beta_4A)


def beta_H_from_v2(beta_G: float, v2: float, rho: float = 1) -> float:
    """Eq. VB solved for its positive root."""
    linear = 3 - rho * v2 / 2
    return 2 / (linear + sqrt(linear**2 + rho / beta_G))


def mH2_over_T2(beta_G: float, beta_H: float, rho: float = 1, g: float = G) -> float:
    """Eq. MH."""
    logarithm = (1 + 2 * rho / 9 - rho**2 / 27) * log(g**2 * beta_G / 2)
    constants = ETA + 2 * rho / 9 * ETA_BAR - rho**2 / 27 * ETA_TILDE
    lattice = (
        3
        - 1 / beta_H
        + (rho * beta_H / 4 - 9 / 2 * (1 + rho / 3) * SIGMA) / beta_G
        - (9 / (4 * pi * beta_G)) ** 2 * (logarithm + constants) / 2
    )
    thermal = (3 + rho) / 16 + g**2 / (16 * pi**2) * (149 / 96 + 3 * rho / 32)
    return 4 * ((g**2 * beta_G / 4) ** 2 * lattice + g**2 / 2 * thermal)


def beta_H_from_mass(beta_G: float, mH_over_T: float, rho: float = 1, g: float = G) -> float:
    """Eq. MH solved for β_H."""
    a2mH2 = (mH_over_T * lattice_temperature(beta_G, g)) ** 2
    return beta_H_from_v2(beta_G, v2_from_a2mH2(beta_G, a2mH2, rho, g), rho)


def _mass_shift(beta: float, rho: float, g: float) -> float:
    """a²m_H² − 4λv² (eq. VBT)."""
    aT = lattice_temperature(beta, g)
    one_loop = (3 + rho) / 18 - (3 + rho) / 3 * 2 * SIGMA / aT
    two_loop = (
        (149 + 9 * rho) / 486
        + (27 + 6 * rho - rho**2) / 27 * log(aT / 2)
        - (27 * ETA + 6 * rho * ETA_BAR - rho**2 * ETA_TILDE) / 27
    )
    return ((1.5 * g) ** 2 * one_loop + (1.5 * g) ** 4 / (8 * pi**2) * two_loop) * aT**2


def a2mH2_from_v2(beta: float, v2: float, rho: float = 1, g: float = G) -> float:
    """Eq. VBT."""
    return 2 * rho * v2 + _mass_shift(beta, rho, g)


def v2_from_a2mH2(beta: float, a2mH2: float, rho: float = 1, g: float = G) -> float:
    """Eq. VBT solved for v²."""
    return (a2mH2 - _mass_shift(beta, rho, g)) / (2 * rho)


def v2_at_fixed_amH(beta: float, beta_c: float, v2_c: float, rho: float = 1, g: float = G) -> float:
    """v² at the lattice spacing of the critical point, so that T_c/T = β/β_c."""
    return v2_from_a2mH2(beta, a2mH2_from_v2(beta_c, v2_c, rho, g), rho, g)


def T_over_mH(beta: float, v2: float, rho: float = 1, g: float = G) -> float | None:
    """None where am_H is imaginary or aT > 1: eq. VBT means nothing there."""
    aT, a2mH2 = lattice_temperature(beta, g), a2mH2_from_v2(beta, v2, rho, g)
    return aT / sqrt(a2mH2) if a2mH2 > 0 and aT <= 1 else None


def Tc_over_T(
    beta: float, v2: float, beta_c: float, v2_c: float, rho: float = 1, g: float = G
) -> float | None:
    """From T/m_H here and at the critical point. None if either is undefined."""
    critical, here = T_over_mH(beta_c, v2_c, rho, g), T_over_mH(beta, v2, rho, g)
    return critical / here if critical and here else None
