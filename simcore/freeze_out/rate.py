"""A rate as a function of the temperature, for other programs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf, isfinite, nan
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from simcore.base.cautions import Kind, joined
from simcore.base.statistics.resampling import Estimate
from simcore.errors import InputError
from simcore.freeze_out.continuation import COLDEST, HOTTEST, PURE_GAUGE, Nodes, colder, hotter
from simcore.storage.tables import read_netcdf
from simcore.theory.three_d import end_point
from simcore.theory.washout import decay_per_rate

CROSSOVER, FIRST_ORDER = "crossover", "first-order"
JUMP_WIDTH = 1e-6  # GeV: the symmetric phase's row stands so far above T_c
ROUNDING = 1e-9
NARROWEST_GAP = 1e-4  # GeV. The two phases' rows at T_c are nearer than that
NUMBERS = (
    *("T_star", "T_star_err", "T_star_syst", "T_c", "T_c_err", "T_n", "v_over_T", "v_over_T_err"),
    *("log_washout", "log_washout_err", "survival", "survival_err", "log_washout_syst"),
    *("log_washout_limit", "T_n_err", "T_reheat", "T_reheat_err", "wait_at_T_c", "latent_heat"),
    *("alpha", "beta_over_H", "v_over_T_needed", "T_c_syst", "v_over_T_syst"),
)
SYMMETRIC_LIMIT = ("log_kappa_prime_hot", "log_kappa_prime_hot_err")  # of an answer by the atlas
HISTORY_STEPS = 16  # between two temperatures of the table
EARLIER_TABLES = Kind(
    "earlier_tables",
    "these tables are of an earlier release, and lack later corrections and warnings",
    "run the workflow again, which keeps the simulations",
    "`load_rate` reads a results folder in which this release has not run.",
)


@dataclass(frozen=True)
class Rate:
    """`rate(T)` is Γ per volume in GeV⁴, for T in GeV, a number or an array. Between the rows of
    `table` ln Γ/T⁴ is a straight line. It is continued below a cold end at which baryon number is
    frozen, and above a hot end in the symmetric phase, with an error that grows. So a model has a
    value at every T. Outside `domain` there is none: that raises an `InputError`.

    At a first-order transition the plasma passes the temperatures from `T_n` to `T_reheat` twice,
    and this is the rate of the second time, in the broken phase. Above `T_reheat` it is the
    symmetric phase's. `history()` has both passages, and any wait at T_c. Across a transition that
    was not located there is no value.

    Where `table` has `upper_limit`, the atlas has measured only a bound, and the rate is continued
    too. The other attributes are the row of `freeze_out.csv`. For a model, `model_errors` has the
    error of each quantity from each source.
    """

    table: pd.DataFrame
    T_star: float
    T_star_err: float
    T_star_syst: float
    T_c: float = nan
    T_c_err: float = nan
    T_n: float = nan
    v_over_T: float = nan
    v_over_T_err: float = nan
    log_washout: float = nan
    log_washout_err: float = nan
    survival: float = nan
    survival_err: float = nan
    transition: str = ""
    warnings: str = ""
    model_errors: pd.DataFrame | None = None
    log_washout_syst: float = nan
    log_washout_limit: float = nan
    T_n_err: float = nan
    T_reheat: float = nan
    T_reheat_err: float = nan
    wait_at_T_c: float = nan
    latent_heat: float = nan
    alpha: float = nan
    beta_over_H: float = nan
    v_over_T_needed: float = nan
    T_c_syst: float = nan
    v_over_T_syst: float = nan
    symmetric_limit: Estimate = PURE_GAUGE  # of ln κ′, above the table

    @classmethod
    def of(cls, table: pd.DataFrame, row: Mapping[str, Any]) -> Self:
        values: dict[str, Any] = {name: float(row[name]) for name in NUMBERS if name in row}
        values |= {name: row[name] for name in ("transition", "warnings") if name in row}
        if isfinite(row.get("T_n", nan)) and "T_reheat" not in row:  # the tables of release 1.2
            values |= {"T_reheat": values["T_n"], "wait_at_T_c": 0.0}
            values["warnings"] = joined([row["warnings"], EARLIER_TABLES()])
        if SYMMETRIC_LIMIT[0] in row:
            values["symmetric_limit"] = Estimate(*(float(row[name]) for name in SYMMETRIC_LIMIT))
        if "transition" not in row:
            values["warnings"] = joined([row["warnings"], EARLIER_TABLES()])
        return cls(table, **values)

    @property
    def range(self) -> tuple[float, float]:
        """That of `table`."""
        return float(self.table["T"].iloc[0]), float(self.table["T"].iloc[-1])

    @cached_property
    def domain(self) -> tuple[float, float]:
        """The temperatures that have a value: `range`, and what is continued from it."""
        return float(self.nodes.T[0]), float(self.nodes.T[-1])

    @cached_property
    def nodes(self) -> Nodes:
        """Of the whole function, as arrays. A jump lies between two neighbouring numbers."""
        known = Nodes.of(self.table)
        if "phase" in self.table:
            ends = colder(self.table), hotter(self.table, self.symmetric_limit)
            known = Nodes.joined(ends[0], known, ends[1])
        hot = known.only(self.T_c < known.T)
        if not (self.range[0] <= self.T_reheat and hot.T.size):
            return known
        edge = known.at(np.array([self.T_reheat]))
        supercooled = hot.only(0)._replace(T=np.nextafter(edge.T, inf), H_over_T2=edge.H_over_T2)
        return Nodes.joined(known.only(self.T_reheat > known.T), edge, supercooled, hot)

    @cached_property
    def gaps(self) -> list[tuple[float, float]]:
        """The ranges that hold a first-order transition, and no rate."""
        if "phase" not in self.table:
            return []
        return [
            (cold.T, hot.T)
            for cold, hot in pairwise(self.table.itertuples())
            if cold.phase != hot.phase
            and min(cold.x, hot.x) < end_point(getattr(cold, "z", 0))
            and hot.T - cold.T > NARROWEST_GAP
        ]

    def _within_domain(self, T: ArrayLike) -> np.ndarray:
        (low, high), T = self.domain, np.asarray(T, float)
        if (outside := T[~((low * (1 - ROUNDING) <= T) & (high * (1 + ROUNDING) >= T))]).size:
            cause = ""
            if COLDEST < outside[0] < low:
                cause = ". The rate is continued only below an end at which baryon number is frozen"
            if high < outside[0] < HOTTEST:
                cause = ". The rate is continued only above an end in the symmetric phase"
            raise InputError(f"T = {outside[0]:g} lies outside {low:g} to {high:g} GeV{cause}")
        return T

    def _at(self, T: ArrayLike, values: NDArray) -> Any:
        (low, high), gaps = self.domain, self.gaps
        if isinstance(T, float | int) and low <= T <= high and not gaps:  # an ODE solver's call
            return np.interp(T, self.nodes.T, values)
        T = self._within_domain(T)
        for low, high in gaps:
            if (inside := T[(low < T) & (high > T)]).size:
                raise InputError(
                    f"T = {inside[0]:g} has no rate: a first-order transition lies somewhere "
                    f"between {low:g} and {high:g}, and the two phases' rates differ widely"
                )
        return np.interp(T, self.nodes.T, values)

    def __call__(self, T: ArrayLike) -> Any:
        return np.exp(self.log_rate_T4(T)) * np.asarray(T, float) ** 4

    def error(self, T: ArrayLike) -> Any:
        """The statistical error of Γ, to first order. For a large one use `log_error`."""
        return self(T) * self.log_error(T)

    def log_rate_T4(self, T: ArrayLike) -> Any:
        return self._at(T, self.nodes.log_rate)

    def log_error(self, T: ArrayLike) -> Any:
        return self._at(T, self.nodes.log_error)

    def baryon_decay(self, T: ArrayLike) -> Any:
        """Γ_B in GeV, with which dB/dt = −Γ_B (B − B_eq)."""
        per_rate = decay_per_rate(self._at(T, self.nodes.v_over_T))
        return per_rate * np.exp(self.log_rate_T4(T)) * T

    def hubble(self, T: ArrayLike) -> Any:
        """H in GeV."""
        T = self._within_domain(T)
        return np.interp(T, self.nodes.T, self.nodes.H_over_T2) * T**2

    def history(self) -> pd.DataFrame:
        """The plasma in the order of time, from the hottest temperature of `table` to the coldest.

        `Ht` is the time in units of 1/H, that is the logarithm of the scale factor, and is 0 in
        the first row. The other columns are `T`, `phase`, `log_rate_T4` and `Gamma_B_over_H`. The
        integral of the last over `Ht`, in the broken phase, is the washout W.
        """
        if "condensate" not in self.table:
            raise InputError(EARLIER_TABLES())
        known = self.table["T"].to_numpy()
        steps = np.arange((known.size - 1) * HISTORY_STEPS + 1) / HISTORY_STEPS
        falling = np.interp(steps, np.arange(known.size), known)[::-1]
        if not isfinite(self.T_reheat):
            return self._stretch(np.log(falling[0] / falling), falling, falling)
        hot = np.append(falling[falling > self.T_n], self.T_n)
        cold = np.append([self.T_reheat] * 2, falling[falling < self.T_reheat])
        nucleation = np.log(hot[0] / self.T_n)
        later = nucleation + np.log(self.T_reheat / cold)
        later[1:] += self.wait_at_T_c
        after = self._stretch(later, cold, np.clip(cold, *self.range))
        if not (symmetric := known[known > self.T_c]).size:
            return after.assign(Ht=later - nucleation)
        before = self._stretch(np.log(hot[0] / hot), hot, np.maximum(hot, symmetric[0]))
        return pd.concat([before, after], ignore_index=True)

    def _stretch(self, Ht: np.ndarray, T: np.ndarray, like: np.ndarray) -> pd.DataFrame:
        """Of `history`, with the phase and the Γ/T⁴ of the table at the temperatures `like`."""
        table, known = self.table, self.table["T"].to_numpy()
        condensate = np.nan_to_num(np.maximum(table["condensate"], 0))
        v = np.interp(like, known, np.sqrt(2 * table["g3sq_over_T"] * condensate))
        log_rate, H_over_T = self.log_rate_T4(like), self.hubble(like) * T / like**2
        columns = {"Ht": Ht, "T": T, "phase": table["phase"].to_numpy()[known.searchsorted(like)]}
        decay = decay_per_rate(v) * np.exp(log_rate) / H_over_T
        return pd.DataFrame(columns | {"log_rate_T4": log_rate, "Gamma_B_over_H": decay})


def load_rate(results: str | Path, N: int | None = None, beta: float | None = None) -> Rate:
    """Of the lattice with this `N` and `beta`; by default the continuum, or else the largest."""
    folder = Path(results).expanduser() / "tables"
    history, ends = (read_netcdf(folder / f"{name}.nc") for name in ("history", "freeze_out"))
    found = ends.sort_values(["N", "beta"], na_position="last")
    for name, value in {"N": N, "beta": beta}.items():
        found = found if value is None else found[found[name] == value]
    if found.empty:
        known = "; ".join(
            f"N = {r.N:g}, beta = {r.beta:g}" for r in ends.dropna(subset="N").itertuples()
        )
        raise InputError(f"{results} has no such lattice (there are: {known})")
    end = found.tail(1)
    if (table := history.merge(end[["N", "beta"]])).empty:
        raise InputError(f"{results} has no rate on that lattice: see the warnings in its summary")
    return Rate.of(table, end.iloc[0])
