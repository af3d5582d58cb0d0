"""From a profile to a row of `freeze_out.csv`: T*, the slope, and the washout.

Each is linear in ln κ′ to first order, so its error is the length of its weights times the modes.
The error of y_c moves the whole profile in T. It does not change a washout that starts at T_c.
"""

from collections.abc import Iterator, Sequence
from math import hypot, isfinite, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from simcore.atlas.cautions import DOUBTFUL_RUN, FREEZES_OFF_THE_MAP, FROZEN, UNRATED_X
from simcore.atlas.grid import Atlas
from simcore.atlas.profile import Profile
from simcore.base.cautions import Caution, joined
from simcore.freeze_out.allowances import CONDUCTIVITY, COUPLINGS_ERROR, STEP
from simcore.freeze_out.cautions import (
    FREEZES_ABOVE,
    FREEZES_BELOW,
    LARGEST_SHARE_BEYOND,
    LATE_NUCLEATION,
    WASHOUT_BEYOND,
)
from simcore.freeze_out.rate import Rate
from simcore.theory.three_d import BROKEN, SYMMETRIC
from simcore.theory.washout import decay_per_rate, survival, washout

STRAIGHT_BELOW = -2.0  # the ln κ′ from which on the broken phase gives the slope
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

    def _error(self, weights: NDArray, chosen: slice | NDArray) -> float:
        parts = weights @ self.profile.modes[chosen]
        return float(parts @ parts) ** 0.5

    def _freeze_out(self, couplings_error: float) -> None:
        """T* is the lowest temperature at which Γ/T³ = 0.1015 H."""
        profile, T, line = self.profile, self.track.T, self.track.log_hubble_line
        excess = self.log_rate - line
        first = int(np.argmax(excess >= 0))
        doubtful = profile.frozen & (self.atlas.bound + self.unit > line)
        if doubtful[max(first - 1, 0) : first + 1].any():
            self.cautions.append(FREEZES_OFF_THE_MAP())
            return
        if first == 0:
            self.cautions.append(
                FREEZES_BELOW(T=T[0]) if excess[0] >= 0 else FREEZES_ABOVE(T=T[-1])
            )
            return
        pair = slice(first - 1, first + 1)
        slope = (excess[first] - excess[first - 1]) / (T[first] - T[first - 1])
        share = excess[first - 1] / (excess[first - 1] - excess[first])
        T_star = T[first - 1] - excess[first - 1] / slope
        error = self._error(np.array([1 - share, share]), pair) / slope
        error, per_log = hypot(error, profile.shift[first]), 1 / slope
        if T_star >= profile.T_n:  # the jump itself passes the line
            T_star, per_log = profile.T_n, 0.0
            error = profile.T_c.error if T_star == profile.T_c.value else 0.0
        items = (0.0, 0.0, STEP * per_log, CONDUCTIVITY * per_log, couplings_error * T_star)
        self.row |= {f"syst_{name}": item for name, item in zip(ITEMS, items, strict=True)}
        self.row |= {"T_star": T_star, "T_star_err": error, "T_star_syst": hypot(*items)}
        self.row["measured_items"] = "spacing volume step"

    def _averages(self) -> None:
        """The line through the broken phase, and the mean of the symmetric one, evenly in T."""
        profile, T = self.profile, self.track.T
        spans = np.diff(np.concatenate([T[:1], (T[1:] + T[:-1]) / 2, T[-1:]]))
        steep = ~profile.frozen & (profile.log_kappa_prime < STRAIGHT_BELOW)
        if np.count_nonzero(steep) > 1:
            centred = T[steep] - spans[steep] @ T[steep] / spans[steep].sum()
            self._add("slope", spans[steep] * centred / (spans[steep] @ centred**2), steep)
        if (hot := ~profile.broken & ~(self.track.y <= 0)).any():
            self._add("log_rate_T4_symmetric", spans[hot] / spans[hot].sum(), hot)

    def _add(self, name: str, weights: NDArray, chosen: NDArray) -> None:
        self.row[name] = weights @ self.log_rate[chosen]
        self.row[f"{name}_err"] = self._error(weights, chosen)

    def _fate(self) -> None:
        profile, T = self.profile, self.track.T
        top = int(T.searchsorted(profile.T_n))
        below, near = max(top - 1, 0), max(top, 1)
        v = np.sqrt(2 * self.track.g3sq_over_T * np.maximum(profile.condensate.value, 0))
        moved = 0.0 if profile.T_n == profile.T_c.value else profile.shift[top]
        step = T[near] - T[near - 1]
        own = v[top] * profile.condensate.error[top] / (2 * profile.condensate.value[top])
        self.row["v_over_T"] = v[top]
        self.row["v_over_T_err"] = hypot(own, moved * (v[top] - v[below]) / step)
        per_rate = np.log(decay_per_rate(np.nan_to_num(v)) / self.track.H_over_T)
        if not (thawed := np.flatnonzero(~profile.frozen[: top + 1])).size:
            self._frozen(self.atlas.bound + self.unit[top] + per_rate[top])
            return
        used = slice(max(thawed[0] - 1, 0), top + 1)
        if top == 0:
            self.cautions.append(WASHOUT_BEYOND(share=1, T=T[0]))
            return
        log_decay = self.log_rate + per_rate
        found = washout(T[used], log_decay[used], profile.T_n)
        beyond = found.beyond if log_decay[used][1] > log_decay[used][0] else 1.0
        if beyond > LARGEST_SHARE_BEYOND and not profile.frozen[0]:
            self.cautions.append(WASHOUT_BEYOND(share=beyond, T=T[0]))
        rise = np.exp(log_decay[top] - found.log) / T[top]  # d ln W/dT_n
        error = hypot(self._error(found.gradient, used), rise * moved)
        self.row |= {
            "log_washout": found.log,
            "log_washout_err": error,
            "log_washout_syst": hypot(STEP, CONDUCTIVITY),
            "survival": survival(found.log),
            "survival_err": (survival(found.log - error) - survival(found.log + error)) / 2,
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
            (self.log_rate, np.linalg.norm(profile.modes, axis=1)),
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
        return Rate.of(self.table(), self.row)
