"""The growth of the distance between two nearby trajectories of pure SU(2)."""

from dataclasses import asdict

import numpy as np

from simcore.dynamics.integrator import hamilton_sweeps
from simcore.dynamics.langevin import stir
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program
from simcore.observables.distance import distances
from simcore.record import Record
from simcore.settings import Ensemble, Evolution, Twins
from simcore.simulation.chain import Chain

NUDGE = 1e-11
DURATION_OVER_BETA = 30  # enough for an exponent of 1/β to reach saturation
POINTS = 120


def twin_distances(twins: Twins) -> Record:
    """D_E(t) and D_M(t) for independent pairs. A nudge of Langevin noise keeps the Gauss law."""
    ensemble = Ensemble(twins.N, twins.beta, seed=twins.seed, precision="float64", chain_length=1)
    dt = Evolution.dt
    steps = max(1, round(DURATION_OVER_BETA * twins.beta / POINTS / dt))
    values = np.zeros((2, twins.pairs, POINTS))
    for pair in range(twins.pairs):
        chain = Chain(ensemble, pair)
        while chain.done < ensemble.updates:
            chain.update()
        a = chain.fields
        b, noise = Fields.from_arrays(a.lattice, **a.arrays()), Field(a.lattice, 3, 1)
        noise.draw(chain.stream(chain.done + 1))
        stir(*b.parts, noise, 1.0, NUDGE, *[0.0] * 12).run()
        both = Program(
            [s for f in (a, b) for s in hamilton_sweeps(f, ensemble.model, "omelyan2", dt, steps)]
        )
        for point in range(POINTS):
            both.run()
            values[:, pair, point] = distances(a, b)
    record = Record(attrs=asdict(twins))
    record.add("t", "t", dt * steps * np.arange(1, POINTS + 1))
    record.add("D_E", "pair t", values[0])
    record.add("D_M", "pair t", values[1])
    return record
