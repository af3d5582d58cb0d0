"""Brings a chain to its couplings from deep within one phase, where the other does not exist.

Started on the spot, a hot condensate melts before the links settle, and a cold symmetric field
rolls into the broken phase.
"""

from dataclasses import replace
from math import ceil

import numpy as np

from simcore.dynamics.overdamped import Overdamped
from simcore.dynamics.start import initial_fields
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.measurements.overdamped.settings import Walk
from simcore.theory.three_d import BROKEN, continuum_couplings, lattice_model

BROKEN_DEPTH, SYMMETRIC_HEIGHT = 0.1, 0.2  # in y: below 0 and above it, or beyond the chain's y
STAGES = 16
TIME_PER_BETA_SQUARED = 1.5


def lead_in_steps(walk: Walk) -> int:
    if not walk.phase:
        return 0
    return STAGES * ceil(TIME_PER_BETA_SQUARED * walk.beta**2 / (STAGES * walk.dt))


def led_in(walk: Walk, lattice: Lattice, rng: np.random.Generator) -> Fields:
    x, y = continuum_couplings(walk.model)
    broken = walk.phase == BROKEN
    deep = min(y, 0) - BROKEN_DEPTH if broken else max(y, 0) + SYMMETRIC_HEIGHT
    distances = (deep - y) * np.linspace(1, 0, STAGES) ** 2
    v2s = [lattice_model(walk.beta, x, y + distance, False, walk.z).v2 for distance in distances]
    models = [replace(walk.model, v2=v2) for v2 in v2s]
    fields = initial_fields(lattice, models[0], rng, ordered=broken)
    for model in models:
        motion = Overdamped(fields, model, walk.h, walk.eta)
        motion.start(rng)
        motion.run(rng, lead_in_steps(walk) // STAGES)
    return fields
