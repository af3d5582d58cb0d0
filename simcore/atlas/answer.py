"""From a profile to a row of `freeze_out.csv`: T*, the slope, and the washout.

The error of y_c moves the whole profile in T. It does not change a washout that starts at T_c.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import hypot, isfinite, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from simcore.atlas.cautions import DOUBTFUL_RUN, FREEZES_OFF_THE_MAP, FROZEN, UNRATED_X
from simcore.atlas.grid import Atlas
from simcore.atlas.profile import Profile
from simcore.base.cautions import Caution, joined
from simcore.base.statistics.correlated import Correlated
from simcore.base.statistics.interpolation import mean_weights, spans
from simcore.freeze_out.allowances import CONDUCTIVITY, COUPLINGS_ERROR, STEP
from simcore.freeze_out.cautions import (
    FREEZES_ABOVE,
    FREEZES_BELOW,
    LARGEST_SHARE_BEYOND,
    LATE_NUCLEATION,
    WASHOUT_BEYOND,
)
from simcore.freeze_out.curves import RateCurves
from simcore.freeze_out.rate import Rate
from simcore.freeze_out.washout import Washout
from simcore.theory.three_d import BROKEN, SYMMETRIC
from simcore.theory.washout import survival, survival_error

HARMLESS_WASHOUT = 0.1  # a bound on W below this is as good as survival
ITEMS = ("spacing", "volume", "step", "conductivity", "couplings")
COLUMNS = (
    *("N", "beta", "T_star", "T_star_err", "T_star_syst", "T_c", "T_c_err", "slope", "slope_err"),
    *("log_rate_T4_symmetric", "log_rate_T4_symmetric_err", *(f"syst_{name}" for name in ITEMS)),
    *("warnings", "measured_items", "transition", "T_n", "v_over_T", "v_over_T_err"),
    *("log_washout", "log_washout_err", "log_washout_syst", "survival", "survival_err"),
    *("chi2", "slope_chi2", "T_c_chi2", "dof", "log_washout_limit", "x", "y"),
)
TEXTS = ("warnings", "measured_items", "transition")


def empty_row(cause: str = "") -> dict[str, Any]:
    return dict.fromkeys(COLUMNS, nan) | dict.fromkeys(TEXTS, "") | {"warnings": cause}


class Answer:
    """`row` has `COLUMNS`. Its x and y are those at T_n, or else at T*."""

    budget: pd.DataFrame | None = None  # of a model's errors, by source and quantity

    def __init__(
        self,
        atlas: Atlas,
        profile: Profile,
        told: Sequence[Caution] = (),
        given_T_n: float | None = None,
        couplings_error: float = COUPLINGS_ERROR,
    ) -> None:
        self.atlas, self.profile, self.track = atlas, profile, profile.track
        self.unit = self.track.log_rate_unit
        self.log_rate, self.cautions = profile.log_kappa_prime + self.unit, list(profile.cautions)
        self.curves = RateCurves(
            self.track.only(np.newaxis),
            Correlated(self.log_rate, {"map": profile.modes})[np.newaxis],
            Correlated.common(*profile.condensate)[np.newaxis],
            profile.frozen[np.newaxis],
            Correlated.common(0, profile.shift)[np.newaxis],
        )
        self.row = empty_row()
        self.row |= {"transition": profile.transition, "T_n": profile.T_n}
        self.row["T_c"], self.row["T_c_err"] = profile.T_c
        if given_T_n and given_T_n > profile.T_n:
            self.cautions.append(LATE_NUCLEATION(T_n=given_T_n, T_c=profile.T_n))
        self._freeze_out(couplings_error)
        self._averages()
        if isfinite(profile.T_n):
            self._fate()
        if isfinite(T := profile.T_n if isfinite(profile.T_n) else self.row["T_star"]):
            self.row |= {name: self._at(T, getattr(self.track, name)) for name in ("x", "y")}
        self.row["warnings"] = joined([*self.cautions, *self._doubts(), *told])

    def _at(self, T: float, values: NDArray) -> float:
        return float(np.interp(T, self.track.T, values))

    def _add(self, name: str, found: Correlated) -> None:
        self.row[name], self.row[f"{name}_err"] = found[0].estimate

    def _freeze_out(self, couplings_error: float) -> None:
        profile, T, line = self.profile, self.track.T, self.track.log_hubble_line
        error = profile.T_c.error if profile.T_n == profile.T_c.value else 0.0
        T_star, (per_log,), place = self.curves.freeze_out(Correlated.common([profile.T_n], error))
        doubtful = (profile.frozen & (self.atlas.bound + self.unit > line))[np.newaxis]
        if doubtful[place.low] | doubtful[place.high]:
            self.cautions.append(FREEZES_OFF_THE_MAP())
        elif self.log_rate[0] >= line[0]:
            self.cautions.append(FREEZES_BELOW(T=T[0], remedy=profile.remedies.colder))
        elif np.isnan(T_star.value):
            self.cautions.append(FREEZES_ABOVE(T=T[-1], remedy=profile.remedies.hotter))
        else:
            self._add("T_star", T_star)
            of_couplings = couplings_error * self.row["T_star"]
            items = (0.0, 0.0, STEP * per_log, CONDUCTIVITY * per_log, of_couplings)
            self.row |= {f"syst_{name}": item for name, item in zip(ITEMS, items, strict=True)}
            self.row |= {"T_star_syst": hypot(*items), "measured_items": "spacing volume step"}

    def _averages(self) -> None:
        """The line through the broken phase, and the mean of the symmetric one, evenly in T."""
        self._add("slope", self.curves.slope)
        hot = ~self.profile.broken & ~(self.track.y <= 0)
        weights = mean_weights(spans(self.track.T) * hot)
        self._add("log_rate_T4_symmetric", self.curves.log_rate.dot(weights))

    def _fate(self) -> None:
        profile, T, (v,) = self.profile, self.track.T, self.curves.v_over_T
        top = int(T.searchsorted(profile.T_n))
        below, near = max(top - 1, 0), max(top, 1)
        moved = 0.0 if profile.T_n == profile.T_c.value else profile.shift[top]
        step = T[near] - T[near - 1]
        own = v[top] * profile.condensate.error[top] / (2 * profile.condensate.value[top])
        self.row["v_over_T"] = v[top]
        self.row["v_over_T_err"] = hypot(own, moved * (v[top] - v[below]) / step)
        washout, start = Washout(self.curves), np.array([profile.T_n])
        log_decay = washout.log_decay.value[0, top]
        if profile.frozen[: top + 1].all():
            self._frozen(log_decay + self.atlas.bound - profile.log_kappa_prime[top])
            return
        (beyond,) = washout.share_beyond(start)
        if top == 0 or (beyond > LARGEST_SHARE_BEYOND and not profile.frozen[0]):
            remedy = profile.remedies.colder
            self.cautions.append(WASHOUT_BEYOND(share=beyond, T=T[0], remedy=remedy))
        if top == 0:
            return
        log = washout.log(start)[0]
        log += Correlated.common(0, moved * np.exp(log_decay - log.value) / T[top])
        self.row |= {
            "log_washout": log.value,
            "log_washout_err": log.error,
            "log_washout_syst": hypot(STEP, CONDUCTIVITY),
            "survival": survival(log.value),
            "survival_err": survival_error(*log.estimate),
        }

    def _frozen(self, log_decay: float) -> None:
        """W < Γ_B/H at T_n, as long as that falls at least as fast as T."""
        self.cautions.append(FROZEN(T=self.profile.T_n, bound=self.atlas.bound))
        self.row["log_washout_limit"] = log_decay
        if np.exp(log_decay) < HARMLESS_WASHOUT:
            self.row |= {"survival": 1.0, "survival_err": 1 - survival(log_decay)}

    def _doubts(self) -> Iterator[Caution]:
        for T in filter(isfinite, (self.row["T_star"], self.row["T_n"])):
            x, condensate = self._at(T, self.track.x), self._at(T, self.profile.condensate.value)
            if x < self.atlas.least_rated_x and self._at(T, self.profile.frozen) < 1:
                yield UNRATED_X(x=self.atlas.least_rated_x)
            for doubt in self.atlas.doubts:
                near = not (x < doubt.x_min or x > doubt.x_max)  # so is an unknown x
                if near and doubt.v_min <= (2 * max(condensate, 0)) ** 0.5 <= doubt.v_max:
                    yield DOUBTFUL_RUN(text=doubt.text)

    def table(self) -> pd.DataFrame:
        """With the columns of `history.csv`. Its errors are those at fixed T."""
        profile, T = self.profile, self.track.T
        errors, edge_error = [], (self.atlas.bound - self.atlas.floor) / 2
        for values, own in (
            (self.log_rate, self.curves.log_rate.error[0]),
            (profile.condensate.value, profile.condensate.error),
        ):
            slopes = np.zeros(T.size)
            for branch in (profile.broken, ~profile.broken):
                if np.count_nonzero(branch) > 1:
                    slopes[branch] = np.gradient(values[branch], T[branch])
            errors.append(np.hypot(own, slopes * profile.shift))
        columns = {"N": nan, "beta": nan, **self.track._asdict()}
        columns |= {
            "log_rate_T4": np.where(profile.frozen, self.atlas.floor + self.unit, self.log_rate),
            "log_rate_T4_err": np.where(profile.frozen, edge_error, errors[0]),
            "phase": np.where(profile.broken, BROKEN, SYMMETRIC),
            "condensate": profile.condensate.value,
            "condensate_err": errors[1],
            "upper_limit": profile.frozen,
        }
        return pd.DataFrame(columns)

    def rate(self) -> Rate:
        return replace(Rate.of(self.table(), self.row), model_errors=self.budget)
