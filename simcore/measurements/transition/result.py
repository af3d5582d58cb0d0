"""A round's outcome as a record: what the next round, the summary, a history and the sheet read."""

import json
from dataclasses import asdict
from math import nan

import numpy as np

from simcore.base.cautions import as_attributes
from simcore.base.record import Record
from simcore.measurements.transition.estimate import Measured, Passages
from simcore.measurements.transition.planner import Outcome
from simcore.theory.three_d import BROKEN, SYMMETRIC

# Each of these has an `_err`, and is NaN if the box did not hold the phases apart.
MEASURED = {
    "y_c": ("y at which the two phases have equal weights", "1"),
    "dy_c_dx": ("slope of the critical line", "1"),
    "condensate_jump": ("jump of <phi^dagger phi> / g_3^2 at y_c", "1"),
    "condensate_symmetric": ("<phi^dagger phi> / g_3^2 in the symmetric phase at y_c", "1"),
    "condensate_broken": ("<phi^dagger phi> / g_3^2 in the broken phase at y_c", "1"),
    "lag": ("by how much in y one way alone would miss y_c", "1"),
}
MEANINGS = MEASURED | {
    "susceptibility_broken": ("minus the slope in y of the broken phase's condensate", "1"),
    "kept": ("whether the trip kept its phases, and so counts", "1"),
    "trip_y_c": ("y_c from this trip alone", "1"),
    "block_x": ("x in the block of updates", "1"),
    "block_y": ("y in the block of updates", "1"),
    "block_condensate": ("<phi^dagger phi> / g_3^2 in the block of updates", "1"),
    "block_divide": ("the condensate that the block may not cross, if any", "1"),
}


def _measured(passages: Passages) -> dict[str, Measured]:
    return {
        "y_c": passages.y_c,
        "dy_c_dx": passages.dy_c_dx,
        "condensate_jump": passages.jump,
        "condensate_symmetric": passages.condensate(SYMMETRIC),
        "condensate_broken": passages.condensate(BROKEN),
        "lag": passages.lag,
    }


def result(outcome: Outcome) -> Record:
    """Its attribute `next_round` is empty once the search is finished."""
    passages, phases, following = outcome.passages, outcome.phases, outcome.next_round()
    record = Record(attrs=asdict(outcome.round) | as_attributes(outcome.cautions()))
    record.attrs["next_round"] = json.dumps(asdict(following)) if following else ""
    values = _measured(passages) if passages else dict.fromkeys(MEASURED, Measured(nan, nan))
    for name, measured in values.items():
        record.add(name, "", measured.value)
        record.add(f"{name}_err", "", measured.error)
    record.add("susceptibility_broken", "", passages.susceptibility(BROKEN) if passages else nan)
    by_trip = np.full(outcome.round.chains, nan)
    if passages:
        shifts = passages.noise.terms.sum(axis=1)
        by_trip[phases.kept] = passages.y_c.value + shifts - shifts.mean()
    record.add("kept", "trip", phases.kept.astype(np.int8))
    record.add("trip_y_c", "trip", by_trip)
    record.add("block_x", "block", phases.couplings[:, 0])
    record.add("block_y", "block", phases.couplings[:, 1])
    record.add("block_condensate", "trip block", phases.condensates)
    watched = phases.watched[SYMMETRIC] | phases.watched[BROKEN]
    record.add("block_divide", "block", np.where(watched, phases.divides, nan))
    return record
