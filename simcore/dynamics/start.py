"""Where a chain begins: near the classical vacuum, with no momenta, so that G = 0."""

from math import sqrt

import numpy as np

from simcore.dynamics.hamiltonian import drift
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.theory.model import Model

# Thermal fluctuations lower the v² of the broken phase by about this, over β.
THERMAL_SHIFT = 2.4
LINK_VARIANCE, HIGGS_VARIANCE = 0.4, 0.2  # of a component, times β
LEAST_CONDENSATE = 0.5  # times β


def initial_fields(
    lattice: Lattice, model: Model, rng: np.random.Generator, ordered: bool
) -> Fields:
    """Fluctuations with about the thermal energy: on a condensate if `ordered`, else on φ = 0.

    They matter: in an exact vacuum the Langevin generators of the links vanish.
    """
    fields = Fields(lattice, model.higgs, bool(model.z))
    fields.E.draw(rng, sqrt(LINK_VARIANCE / model.beta))
    drift(*fields.parts, 1.0).run()
    fields.E.packed[...] = 0
    if fields.phi and model.v2 is not None:
        fields.phi.draw(rng, sqrt(HIGGS_VARIANCE / model.beta))
        if ordered:
            condensate = max(model.v2 - THERMAL_SHIFT / model.beta, LEAST_CONDENSATE / model.beta)
            fields.phi.packed[:, :, :, 0] += sqrt(condensate)
    return fields
