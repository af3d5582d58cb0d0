"""A table of T and v, as effective-potential codes write it, read and checked."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.errors import InputError
from simcore.theory import standard_model
from simcore.theory.couplings import cautions, several
from simcore.theory.couplings.checked import doubts_on_units
from simcore.theory.couplings.failures import CURE, NINES, unusable
from simcore.theory.couplings.table import PLASMA, CouplingsTable
from simcore.theory.epochs import Epoch, Theory

LARGEST_V = 1e4  # GeV; beyond it, and beyond 100 T, v is in another unit or no field at all
SAME_V = 1e-4  # in v/T: rows that repeat each other, and v that is 0 but for rounding


class Minima(NamedTuple):
    plasma: Theory  # its y is NaN, and so is its x unless the table gives that
    v: NDArray  # |v| in GeV, at each of its epochs
    cautions: tuple[Caution, ...]


def checked_minima(
    table: CouplingsTable, T_min: float | None = None, T_max: float | None = None
) -> Minima:
    """Where a temperature has a row for each phase, the broken one is kept."""
    table = table.without_blank_columns()
    T = table.given["T"]
    table = table.only(~(((T_min or -inf) > T) | ((T_max or inf) < T)) & (T != 0))
    for position, quantity, cause in unusable(table):
        raise InputError(f"{table.where(position, quantity)}: {cause}")
    T, v = table.given["T"], abs(table.given["v"])
    if np.unique(T).size < 2:
        raise InputError(f"{table.frame.name}: the table needs two temperatures or more")
    told = list(doubts_on_units(table))
    several.check_labels(table, turned=several.turning_row(T) is not None)
    for position in np.flatnonzero((v > LARGEST_V) & (v > 100 * T)).tolist():
        cause = f"{v[position]:g} is far above T = {T[position]:g}. Is v in GeV?"
        raise InputError(f"{table.where(position, 'v')}: {cause}")
    v = np.where(v < SAME_V * T, 0, v)
    rows = _each_once(table, v)
    _check_shape(table, rows, v[rows])
    if unread := table.unread:
        told.append(cautions.UNREAD(columns=", ".join(unread)))
    lacking = [name for name in ("g3sq_over_T", *PLASMA) if name not in table.given]
    told += [cautions.BORROWED(column=column) for column in lacking]
    return Minima(_plasma(table.only(rows)), v[rows], tuple(told))


def _each_once(table: CouplingsTable, v: NDArray) -> NDArray:
    T = table.given["T"]
    rows = np.lexsort((v, T))
    repeated = np.diff(T[rows]) == 0
    differ = (v[rows[:-1]] > 0) & (np.diff(v[rows]) > SAME_V * T[rows[1:]])
    for position in rows[1:][repeated & differ].tolist():
        cause = f"T = {T[position]:g} is repeated, with another v"
        raise several.disagreement(table, cause, position, "v")
    return rows[np.append(~repeated, True)]


def _check_shape(table: CouplingsTable, rows: NDArray, v: NDArray) -> None:
    """A code that fails at one temperature leaves 0 there, or a row of nines."""
    lone_zero = np.pad((v[1:-1] == 0) & (v[:-2] > 0) & (v[2:] > 0), 1)
    nines = np.isin(v, NINES) & (v > 2 * np.median(v[v > 0] if v.any() else v))
    for row in np.flatnonzero(lone_zero | nines).tolist():
        cause = f"{table.text(rows[row], 'v')} looks like the mark of a failed calculation; {CURE}"
        raise InputError(f"{table.where(rows[row], 'v')}: {cause}")


def _plasma(table: CouplingsTable) -> Theory:
    given = {name: values.tolist() for name, values in table.given.items()}
    T, unknown = given["T"], [np.nan] * len(given["T"])
    coupling = given.get("g3sq_over_T") or [standard_model.couplings(each)[0] for each in T]
    sigma = given.get("sigma_over_T") or standard_model.sigma_over_T(np.array(coupling))
    hubble = given.get("H_over_T") or map(standard_model.H_over_T, T)
    return Theory(tuple(map(Epoch, T, coupling, given.get("x", unknown), unknown, sigma, hubble)))
