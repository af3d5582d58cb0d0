"""The U(1) field's magnetic energy S = Σ (1 − cos θ_P), plainly and with little noise.

S has noise of order √N³, nearly all of it from free waves. Integrating by parts along the move
δθ = curl† (−Δ)⁻¹ sin θ_P gives a quantity with the mean 0 and the same noise:

    zero = sin θ · Π sin θ + z (curl J) · (−Δ)⁻¹ sin θ − (z/β) Π_PP Σ cos θ_P

Π = curl (−Δ)⁻¹ curl† projects on the fluxes that a θ can have, Π_PP = ⅔ (1 − 1/N³), and J is the
doublet's current. The quiet estimator is S − zero/2. It is exact under any constraint on U.
"""

import numpy as np

from simcore.dynamics.action import magnetic_energy
from simcore.dynamics.hypercharge import current, flux
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.site import PLANES, Complexes, Numbers, Quaternions, Site
from simcore.theory.model import Model


@formula(sums=1)
def fluxes_and_currents(
    x: Site, U: Quaternions, w: Complexes, phi: Quaternions, sines: Numbers, J: Numbers
) -> tuple[Lanes]:
    """Stores sin θ_P by the normal of its plane, and J. Returns S."""
    for m, n, k in PLANES:
        sines[x, k] = flux(x, m, n, w).im
        J[x, m] = current(x, m, U, w, phi)
    return (magnetic_energy(x, w),)


class HyperchargeEnergy:
    """Calling it gives S of the present fields, and the quiet estimator of its mean."""

    def __init__(self, fields: Fields, model: Model) -> None:
        lattice, N = fields.lattice, fields.lattice.N
        self.model, self.sites = model, lattice.sites
        self.sines, self.J = Field(lattice, 3, 1), Field(lattice, 3, 1)
        self.sweep = fluxes_and_currents(fields.U, fields.w, fields.phi, self.sines, self.J)
        waves = np.meshgrid(*[np.fft.fftfreq(N)] * 2, np.fft.rfftfreq(N), indexing="ij")
        self.gradient = np.exp(2j * np.pi * np.array(waves)) - 1
        laplacian = np.sum(abs(self.gradient) ** 2, axis=0)
        laplacian[0, 0, 0] = np.inf
        mirrored = np.where((waves[2] == 0) | (waves[2] == 0.5), 1, 2)  # a real FFT leaves out half
        self.weight = mirrored / (laplacian * self.sites)

    def __call__(self) -> tuple[float, float]:
        plain, z = self.sweep.run().item(), self.model.z
        sines, J = (
            np.fft.rfftn(np.moveaxis(field.get()[..., 0], -1, 0), axes=(1, 2, 3))
            for field in (self.sines, self.J)
        )
        back = self.gradient.conj()
        curl = np.array([back[k] * sines[n] - back[n] * sines[k] for _, n, k in PLANES])
        response = np.sum(self.weight * (curl.conj() * (curl + z * J)).real)
        cosines = 3 * self.sites - plain
        zero = response - z / self.model.beta * 2 / 3 * (1 - 1 / self.sites) * cosines
        return plain, plain - zero / 2
