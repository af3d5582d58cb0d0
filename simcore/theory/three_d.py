"""The three-dimensional theory (g₃², x = λ₃/g₃², y = m₃²(g₃²)/g₃⁴, z = g₃′²/g₃²) on the lattice.

With β = 4/(g₃²a) the weight is exp(−βV), V the potential terms of H, and there is no Gauss law.
The two-loop counterterm is that of Laine and Rajantie, and the O(a) improvement that of Moore
(hep-lat/9709053). Both were read in second-hand transcriptions. No source has the
improvement with z: its terms follow from the group factors, and from the compact U(1) plaquette.
"""

from collections.abc import Iterator
from math import log, pi, sqrt
from typing import Any, NamedTuple

import numpy as np

from simcore.base.cautions import Caution, Kind
from simcore.theory.model import Model

SIGMA = 3.175911536
HYPERCHARGE_SHIFT = 0.367345  # 1/3 from the plaquette's tadpole, and the doublet's loop
END_POINT_X = 0.098  # below it the transition is of first order, at z = 0
END_POINT_POWER = 0.65  # of `cubic_factor`, by which the x of a given small jump moves with z
STANDARD_MODEL_Z = 0.327  # at 140 GeV
LARGEST_Z = 0.4  # of the atlas
MARGIN = 0.03  # in y: how far that transition may lie from `critical_y`
COUNTED_W_MASS = 0.3  # m_W/g₃² up to which windings are frequent enough to count
SYMMETRIC_KAPPA_PRIME = 10.0  # roughly, to size runs by
SYMMETRIC, BROKEN, TRANSITION = "symmetric", "broken", "transition"
COARSEST_BETA = 4.5
INVERSION_STEPS = 20  # each gains a factor 2β
LARGEST_W_MASS, LARGEST_HIGGS_MASS = 0.6, 1.2  # times the spacing, in the broken phase
SMALLEST_BOX = 4  # m_W L
SYMMETRIC_BOX, AMPLE_BOX = 2, 1.75  # N/β that suffices in the symmetric and in the broken phase

COARSE_SPACING = Kind(
    "coarse_spacing",
    "the spacing is coarse (g3^2 a = {a:.2g}), so the results may be far from the continuum's",
    f"raise beta to {COARSEST_BETA} or more",
    "β is so small that the corrections of order a to the couplings cannot be trusted.",
)
SMALL_SYMMETRIC_BOX = Kind(
    "small_symmetric_box",
    "the box is small for the symmetric phase (g3^2 L = {L:.2g}), which lowers its rate",
    "raise N to {N:.0f} or more",
    f"N is below {SYMMETRIC_BOX}β outside the broken phase.",
)
NEAR_TRANSITION = Kind(
    "near_transition",
    "a first-order transition is near, so chains may stay in a metastable phase",
    "choose one in the column phase",
    f"x is below the end point, and y within {MARGIN} of its critical value at one loop.",
)
COARSE_FOR_HIGGS = Kind(
    "coarse_for_higgs",
    "the spacing is coarse for the Higgs mass (m a = {mass:.2g}), so the rate may differ from "
    "the continuum's",
    "raise beta, and N with it",
    "In the symmetric phase the Higgs field's correlation length is below one spacing.",
)
COARSE_FOR_SPHALERON = Kind(
    "coarse_for_sphaleron",
    "the spacing is coarse for the sphaleron (m_W a = {m_W:.2g}, m_H a = {m_H:.2g}), which makes "
    "the rate too high",
    "raise beta, and N with it",
    f"At one loop m_W a exceeds {LARGEST_W_MASS}, or m_H a exceeds {LARGEST_HIGGS_MASS}.",
)
SMALL_BROKEN_BOX = Kind(
    "small_broken_box",
    "the box is small for the sphaleron (m_W L = {size:.2g}), so the rate may differ from that "
    "of a large volume",
    "raise N",
    f"In the broken phase m_W L is below {SMALLEST_BOX}, and N below {AMPLE_BOX}β.",
)


def running(x: Any, z: Any = 0.0) -> Any:
    """−16π² dy/d ln μ, which is exact."""
    return 51 / 16 + 9 * x - 12 * x**2 + z * (3 * x - 9 / 8 - 5 / 16 * z)


def counterterm(beta: float, x: float, z: float = 0.0) -> float:
    """The y at which v² = 0."""
    logarithm = running(x, z) * (log(1.5 * beta) + 0.08849)
    hypercharge = z * (-0.8860 + 1.7384 * x + 1.6722 * z)
    two_loop = (logarithm + 4.9941 + 5.2153 * x + hypercharge) / (16 * pi**2)
    return 3 * SIGMA * beta * (1 + 4 * x + z / 3) / (32 * pi) + two_loop


def improved_beta(beta: float) -> float:
    """The β in the weight that gives the spacing 4/(g₃²β) without an O(a) error."""
    return beta + 0.667394974


class Improved(NamedTuple):
    """The primed couplings, which stand in the weight."""

    beta: float
    x: float
    y: float


def improve(beta: float, x: float, y: float, z: float = 0.0) -> Improved:
    """(β′, x′, y′). An additive O(a) error in y remains."""
    Z = improved_beta(beta) / beta
    two_bosons, one_boson = 1 + 2 * z / 3 + z**2 / 3, 1 + z / 3
    shift = (0.01824624 * two_bosons - 0.47168586 * one_boson * x + 0.58387959 * x**2) / beta
    mass_factor = Z**2 * (1 + (-0.23584293 * one_boson + 0.29193980 * x) / beta)
    return Improved(Z * beta, Z * (x + shift), mass_factor * y)


def improved_z(beta: float, z: float) -> float:
    """z′ = β′/β_Y′, with β_Y′ = β/z + 0.367345."""
    return z * improved_beta(beta) / (beta + HYPERCHARGE_SHIFT * z)


def lattice_model(beta: float, x: float, y: float, improved: bool = True, z: float = 0.0) -> Model:
    """The lattice's β, v², λ and z for the spacing 4/(g₃²β)."""
    if improved:
        (beta, x, y), z = improve(beta, x, y, z), improved_z(beta, z)
    return Model(beta, -2 * (y - counterterm(beta, x, z)) / (beta**2 * x), 4 * x, z)


def continuum_couplings(model: Model) -> tuple[float, float]:
    """The unimproved (x, y) of a lattice with the Higgs field."""
    x = model.lam / 4
    return x, counterterm(model.beta, x, model.z) - (model.v2 or 0) * model.beta**2 * x / 2


def unprimed_z(beta: float, model: Model) -> float:
    """The z for which `lattice_model` gives this improved lattice."""
    return beta * model.z / (model.beta - HYPERCHARGE_SHIFT * model.z)


def improved_couplings(beta: float, model: Model) -> tuple[float, float]:
    """The (x, y) for which `lattice_model` gives this improved lattice."""
    (primed_x, primed_y), z = continuum_couplings(model), unprimed_z(beta, model)
    x = primed_x
    for _ in range(INVERSION_STEPS):
        x += (primed_x - improve(beta, x, 0, z).x) * beta / model.beta
    return x, primed_y / improve(beta, x, 1, z).y


def kappa_prime_per_rate(N: int, beta: float) -> float:
    """κ′/Γ_τ, from Γ/V = κ′ (2πT/3σ) (g₃²/4πT)⁵ T⁴. β = 4/(g₃²a) is the unprimed one."""
    return 1.5 * pi**4 * beta**5 / N**3


def log_rate_per_kappa_prime(g3sq_over_T: Any, sigma_over_T: Any) -> Any:
    """ln(Γ/T⁴) − ln κ′, for numbers or arrays."""
    return np.log(2 * pi / (3 * sigma_over_T)) + 5 * np.log(g3sq_over_T / (4 * pi))


def cubic_factor(z: Any) -> Any:
    """q = [2 + (1 + z)^(3/2)]/3: the loops of two W and a Z, over those of three W."""
    return (2 + (1 + z) ** 1.5) / 3


def end_point(z: Any = 0.0) -> Any:
    """The x below which the transition is of first order."""
    return END_POINT_X * cubic_factor(z) ** END_POINT_POWER


def stretch(z: Any) -> Any:
    """Of the line of first-order transitions along x, by the U(1) field."""
    return end_point(z) / END_POINT_X


def w_mass(x: float, y: float, z: float = 0.0) -> float:
    """m_W/g₃² = φ/2g₃ at the broken minimum of the one-loop potential, or 0 if there is none.

    V/g₃⁶ = y u²/2 + x u⁴/4 − q u³/16π with u = φ/g₃; only the gauge bosons' loops are kept.
    """
    cubic = 3 * cubic_factor(z) / (16 * pi)
    discriminant = cubic**2 - 4 * x * y
    return (cubic + sqrt(discriminant)) / (4 * x) if discriminant > 0 else 0.0


def critical_y(x: Any, z: Any = 0.0) -> Any:
    """Where that minimum is as deep as the symmetric one: a rough place of the transition."""
    return cubic_factor(z) ** 2 / (128 * pi**2 * x)


def phase(x: float | None, y: float | None, z: float = 0.0) -> str:
    """Near a first-order transition either phase may be the stable one. In a crossover the phase
    counts as symmetric for as long as windings are frequent, as they are in pure SU(2)."""
    if x is None or y is None:
        return SYMMETRIC
    if x >= end_point(z):
        return SYMMETRIC if w_mass(x, y, z) < COUNTED_W_MASS else BROKEN
    offset = y - critical_y(x, z)
    return SYMMETRIC if offset >= MARGIN else BROKEN if offset <= -MARGIN else TRANSITION


def misfits(
    N: int, beta: float, x: float | None, y: float | None, held: str | None = None, z: float = 0.0
) -> Iterator[Caution]:
    """Why this box or this spacing does not suit the couplings, in the phase `held` if given."""
    a, state = 4 / beta, held or phase(x, y, z)
    if beta < COARSEST_BETA:
        yield COARSE_SPACING(a=a)
    if state != BROKEN and SYMMETRIC_BOX * beta > N:
        yield SMALL_SYMMETRIC_BOX(L=N * a, N=SYMMETRIC_BOX * beta)
    if x is None or y is None:
        return
    if state == TRANSITION:
        yield NEAR_TRANSITION()
    if state == SYMMETRIC:
        if (mass := sqrt(max(y, 0)) * a) > 1:
            yield COARSE_FOR_HIGGS(mass=mass)
        return
    m_W = w_mass(x, y, z) * a
    m_H = m_W * sqrt(8 * x)
    if m_W > LARGEST_W_MASS or m_H > LARGEST_HIGGS_MASS:
        yield COARSE_FOR_SPHALERON(m_W=m_W, m_H=m_H)
    if state == BROKEN and m_W * N < SMALLEST_BOX and AMPLE_BOX * beta > N:
        yield SMALL_BROKEN_BOX(size=m_W * N)
