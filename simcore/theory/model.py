"""The couplings of H = Σ ½|E|² + |π|² + Σ (1 − Re U_mn) + |Uφ₊ − φ|² + λ(|φ|² − v²)², and κ.

Lattice units, a = 1. β, λ and v² are the barred quantities of Tang and Smit.
"""

from dataclasses import dataclass
from math import log, pi, sqrt

from simcore.base.columns import checked
from simcore.errors import InputError

MAGNETIC, QUARTIC, QUADRATIC = range(3)  # the order of `Model.weights`, and of their sums


@dataclass(frozen=True)
class Model:
    """The ensemble δ(G) exp(−βH). Without `v2` it is pure SU(2).

    With `z` the doublet also couples to a U(1) field, whose plaquettes have the weight β/z.
    Hamilton's equations do not take it.
    """

    beta: float
    v2: float | None = None
    lam: float = 0.5
    z: float = 0.0

    def __post_init__(self) -> None:
        for name in ("beta", "lam"):
            value = checked(name, getattr(self, name), float, exclusiveMinimum=0)
            object.__setattr__(self, name, value)
        if self.higgs:
            object.__setattr__(self, "v2", checked("v2", self.v2, float))
        object.__setattr__(self, "z", checked("z", self.z, float, minimum=0))
        if self.z and not self.higgs:
            raise InputError("z needs the Higgs field, which is all that couples to it", column="z")

    @property
    def higgs(self) -> bool:
        return self.v2 is not None

    @property
    def potential(self) -> tuple[float, float]:
        """(λ, v²) as the kernels take them."""
        return self.lam, self.v2 or 0.0

    @property
    def weights(self) -> tuple[float, float, float]:
        """θ in the weight exp(−θ·sums), for the sums Σ(1 − Re U_mn), Σ|φ|⁴ and Σ|φ|². The other
        terms of the action are the same along any path that is integrated."""
        lam, v2 = self.potential if self.higgs else (0, 0)
        return self.beta, self.beta * lam, self.beta * (-2 * lam * v2)

    @property
    def highest_frequency(self) -> float:
        """Of small oscillations: the corner of the Brillouin zone, plus the Higgs mass.

        ⟨|φ|²⟩ is taken as v² plus its free thermal value 2Σ/β ≈ 1/(2β).
        """
        if self.v2 is None:
            return sqrt(12)
        phi2 = max(self.v2, 0) + 0.5 / self.beta
        return sqrt(12 + 2 * self.lam * (3 * phi2 - self.v2))


def kappa_per_rate(N: int, beta: float) -> float:
    """κ/Γ = (πβ)⁴/N³, from Γ/V = κ (α_W T)⁴ and α_W T = 1/(πβ)."""
    return (pi * beta) ** 4 / N**3


def log_rate(kappa: float, beta: float, beta_c: float) -> float:
    """l = ln[Γ/(V (α_W T_c)⁴)] = ln[κ (β_c/β)⁴]."""
    return log(kappa * (beta_c / beta) ** 4)
