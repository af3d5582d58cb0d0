"""The analytic broken-phase rate κ = f x⁷ e⁻ˣ, x = E_s(T)/T, for m_H = m_W (appendix B of Tang
and Smit, whose numbers these are), and their bound on its lattice artefacts."""

from math import exp, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.theory.reduction import G, lattice_temperature

ALPHA_W = G**2 / (4 * pi)
B = 1.8  # α_W E_s / 2m_W
UNSTABLE_MODE = 0.73  # |ω₋| / 2m_W
ZERO_MODES = 7 * 12  # N_tr N_rot
DETERMINANT = exp(-9.64)
PREFACTOR = UNSTABLE_MODE / B**7 * ZERO_MODES / (16 * pi**2) * DETERMINANT
TC_OVER_MW = 2.15
ARTEFACT_COEFFICIENT = 0.12  # α_W ΔE_s / 2m_W = −0.12 a²m_W²
W_IMAGES, HIGGS_IMAGES = 11.5, 4.3  # our own: α_W |ΔE_s| / 2m_W, over exp(−mL)/mL
MAGNETIC_MOMENT = 1.8  # over e/α_W m_W (Klinkhamer and Manton, second-hand)


def energy_over_T(Tc_over_T: ArrayLike) -> NDArray:
    """x = 2B m_W(T)/(α_W T), with m_W(T) = m_W √(1 − T²/T_c²). It is 0 above T_c."""
    return 2 * B / (ALPHA_W * TC_OVER_MW) * np.sqrt(np.maximum(np.square(Tc_over_T) - 1, 0))


def kappa(Tc_over_T: ArrayLike) -> NDArray:
    """Γ/V(α_W T)⁴."""
    x = energy_over_T(Tc_over_T)
    return PREFACTOR * x**7 * np.exp(-x)


def maximum() -> tuple[float, float]:
    """(T_c/T, κ) at x = 7."""
    Tc_over_T = sqrt(1 + (7 * ALPHA_W * TC_OVER_MW / (2 * B)) ** 2)
    return Tc_over_T, float(kappa(Tc_over_T))


def artefact_coefficient(x: Any) -> Any:
    """Our own value of `ARTEFACT_COEFFICIENT`, which grows as the Higgs field's core shrinks.

    It follows the classical solution's lattice energy to 6%, for x from 0.02 to 0.4.
    """
    return 0.16 * (8 * x) ** 0.23


def artefact(v: Any, a: Any, coefficient: Any = ARTEFACT_COEFFICIENT) -> Any:
    """−ΔE_s/T at order a², for v in units of g₃ and a in units of 1/g₃²."""
    return 8 * pi * coefficient * (v / 2) ** 3 * a**2


def image_terms(v: Any, higgs_mass: Any, L: Any) -> tuple[Any, Any]:
    """−ΔE_s/T in a periodic box: the sphaleron's images repel it by W exchange, and attract it by
    Higgs exchange. The two strengths follow the classical solution in boxes. Units are of g₃."""
    repulsion, attraction = (np.exp(-mass * L) / (mass * L) for mass in (v / 2, higgs_mass))
    return -4 * pi * v * W_IMAGES * repulsion, 4 * pi * v * HIGGS_IMAGES * attraction


def dipole_term(v: Any, z: Any, L: Any) -> Any:
    """−ΔE_s/T = −μ²/3L³. With hypercharge the sphaleron is a magnetic dipole, and a periodic box
    has no uniform magnetic field for it to lower its energy by. Units are of g₃."""
    moment_squared = (MAGNETIC_MOMENT * 8 * pi / v) ** 2 * z / (1 + z)
    return -moment_squared / (3 * L**3)


def artefact_bound(beta_c: float = 12) -> float:
    """The largest exp(−ΔE_s/T) for T_c/2 < T < T_c, where m_W < T_c/2 and 2m_W/T < 2."""
    a2mW2 = (lattice_temperature(beta_c) / 2) ** 2
    return exp(ARTEFACT_COEFFICIENT * a2mW2 * 2 / ALPHA_W)
