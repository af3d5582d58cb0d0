"""The growth of the distance between two nearby trajectories of pure SU(2)."""

from dataclasses import MISSING, asdict, dataclass
from typing import ClassVar

import numpy as np

from simcore.base.columns import Settings, column
from simcore.base.record import Record
from simcore.dynamics.integrator import hamilton_sweeps
from simcore.dynamics.langevin import NO_TWIST, stir
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program
from simcore.measurements.ensemble.chain import Chain
from simcore.measurements.lyapunov.distance import distances
from simcore.point.ensemble import Ensemble

DT, NUDGE = 0.2, 1e-11
DURATION_OVER_BETA = 30  # enough for an exponent of 1/β to reach saturation
POINTS = 120


@dataclass(frozen=True)
class Twins(Settings):
    N: int = column(MISSING, "The lattice is N³", minimum=4, maximum=64)
    beta: float = column(MISSING, "The inverse temperature", minimum=2, maximum=100)
    pairs: int = column(16, "Independent pairs of trajectories", minimum=2, maximum=1000)
    seed: int = column(1, "Fixes the random numbers", table=False, minimum=0)

    ORIGINAL: ClassVar = "N beta pairs seed"

    @property
    def ensemble(self) -> Ensemble:
        return Ensemble(self.N, self.beta, seed=self.seed, precision="float64", chain_length=1)


def twin_distances(twins: Twins) -> Record:
    """D_E(t) and D_M(t) for independent pairs. A nudge of Langevin noise keeps the Gauss law."""
    ensemble = twins.ensemble
    steps = max(1, round(DURATION_OVER_BETA * twins.beta / POINTS / DT))
    D_E, D_M = np.zeros((2, twins.pairs, POINTS))
    for pair in range(twins.pairs):
        chain = Chain(ensemble, pair)
        while chain.done < ensemble.updates:
            chain.update()
        a = chain.fields
        b, noise = Fields.from_arrays(a.lattice, **a.arrays()), Field(a.lattice, 3, 1)
        noise.draw(chain.stream(chain.done + 1))
        stir(*b.parts, noise, 1.0, NUDGE, *NO_TWIST).run()
        both = Program(
            [s for f in (a, b) for s in hamilton_sweeps(f, ensemble.model, "omelyan2", DT, steps)]
        )
        for point in range(POINTS):
            both.run()
            D_E[pair, point], D_M[pair, point] = distances(a, b)
    record = Record(attrs=asdict(twins))
    record.add("t", "t", DT * steps * np.arange(1, POINTS + 1))
    record.add("D_E", "pair t", D_E)
    record.add("D_M", "pair t", D_M)
    return record
