"""A rate as a function of the temperature, for other programs."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite, nan
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from simcore.base.cautions import Kind, joined
from simcore.errors import InputError
from simcore.storage.tables import read_netcdf
from simcore.theory.three_d import END_POINT_X

CROSSOVER, FIRST_ORDER = "crossover", "first-order"
JUMP_WIDTH = 1e-6  # GeV: the symmetric phase's row stands so far above T_c
ROUNDING = 1e-9
NARROWEST_GAP = 1e-4  # GeV. The two phases' rows at T_c are nearer than that
NUMBERS = (
    *("T_star", "T_star_err", "T_star_syst", "T_c", "T_c_err", "T_n", "v_over_T", "v_over_T_err"),
    *("log_washout", "log_washout_err", "survival", "survival_err"),
)
EARLIER_TABLES = Kind(
    "earlier_tables",
    "these tables are of release 1.1, and lack later corrections and the chains' warnings",
    "run the workflow again, which keeps the simulations",
    "`load_rate` reads a results folder in which this release has not run.",
)


@dataclass(frozen=True)
class Rate:
    """`rate(T)` is Γ per volume in GeV⁴, for T in GeV. Between the measured temperatures ln Γ/T⁴
    is a straight line. Outside them there is no value: that raises an `InputError`.

    At a first-order transition it is the symmetric phase's rate above `T_n`, and the broken
    phase's from there down. Across a transition that was not located there is no value either.
    The other attributes are the history's row of `freeze_out.csv`. For a model, `model_errors` has
    the error of each quantity from each source.

    Below the atlas, where `table` has `upper_limit`, the true rate is lower than the one given,
    which is that of the map's edge.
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

    @classmethod
    def of(cls, table: pd.DataFrame, row: Mapping[str, Any]) -> Self:
        values: dict[str, Any] = {name: float(row[name]) for name in NUMBERS if name in row}
        values |= {name: row[name] for name in ("transition", "warnings") if name in row}
        if "transition" not in row:
            values["warnings"] = joined([row["warnings"], EARLIER_TABLES()])
        return cls(table, **values)

    @property
    def range(self) -> tuple[float, float]:
        return float(self.table["T"].iloc[0]), float(self.table["T"].iloc[-1])

    @property
    def gaps(self) -> list[tuple[float, float]]:
        """The ranges that hold a first-order transition, and no rate."""
        if "phase" not in self.table:
            return []
        return [
            (cold.T, hot.T)
            for cold, hot in pairwise(self.table.itertuples())
            if cold.phase != hot.phase
            and min(cold.x, hot.x) < END_POINT_X
            and hot.T - cold.T > NARROWEST_GAP
        ]

    def _within_range(self, T: ArrayLike) -> np.ndarray:
        (low, high), T = self.range, np.asarray(T, float)
        if (outside := T[~((low * (1 - ROUNDING) <= T) & (high * (1 + ROUNDING) >= T))]).size:
            raise InputError(f"T = {outside[0]:g} lies outside the measured {low:g} to {high:g}")
        return T

    def _at(self, T: ArrayLike, values: pd.Series) -> Any:
        T, known = self._within_range(T), self.table["T"]
        if isfinite(self.T_n) and (symmetric := known[known > self.T_c]).size:
            supercooled = (self.T_n < T) & (symmetric.iloc[0] > T)
            T = np.where(supercooled, symmetric.iloc[0], T)
        for low, high in self.gaps:
            if (inside := T[(low < T) & (high > T)]).size:
                raise InputError(
                    f"T = {inside[0]:g} has no rate: a first-order transition lies somewhere "
                    f"between {low:g} and {high:g}, and the two phases' rates differ widely"
                )
        return np.interp(T, known, values)

    def __call__(self, T: ArrayLike) -> Any:
        return np.exp(self.log_rate_T4(T)) * np.asarray(T, float) ** 4

    def error(self, T: ArrayLike) -> Any:
        """The statistical error of Γ, to first order. For a large one use `log_error`."""
        return self(T) * self.log_error(T)

    def log_rate_T4(self, T: ArrayLike) -> Any:
        return self._at(T, self.table["log_rate_T4"])

    def log_error(self, T: ArrayLike) -> Any:
        return self._at(T, self.table["log_rate_T4_err"])

    def hubble(self, T: ArrayLike) -> Any:
        """H in GeV."""
        T, known = self._within_range(T), self.table["T"]
        return np.interp(T, known, self.table["H_over_T"] / known) * T**2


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
