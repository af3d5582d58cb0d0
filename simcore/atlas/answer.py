"""From the profiles of many theories to their rows of `freeze_out.csv`.

The error of y_c moves a whole profile in T. It changes the washout only if T_n is given.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from simcore.atlas import sextic, strong
from simcore.atlas.cautions import (
    BEYOND_REDUCTION,
    DOUBTFUL_RUN,
    FREEZES_OFF_THE_MAP,
    FROZEN,
    UNRATED_X,
)
from simcore.atlas.critical_line import line_beside
from simcore.atlas.grid import Atlas
from simcore.atlas.lookup import symmetric_limit
from simcore.atlas.profile import Profile, nucleation_fault
from simcore.atlas.tabulated import history_table
from simcore.base.cautions import joined, tell
from simcore.base.statistics.correlated import Correlated
from simcore.base.statistics.interpolation import locate, mean_weights, spans
from simcore.freeze_out import fate
from simcore.freeze_out.allowances import CONDUCTIVITY, STEP, TERMS_OF_X, Y_C_DOUBT
from simcore.freeze_out.cautions import FREEZES_ABOVE, FREEZES_BELOW, impossible_nucleation
from simcore.freeze_out.curves import RateCurves
from simcore.freeze_out.fate import Fate, Known, fate_of
from simcore.freeze_out.rate import SYMMETRIC_LIMIT, Rate
from simcore.freeze_out.reheating import FirstOrder, ThermalMass
from simcore.theory.epochs import Track
from simcore.theory.washout import decay_per_rate, survival

HARMLESS_WASHOUT = 0.1  # a bound on W below this is as good as survival
LARGEST_V_OVER_T = 3.0  # for which the reduction to three dimensions holds
ITEMS = ("spacing", "volume", "step", "conductivity", "couplings")
COLUMNS = (
    *("N", "beta", "T_star", "T_star_err", "T_star_syst", "T_c", "T_c_err", "slope", "slope_err"),
    *("log_rate_T4_symmetric", "log_rate_T4_symmetric_err", *(f"syst_{name}" for name in ITEMS)),
    *("warnings", "measured_items", "transition", *fate.COLUMNS),
    *("chi2", "slope_chi2", "T_c_chi2", "dof", "log_washout_limit", "x", "y"),
    *("z", "c6", "x_matched", "y_matched", "T_c_syst", "v_over_T_syst"),
)
TEXTS = ("warnings", "measured_items", "transition")


def empty_row(cause: str = "") -> dict[str, Any]:
    return dict.fromkeys(COLUMNS, nan) | dict.fromkeys(TEXTS, "") | {"warnings": cause}


class Answers:
    """`columns` has an array for each of `COLUMNS`. Its x and y are those at T_reheat, or else at
    T*. The rows in `refusals` are void: those theories have a T_n that cannot be.

    `x_error` is NaN where it is to follow from `couplings_error`.
    """

    def __init__(
        self,
        atlas: Atlas,
        profile: Profile,
        couplings_error: float,
        g_star: float,
        x_error: ArrayLike = nan,
    ) -> None:
        self.atlas, self.profile, self.track = atlas, profile, profile.track
        self.unit, count = self.track.log_rate_unit, len(self.track.T)
        self.curves = RateCurves(
            self.track,
            Correlated(profile.log_kappa_prime + self.unit, {"map": profile.modes}),
            Correlated.common(*profile.condensate),
            profile.frozen,
            Correlated.common(0, profile.shift),
        )
        self.cautions = list(map(list, profile.cautions))
        self.refusals: dict[int, str] = {}
        self.columns: dict[str, NDArray] = {name: np.full(count, nan) for name in COLUMNS}
        self.columns |= {"transition": profile.transition}
        self.columns["T_c"], self.columns["T_c_err"] = profile.T_c
        if (chosen := np.flatnonzero(profile.nucleates)).size:
            x_error = np.where(np.isnan(x_error), couplings_error * TERMS_OF_X, x_error)
            self._fates(chosen, g_star, np.broadcast_to(x_error * profile.has_couplings, count))
        self._freeze_out(couplings_error)
        self._averages()
        start = self.columns["T_reheat"]
        place = locate(self.track.T, np.where(np.isnan(start), self.columns["T_star"], start))
        self._couplings(Track(*map(place.of, self.track)))
        self.columns["T_c_syst"] = couplings_error * self.columns["T_c"]
        self._doubts()
        self.columns["warnings"] = np.array(list(map(joined, self.cautions)), object)

    def __getitem__(self, index: int) -> "Answer":
        return Answer(self, index, dict(zip(COLUMNS, self._rows[index], strict=True)))

    @cached_property
    def _rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*(self.columns[name].tolist() for name in COLUMNS), strict=True))

    def _add(self, name: str, found: Correlated) -> None:
        self.columns[name], self.columns[f"{name}_err"] = found.estimate

    def _couplings(self, matched: Track) -> None:
        own = sextic.unmatched(self.atlas, matched)
        self.columns |= {name: getattr(own, name) for name in ("x", "y", "z", "c6")}
        self.columns |= {"x_matched": matched.x, "y_matched": matched.y}

    def _fates(self, chosen: NDArray, g_star: float, x_error: NDArray) -> None:
        """Of the theories that have a first-order transition."""
        profile, (T_c, T_c_error) = self.profile, self.profile.T_c
        curves = self.curves if chosen.size == T_c.size else self.curves.only(chosen)
        mass = ThermalMass(*(each[chosen] for each in profile.mass))
        assumed = profile.reheats_fully & np.isnan(profile.given_T_n[chosen])
        transitions = FirstOrder(curves, T_c[chosen], mass, g_star, assumed)
        critical = Track(*map(transitions.top.of, curves.track))
        x_error = x_error[chosen] * sextic.response(self.atlas, critical)
        known = Known(
            profile.given_T_n[chosen],
            T_c_error[chosen],
            x_error,
            [profile.remedies[index] for index in chosen],
            profile.has_couplings,
            sextic.wall_term(self.atlas, curves.track),
        )
        found = fate_of(transitions, line_beside(self.atlas, transitions), known)
        columns = found.columns(hypot(STEP, CONDUCTIVITY))
        columns |= self._if_frozen(transitions, found, columns)
        share = strong.change_of_v(self.atlas, critical.x, critical.z, x_error)
        columns["v_over_T_syst"] = columns["v_over_T"] * np.where(x_error > 0, share, 0)
        for name, values in columns.items():
            self.columns[name][chosen] = values
        for index, told in zip(chosen.tolist(), found.cautions, strict=True):
            self.cautions[index] += told
        beyond = (self.columns["v_over_T"] > LARGEST_V_OVER_T) & profile.has_couplings
        tell(self.cautions, beyond, BEYOND_REDUCTION, v=LARGEST_V_OVER_T)
        frozen = np.isfinite(self.columns["log_washout_limit"])
        tell(self.cautions, frozen, FROZEN, bound=self.atlas.bound)
        if profile.has_couplings:
            self._refuse_nucleation(chosen, transitions, known.T_n, found.lowest_T_n)

    def _if_frozen(
        self, transitions: FirstOrder, found: Fate, columns: dict[str, NDArray]
    ) -> dict[str, NDArray]:
        """W < Γ_B/H at T_reheat, as long as that falls at least as fast as T. A theory that is
        frozen at T_c has its verdict, and the v/T of T_c, even if no bubbles form in its table."""
        curves, unborn = transitions.curves, np.isnan(found.T_reheat.value)
        start = locate(curves.track.T, np.where(unborn, transitions.T_c, found.T_reheat.value))
        below = np.logical_and.accumulate(curves.frozen, axis=-1)[start.high]
        frozen, plasma = below & np.isfinite(start.share), curves.track.only(start.high)
        v, condensate = start.of(curves.v_over_T), start.of(curves.condensate)
        per_rate = decay_per_rate(np.nan_to_num(v)) / plasma.H_over_T
        limit = np.where(frozen, self.atlas.bound + plasma.log_rate_unit + np.log(per_rate), nan)
        if not self.profile.has_couplings:  # v tells how far below the map it lies
            rate = start.of(curves.log_rate)
            limit = np.minimum(limit, rate.value + rate.error + np.log(per_rate))
        safe = np.where(np.exp(limit) < HARMLESS_WASHOUT, 1, nan)
        loss = np.fmax(1 - survival(limit), (1 - survival(found.weakest_log_washout)) / 2)
        instead = dict.fromkeys(("log_washout", "log_washout_err", "log_washout_syst"), nan * safe)
        instead |= {"survival": safe, "survival_err": safe * loss, "v_over_T": v}
        v_error = v * condensate.error / (2 * np.maximum(condensate.value, 1e-9))
        instead["v_over_T_err"] = np.where(unborn, v_error, columns["v_over_T_err"])
        changed = {name: np.where(frozen, own, columns[name]) for name, own in instead.items()}
        return changed | {"log_washout_limit": limit}

    def _refuse_nucleation(
        self, chosen: NDArray, transitions: FirstOrder, T_n: NDArray, lowest: NDArray
    ) -> None:
        T_c, low, high = transitions.T_c, transitions.T[:, 0], transitions.T[:, -1]
        impossible = (T_n < lowest) | ((T_n > T_c) & (transitions.depth_at(T_n) < -Y_C_DOUBT))
        for i in np.flatnonzero(impossible | (T_n < low) | (T_n > high)).tolist():
            self.refusals[int(chosen[i])] = (
                impossible_nucleation(T_n[i], lowest[i], T_c[i])
                if impossible[i]
                else nucleation_fault(T_n[i], low[i], high[i])
            )

    def _freeze_out(self, couplings_error: float) -> None:
        profile, T, line = self.profile, self.track.T, self.track.log_hubble_line
        start = Correlated.common(self.columns["T_reheat"], self.columns["T_reheat_err"])
        T_star, per_log, place = self.curves.freeze_out(start)
        doubtful = profile.frozen & (self.atlas.bound + self.unit > line)
        off = doubtful[place.low] | doubtful[place.high]
        below = ~off & (self.curves.log_rate.value[:, 0] >= line[:, 0])
        above = ~off & ~below & np.isnan(T_star.value)
        colder, hotter = np.array(profile.remedies, object).T
        tell(self.cautions, off, FREEZES_OFF_THE_MAP)
        tell(self.cautions, below, FREEZES_BELOW, T=T[:, 0], remedy=colder)
        tell(self.cautions, above, FREEZES_ABOVE, T=T[:, -1], remedy=hotter)
        lacking = off | below | above | (profile.nucleates & np.isnan(start.value))
        found = np.where(lacking, nan, 1)
        self._add("T_star", T_star * found)
        items = (0, 0, STEP * per_log, CONDUCTIVITY * per_log, couplings_error * T_star.value)
        sizes = [found * item for item in items]
        self.columns |= {f"syst_{name}": size for name, size in zip(ITEMS, sizes, strict=True)}
        self.columns["T_star_syst"] = np.linalg.norm(sizes, axis=0)
        self.columns["measured_items"] = np.where(lacking, "", "spacing volume step")

    def _averages(self) -> None:
        """The line through the broken phase, and the mean of the symmetric one, evenly in T."""
        self._add("slope", self.curves.slope)
        hot = ~self.profile.broken & ~(self.track.y <= 0)
        weights = mean_weights(spans(self.track.T) * hot)
        self._add("log_rate_T4_symmetric", self.curves.log_rate.dot(weights))

    def _doubts(self) -> None:
        """Those of the atlas, at T* and at T_reheat."""
        T = np.array([self.columns["T_star"], self.columns["T_reheat"]])
        place, least = locate(self.track.T, T), self.atlas.least_rated_x
        x, v = place.of(self.track.x), np.sqrt(2 * place.of(self.profile.condensate.value).clip(0))
        rated = ~(self.profile.frozen[place.low] & self.profile.frozen[place.high])
        tell(self.cautions, ((x < least) & rated).any(axis=0), UNRATED_X, x=least)
        for doubt in self.atlas.doubts:
            near = ~((x < doubt.x_min) | (x > doubt.x_max))  # so is an unknown x
            near &= (doubt.v_min <= v) & (v <= doubt.v_max)
            tell(self.cautions, near.any(axis=0), DOUBTFUL_RUN, text=doubt.text)

    def table(self, index: int) -> pd.DataFrame:
        return history_table(self.atlas, self.profile, index)


@dataclass
class Answer:
    """That for one theory of a batch. `row` has `COLUMNS`."""

    batch: Answers
    index: int
    row: dict[str, Any]
    budget: pd.DataFrame | None = None  # of a model's errors, by source and quantity

    def table(self) -> pd.DataFrame:
        return self.batch.table(self.index)

    def whole_row(self) -> dict[str, Any]:
        """With the ln κ′ that the rate tends to above its table."""
        limit = symmetric_limit(self.batch.atlas, self.batch.profile.track.z[self.index, -1])
        return self.row | dict(zip(SYMMETRIC_LIMIT, limit, strict=True))

    def rate(self) -> Rate:
        return replace(Rate.of(self.table(), self.whole_row()), model_errors=self.budget)
