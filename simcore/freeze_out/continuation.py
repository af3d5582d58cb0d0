"""A rate beyond the temperatures of its table.

Below a cold end at which baryon number is frozen, ln Γ/T⁴ goes on as a straight line in v/T, and
(v/T)² as one in 1/T². Above a hot end in the symmetric phase, κ′ tends to the value that it has for
a heavy doublet, and the rate follows the Standard Model's running coupling and its conductivity.
"""

from math import log
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from simcore.base.statistics.resampling import Estimate
from simcore.theory import standard_model
from simcore.theory.particle_models.running import weak_coupling
from simcore.theory.three_d import BROKEN, SYMMETRIC, log_rate_per_kappa_prime

COLDEST, HOTTEST = 1e-3, 1e19  # GeV
PURE_GAUGE = Estimate(log(8.9), 0.1)  # ln κ′ without the doublet, with an allowance for it
CHORD = 3.0  # the rise of ln Γ over which the lines at the cold end are drawn
SLOPES = (15.0, 27.0)  # −d ln Γ/d(v/g₃) lies between these, for any x
COLD_ERROR = 0.15  # of the fall of ln Γ that is continued
APPROACH = 8  # κ′ nears its limit as this power of 1/T
HOT_ERROR = 0.05  # of the fall of ln Γ, for the second loop of the running


class Nodes(NamedTuple):
    """Arrays that rise in T. Between the nodes each is a straight line."""

    T: NDArray
    log_rate: NDArray  # ln Γ/T⁴
    log_error: NDArray
    v_over_T: NDArray
    H_over_T2: NDArray

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Nodes":
        """From the columns of `history.csv`."""
        names = ("T", "log_rate_T4", "log_rate_T4_err", "g3sq_over_T", "H_over_T")
        T, log_rate, error, coupling, hubble = (table[name].to_numpy(float) for name in names)
        condensate = np.nan_to_num(np.maximum(np.asarray(table.get("condensate", 0), float), 0))
        return cls(T, log_rate, error, np.sqrt(2 * coupling * condensate), hubble / T)

    @classmethod
    def joined(cls, *parts: "Nodes | None") -> "Nodes":
        return cls(*np.hstack([np.vstack(np.broadcast_arrays(*part)) for part in parts if part]))

    def only(self, chosen: NDArray | int | slice) -> "Nodes":
        return Nodes(*(column[chosen] for column in self))

    def at(self, T: NDArray) -> "Nodes":
        return Nodes(T, *(np.interp(T, self.T, column) for column in self[1:]))


def colder(table: pd.DataFrame) -> Nodes | None:
    """None unless baryon number is frozen at the cold end, and v/T grows towards it."""
    nodes, first = Nodes.of(table), table.iloc[0]
    end, broken = nodes.only(0), np.logical_and.accumulate(table["phase"].to_numpy() == BROKEN)
    frozen = end.log_rate < log(standard_model.FREEZE_OUT * first["H_over_T"])
    if not (frozen and broken[:2].sum() == 2 and end.T > COLDEST):
        return None
    near = np.logical_and.accumulate(broken & (nodes.log_rate < end.log_rate + CHORD))
    other = nodes.only(int(min(near.sum(), broken.sum() - 1)))
    if not end.v_over_T > other.v_over_T:
        return None
    slope = (other.log_rate - end.log_rate) / (end.v_over_T - other.v_over_T)
    slope = np.clip(slope, *np.divide(SLOPES, first["g3sq_over_T"] ** 0.5))
    growth = (end.v_over_T**2 - other.v_over_T**2) / (end.T**-2 - other.T**-2)
    T = end.T * (COLDEST / end.T) ** (np.linspace(1, 0, 300)[:-1] ** 2)
    T[0] = COLDEST
    v = np.sqrt(end.v_over_T**2 + growth * (T**-2 - end.T**-2))
    fall = slope * (v - end.v_over_T)
    return Nodes(T, end.log_rate - fall, end.log_error + COLD_ERROR * fall, v, end.H_over_T2)


def hotter(table: pd.DataFrame, limit: Estimate) -> Nodes | None:
    """None unless the hot end is symmetric, with a positive mass. ln κ′ tends to `limit`."""
    end, last = Nodes.of(table).only(-1), table.iloc[-1]
    if last["phase"] != SYMMETRIC or last["y"] < 0 or end.T >= HOTTEST:
        return None
    T = end.T * (HOTTEST / end.T) ** (np.linspace(0, 1, 120)[1:] ** 2)
    T[-1] = HOTTEST
    coupling = weak_coupling(last["g3sq_over_T"], T / end.T)
    sigma, *sigmas = standard_model.sigma_over_T(np.append(last["g3sq_over_T"], coupling))
    unit = log_rate_per_kappa_prime(coupling, np.array(sigmas) * last["sigma_over_T"] / sigma)
    unit_at_end = log_rate_per_kappa_prime(last["g3sq_over_T"], last["sigma_over_T"])
    gap, left = end.log_rate - unit_at_end - limit.value, (end.T / T) ** APPROACH
    errors = (
        left * end.log_error + (1 - left) * limit.error,
        gap * np.minimum(left, 1 - left),
        HOT_ERROR * (unit - unit_at_end),
    )
    log_rate = limit.value + left * gap + unit
    return Nodes(T, log_rate, np.linalg.norm(errors, axis=0), left * end.v_over_T, end.H_over_T2)
