"""From a rate per Langevin time of the lattice to κ′. That time is the continuum's only up to O(a).

    τ_continuum = τ_lattice [1 − (δβ − 0.423)/β] [1 − c dt/β′]

The first factor is of one loop: β′ = β + δβ stands in the weight, and the short modes drag on a
slow field. The second is the step's, and c is measured: see docs/physical-rate.md.
"""

from math import pi

from simcore.theory import three_d
from simcore.theory.model import Model

XI = 0.152859325
FRICTION = 2 * (three_d.SIGMA / 8 + 7 * XI / 4) / pi  # 0.423
PURE_GAUGE_SHIFT = 0.63338  # δβ without the doublet
STEP_SLOWING = 3.0  # c


def true_beta(beta: float, model: Model) -> float:
    """4/(g₃²a) of the lattice `model`, which was made for `beta`.

    Improved pure SU(2) is simulated with the doublet's δβ, and so is a little finer than asked.
    """
    return beta if model.higgs or model.beta == beta else model.beta - PURE_GAUGE_SHIFT


def continuum_time(beta: float, model: Model, dt: float) -> float:
    """In one unit of the lattice's. An unimproved lattice is corrected for its step alone."""
    step = 1 - STEP_SLOWING * dt / model.beta
    if model.beta == beta:
        return step
    beta = true_beta(beta, model)
    return step * (1 - (model.beta - beta - FRICTION) / beta)


def kappa_prime_per_lattice_rate(N: int, beta: float, model: Model, dt: float) -> float:
    """κ′/Γ_τ."""
    return three_d.kappa_prime_per_rate(N, true_beta(beta, model)) / continuum_time(beta, model, dt)
