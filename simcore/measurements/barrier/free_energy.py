"""The free energy along a path of couplings, from chains at its points.

The weight is exp(−θ·sums), and between two points it changes by exp(−u), with u = Δθ·sums. Then

    Δ ln Z = −½(⟨u⟩₀ + ⟨u⟩₁) − (var₁ u − var₀ u)/12

which is the trapezoid rule, corrected by the slopes at its ends. It is a sum over blocks of
updates, and so is its error.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.blocks import Chains
from simcore.theory.model import Model

QUADRATURE_SHARE = 0.15  # of the bend: half of what a step at a random place would give


def between(a: Model, b: Model, share: float = 0.5) -> Model:
    """On the straight line in θ."""
    beta, quartic, quadratic = (
        (1 - share) * np.array(a.weights) + share * np.array(b.weights)
    ).tolist()
    if not a.higgs:
        return Model(round(beta, 9))
    lam = a.lam if a.lam == b.lam else round(quartic / beta, 9)
    return Model(a.beta, round(-quadratic / (2 * quartic), 9), lam, a.z)


def integrate(path: Sequence[Model], rungs: Sequence[Chains]) -> tuple[list[NDArray], NDArray]:
    """What each block of each rung adds to −ln Z along the path, and the quadrature's errors.

    The bend, ⟨u⟩₁ − ⟨u⟩₀ + ½(var₀ + var₁), vanishes for a parabola. Its noise is left out.
    """
    terms = [np.zeros((len(rung["sums"]), len(path))) for rung in rungs]
    quadrature = np.zeros(len(path) - 1)
    for i in range(len(path) - 1):
        step, bend, noise = np.subtract(path[i + 1].weights, path[i].weights), 0.0, 0.0
        for rung, end in ((i, -1), (i + 1, 1)):
            mean, variance = rungs[rung].moments(step)
            terms[rung][:, i + 1 :] += (mean / 2 + end * variance / 12)[:, None]
            part = end * mean + variance / 2
            bend, noise = bend + part.mean(), noise + part.var(ddof=1) / len(part)
        quadrature[i] = QUADRATURE_SHARE * np.sqrt(max(bend**2 - 4 * noise, 0))
    return terms, quadrature
