"""Near a first-order transition a chain can leave the broken phase, and then measures another rate.

A free chain does so from a hot start, or where the phase ends. A chain on the top does so in a
small box, since the sphaleron's core is a bubble of the symmetric phase. Either has *melted*.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from simcore.base.record import Record
from simcore.measurements.barrier.path import is_first_order
from simcore.theory.condensate import condensate
from simcore.theory.model import QUADRATIC, Model

LEAST_CONDENSATE = 0.22  # the symmetric phase has about 0, and the weakest transition 0.4
MELTED_SHARE = 0.3  # of the free chains' condensate. A sphaleron that its box holds leaves 0.6


def can_melt(model: Model) -> bool:
    return is_first_order(model)


def condensates(record: Record, model: Model, N: int) -> NDArray:
    """⟨φ†φ⟩/g₃² in each block of a chain."""
    means = record["sums"][:, QUADRATIC] / N**3
    return np.array([condensate(mean, model.beta, model.lam / 4, False, model.z) for mean in means])


def unmelted(
    records: Sequence[Record], free: Sequence[Record], model: Model, N: int
) -> list[Record]:
    """Those of `records` that kept the phase in every block. `free` are the rung's free chains."""
    if not can_melt(model):
        return list(records)
    largest = max(condensates(record, model, N).mean() for record in free)
    least = max(LEAST_CONDENSATE, MELTED_SHARE * largest)
    return [record for record in records if condensates(record, model, N).min() > least]
