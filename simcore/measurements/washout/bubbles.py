"""What supercooling and reheating change, for a lattice that measured only at y_c.

The change is the atlas's, in the same plasma and at the same v/T at T_c.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.critical_line import FINE_PLACES, critical_line
from simcore.atlas.grid import load
from simcore.measurements.washout.settings import CriticalLine
from simcore.theory.epochs import Track


class HistoryChange(NamedTuple):
    """The values along the true history, less those for a broken phase that cools from T_c."""

    log_washout: NDArray
    v_over_T: NDArray
    log_decay: NDArray

    @classmethod
    def of(cls, line: CriticalLine, v_over_T: NDArray, factor: float = 1.0) -> "HistoryChange":
        """At each `v_over_T`, with `factor` times the computed supercooling."""
        plasma, rise = Track(*np.transpose([line.epoch(0, 0)])), np.array([line.dy_dlnT])
        along = critical_line(load(), plasma, rise, line.g_star, FINE_PLACES)
        true = along.outcomes(np.array([np.nan]), factor)
        from_T_c = along.from_start(along.transitions.T_c)
        changes = (getattr(true, name)[0] - getattr(from_T_c, name)[0] for name in cls._fields)
        return cls(*(np.interp(-v_over_T, -from_T_c.v_over_T[0], each) for each in changes))
