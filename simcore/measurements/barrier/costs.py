"""What the chains of a ladder cost."""

from simcore.measurements.barrier.free_chain import is_deep
from simcore.measurements.barrier.settings import Rung

# Of a block, for each of the updates that `Rung.block` names, in steps of the Hamilton evolution.
UPDATE_STEPS = {"free": 6.5, "counting": 13, "top": 16, "shots": 31, "lift": 16}


def kind_of(rung: Rung) -> str:
    """Its role, unless it counts the top, which doubles the work of a free chain."""
    return "counting" if rung.role == "free" and not is_deep(rung) else rung.role
