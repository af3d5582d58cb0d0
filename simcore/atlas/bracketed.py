"""One answer from several readings of a table, with errors that cover them all.

Each quantity q has its value and its own error σ from the first reading, and then

    error = √(σ² + max (q − value)²).

The survival is far from linear in the rate, so there each reading has its own σ.
"""

from collections.abc import Sequence
from math import isfinite

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from simcore.atlas.answer import Answer
from simcore.atlas.cautions import COARSE_ROWS, UNRESOLVED_ORDER
from simcore.base.cautions import joined

UNRESOLVED = "unresolved"
QUANTITIES = ("T_star", "T_c", "slope", "log_rate_T4_symmetric", "T_n", "T_reheat", "v_over_T")
CURVES = ("log_rate_T4", "condensate")
# The rows are to blame for a doubtful verdict if the readings differ by more than both of these.
SURVIVAL_RANGE, V_OVER_T_RANGE = 0.5, 0.3


class BracketedAnswer(Answer):
    def __init__(self, readings: Sequence[Answer]) -> None:
        first, *self.others = readings
        super().__init__(first.batch, first.index, dict(first.row))
        rows = [each.row for each in readings]
        for name in QUANTITIES:
            values = [row[name] for row in rows]
            self.row[f"{name}_err"] = float(covering(values, self.row[f"{name}_err"]))
        self._cover_washout(rows, readings)
        self._cover_survival(rows)
        if any(each.code == UNRESOLVED_ORDER.code for each in self.batch.cautions[self.index]):
            self.row["transition"] = UNRESOLVED

    def _cover_washout(self, rows: list[dict], readings: Sequence[Answer]) -> None:
        """A reading that is frozen has no ln W. It lies as far below the first one's as its rate
        does. If the first is frozen, its limit must hold for the others."""
        values = np.array([row["log_washout"] for row in rows])
        if isfinite(values[0]):
            rates = np.array(list(map(_rate_at_the_start, readings)))
            values = np.where(np.isnan(values), values[0] + rates - rates[0], values)
            self.row["log_washout_err"] = float(covering(values, self.row["log_washout_err"]))
        elif isfinite(self.row["log_washout_limit"]):
            limits = [row["log_washout_limit"] for row in rows]
            limits += [row["log_washout"] + row["log_washout_err"] for row in rows]
            self.row["log_washout_limit"] = float(np.nanmax(limits))

    def _cover_survival(self, rows: list[dict]) -> None:
        if not isfinite(survival := self.row["survival"]):
            return
        values, errors, sizes = (
            [row[name] for row in rows] for name in ("survival", "survival_err", "v_over_T")
        )
        self.row["survival_err"] = min(float(covering(values, errors)), max(survival, 1 - survival))
        undecided = np.nanmax(values) - np.nanmin(values) > SURVIVAL_RANGE
        if undecided and max(sizes) - min(sizes) > V_OVER_T_RANGE:
            coarse = COARSE_ROWS(least=min(sizes), most=max(sizes), T=self.row["T_reheat"])
            self.row["warnings"] = joined([coarse, self.row["warnings"]])

    def table(self) -> pd.DataFrame:
        """Where the transition may or may not have happened, the error spans both phases."""
        tables = [table := super().table(), *(other.table() for other in self.others)]
        ends, T = [each.row["T_c"] for each in (self, *self.others)], table["T"]
        delayed = T.mask(T.between(min(ends), max(ends)), min(ends))
        for name in CURVES:
            values = [np.interp(at, t["T"], t[name]) for at in (T, delayed) for t in tables]
            table[f"{name}_err"] = covering(values, table[f"{name}_err"].to_numpy())
        return table


def _rate_at_the_start(answer: Answer) -> float:
    profile, own = answer.batch.profile, answer.index
    return np.interp(answer.row["T_reheat"], profile.track.T[own], profile.log_kappa_prime[own])


def covering(values: ArrayLike, errors: ArrayLike) -> NDArray:
    """Over the first axis. A reading that lacks the quantity is passed over."""
    values = np.asarray(values)
    return np.fmax.reduce(np.hypot(errors, values - values[0]))
