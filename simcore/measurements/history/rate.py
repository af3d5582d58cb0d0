"""A finished history as a function of the temperature, for other programs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from simcore.errors import InputError
from simcore.storage.tables import read_netcdf


@dataclass(frozen=True)
class Rate:
    """`rate(T)` is Γ per volume in GeV⁴, for T in GeV. Between the measured temperatures ln Γ/T⁴
    is a straight line. Outside them there is no value: that raises an `InputError`."""

    table: pd.DataFrame
    T_star: float
    T_star_err: float
    T_star_syst: float

    @property
    def range(self) -> tuple[float, float]:
        return float(self.table["T"].iloc[0]), float(self.table["T"].iloc[-1])

    def _at(self, T: ArrayLike, values: pd.Series) -> Any:
        (low, high), T = self.range, np.asarray(T, float)
        if (outside := T[~((low * (1 - 1e-9) <= T) & (high * (1 + 1e-9) >= T))]).size:
            raise InputError(f"T = {outside[0]:g} lies outside the measured {low:g} to {high:g}")
        return np.interp(T, self.table["T"], values)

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
        return self._at(T, self.table["H_over_T"] / self.table["T"]) * np.asarray(T, float) ** 2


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
    return Rate(table, *(end[f"T_star{part}"].item() for part in ("", "_err", "_syst")))
