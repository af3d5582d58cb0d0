"""The three-dimensional SU(2)-Higgs theory (g₃², x = λ₃/g₃², y = m₃²(g₃²)/g₃⁴) on the lattice.

With β = 4/(g₃²a) the weight is exp(−βV), V the potential terms of H, and there is no Gauss law.
The two-loop counterterm is that of Laine and Rajantie, and the O(a) improvement that of Moore
(hep-lat/9709053). Both were read in second-hand transcriptions.
"""

from collections.abc import Iterator
from math import log, pi, sqrt

from simcore.theory.model import Model

SIGMA = 3.175911536
END_POINT_X = 0.098  # below it the transition is of first order
MARGIN = 0.03  # in y: how far that transition may lie from `critical_y`
COUNTED_W_MASS = 0.3  # m_W/g₃² up to which windings are frequent enough to count
SYMMETRIC_KAPPA_PRIME = 10.0  # roughly, to size runs by
SYMMETRIC, BROKEN, TRANSITION = "symmetric", "broken", "transition"


def counterterm(beta: float, x: float) -> float:
    """The y at which v² = 0."""
    logarithm = (51 / 16 + 9 * x - 12 * x**2) * (log(1.5 * beta) + 0.08849)
    two_loop = (logarithm + 4.9941 + 5.2153 * x) / (16 * pi**2)
    return 3 * SIGMA * beta * (1 + 4 * x) / (32 * pi) + two_loop


def improved_beta(beta: float) -> float:
    """The β in the weight that gives the spacing 4/(g₃²β) without an O(a) error."""
    return beta + 0.667394974


def improve(beta: float, x: float, y: float) -> tuple[float, float, float]:
    """(β′, x′, y′). An additive O(a) error in y remains."""
    Z = improved_beta(beta) / beta
    shift = (0.01824624 - 0.47168586 * x + 0.58387959 * x**2) / beta
    return Z * beta, Z * (x + shift), Z**2 * (1 + (-0.23584293 + 0.29193980 * x) / beta) * y


def lattice_model(beta: float, x: float, y: float, improved: bool = True) -> Model:
    if improved:
        beta, x, y = improve(beta, x, y)
    return Model(beta, -2 * (y - counterterm(beta, x)) / (beta**2 * x), 4 * x)


def continuum_couplings(model: Model) -> tuple[float, float]:
    """The unimproved (x, y) of a lattice with the Higgs field."""
    x = model.lam / 4
    return x, counterterm(model.beta, x) - (model.v2 or 0) * model.beta**2 * x / 2


def kappa_prime_per_rate(N: int, beta: float) -> float:
    """κ′/Γ_τ, from Γ/V = κ′ (2πT/3σ) (g₃²/4πT)⁵ T⁴. β = 4/(g₃²a) is the unprimed one."""
    return 1.5 * pi**4 * beta**5 / N**3


def log_rate_per_kappa_prime(g3sq_over_T: float, sigma_over_T: float) -> float:
    """ln(Γ/T⁴) − ln κ′."""
    return log(2 * pi / (3 * sigma_over_T)) + 5 * log(g3sq_over_T / (4 * pi))


def w_mass(x: float, y: float) -> float:
    """m_W/g₃² = φ/2g₃ at the broken minimum of the one-loop potential, or 0 if there is none.

    V/g₃⁶ = y u²/2 + x u⁴/4 − u³/16π with u = φ/g₃; only the W loop is kept.
    """
    cubic = 3 / (16 * pi)
    discriminant = cubic**2 - 4 * x * y
    return (cubic + sqrt(discriminant)) / (4 * x) if discriminant > 0 else 0.0


def critical_y(x: float) -> float:
    """Where that minimum is as deep as the symmetric one: a rough place of the transition."""
    return 1 / (128 * pi**2 * x)


def phase(x: float | None, y: float | None) -> str:
    """Near a first-order transition either phase may be the stable one. In a crossover the phase
    counts as symmetric for as long as windings are frequent, as they are in pure SU(2)."""
    if x is None or y is None:
        return SYMMETRIC
    if x >= END_POINT_X:
        return SYMMETRIC if w_mass(x, y) < COUNTED_W_MASS else BROKEN
    offset = y - critical_y(x)
    return SYMMETRIC if offset >= MARGIN else BROKEN if offset <= -MARGIN else TRANSITION


def misfits(N: int, beta: float, x: float | None, y: float | None) -> Iterator[str]:
    """Why this box or this spacing does not suit the couplings."""
    a, state = 4 / beta, phase(x, y)
    if beta < 4.5:
        yield f"the spacing is coarse (g3^2 a = {a:.2g}): raise beta to 4.5 or more"
    if state != BROKEN and 2 * beta > N:
        yield (
            f"the box is small for the symmetric phase (g3^2 L = {N * a:.2g}), which lowers its "
            f"rate: raise N to {2 * beta:.0f} or more"
        )
    if x is None or y is None:
        return
    if state == TRANSITION:
        yield "a first-order transition is near: chains may stay in a metastable phase"
    if state == SYMMETRIC:
        if sqrt(max(y, 0)) * a > 1:
            yield f"the spacing is coarse for the Higgs mass (m a = {sqrt(y) * a:.2g}): raise beta"
        return
    m_W = w_mass(x, y) * a
    if m_W > 0.6 or m_W * sqrt(8 * x) > 1.2:
        masses = f"m_W a = {m_W:.2g}, m_H a = {m_W * sqrt(8 * x):.2g}"
        yield f"the spacing is coarse for the sphaleron ({masses}): raise beta"
    if state == BROKEN and m_W * N < 4 and 1.75 * beta > N:
        yield f"the box is small for the sphaleron (m_W L = {m_W * N:.2g}): raise N"
