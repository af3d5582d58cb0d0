"""The Standard Model with the operator (H†H)³/Λ², at leading order in 1/Λ²."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from numpy.typing import NDArray

from simcore.base.columns import checked
from simcore.theory.particle_models.base import Couplings, ParticleModel
from simcore.theory.particle_models.standard import StandardModel

VEV = 246.22  # GeV
NEXT_ORDER = 0.05  # in Λ: the loops that are left out change each new term by about a tenth


@dataclass(frozen=True)
class SMEFT(StandardModel):
    """The potential has + (H†H)³/Λ², with `Lambda` in GeV. The Higgs mass and v keep their measured
    values. The next order adds an error of 5% in Λ to the Standard Model's errors."""

    Lambda: float

    def __post_init__(self) -> None:
        checked("Lambda", self.Lambda, float, minimum=1, maximum=1e20)

    def couplings(self, T: NDArray) -> Couplings:
        c6 = (T / self.Lambda) ** 2
        quartic, mass = -3 * VEV**2 / (2 * self.Lambda**2), 3 * VEV**4 / (4 * self.Lambda**2)
        thermal_mass = (quartic / 2 + c6 / 4) * T**2
        standard = super().couplings(T)
        standard = standard.at_scale(standard.g3sq)  # the scale of the new terms is of higher order
        return standard.plus(lambda3=T * (quartic + c6), m3sq=mass + thermal_mass, c6=c6)

    def variations(self) -> Mapping[str, Sequence[ParticleModel]]:
        moved = [replace(self, Lambda=self.Lambda * (1 + sign * NEXT_ORDER)) for sign in (-1, 1)]
        return {**super().variations(), "next order": moved}
