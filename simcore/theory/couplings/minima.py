"""A table of T and v, as effective-potential codes write it, read and checked.

Each row is symmetric or broken. The broken rows fall into phases, with a step of v between one and
the next. Each phase ends at a transition, of which the rows give only a range of temperatures.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.errors import InputError
from simcore.theory.couplings import cautions, normalisation, several
from simcore.theory.couplings.checked import SAME_T, doubts_on_units
from simcore.theory.couplings.failures import CURE, NINES, Failure, unusable
from simcore.theory.couplings.phases import LEAST_JUMP, Phase, split_at_steps
from simcore.theory.couplings.plasma import track_of
from simcore.theory.couplings.symmetric import RESIDUAL, is_symmetric, stable_rows, strays
from simcore.theory.couplings.table import PLASMA, CouplingsTable, listed
from simcore.theory.couplings.transitions import Transition, restoration
from simcore.theory.epochs import Epoch, Theory

SAME_V = 0.02  # in v/T, between rows that repeat each other but for a minimiser's noise
LARGEST_RISE = 0.03  # of v/T from row to row, both outright and as a share of it
POTENTIAL = re.compile(r"(V|V_?eff|V_?min|[Pp]otential)([ _]?[\[(].*)?")
FAILED = "looks like the mark of a failed calculation"


class Minima(NamedTuple):
    plasma: Theory  # its y is NaN, and so is its x unless the table gives that
    phases: list[Phase]  # the broken ones, from cold to hot
    transitions: list[Transition]  # at the hot end of each, unless the table ends first
    cautions: tuple[Caution, ...]


class _Rows(NamedTuple):
    """Positions in the table, rising in T. Where a T has a row for each phase, both have it."""

    broken: NDArray
    symmetric: NDArray


def checked_minima(
    table: CouplingsTable, T_min: float | None = None, T_max: float | None = None
) -> Minima:
    """Raises an `InputError` that names the rows and the cause."""
    table = table.without_blanks()
    T, v = table.given["T"], abs(table.given["v"])
    vacuum = float(v[(T == 0) & (v > 0)].max(initial=0)) or None
    if not (wanted := ~(((T_min or -inf) > T) | ((T_max or inf) < T)) & (T != 0)).all():
        table = table.only(wanted)
    table, told = _without_failures(table)
    T, v = table.given["T"], abs(table.given["v"])
    if not T.size or T.min() == T.max():
        raise InputError(f"{table.frame.name}: the table needs two temperatures or more")
    told += doubts_on_units(table)
    normalisation.check_size(table, v)
    several.check_labels(table, turned=several.turning_row(T) is not None)
    potential = next(filter(POTENTIAL.fullmatch, table.others), None)
    rows = _by_phase(table, v / T)
    if potential:
        rows = _without_metastable(table, rows, potential)
    phases = split_at_steps(T[rows.broken], v[rows.broken])
    _check_falling(table, rows.broken, max(phase.noise for phase in phases))
    told += normalisation.doubts_on_vacuum(table, phases, vacuum)
    transitions = [Transition(cold.T[-1], hot.T[0], True) for cold, hot in pairwise(phases)]
    if rows.symmetric.size:
        end = restoration(phases[-1], *_range(phases[-1], T[rows.symmetric]))
        transitions.append(end._replace(high=min(end.high, T.max())))
        if end.low < phases[-1].T[-1]:
            told.append(cautions.COEXISTING(low=T[rows.symmetric[0]], high=phases[-1].T[-1]))
    if unread := [heading for heading in table.unread if heading != potential]:
        told.append(cautions.UNREAD(columns=", ".join(unread)))
    lacking = [name for name in ("g3sq_over_T", *PLASMA) if name not in table.given]
    told += [cautions.BORROWED(column=column) for column in lacking]
    return Minima(_plasma(table, np.concatenate(rows)), phases, transitions, tuple(told))


def _failures(table: CouplingsTable) -> Iterator[Failure]:
    yield from unusable(table)
    v = abs(table.given["v"])
    for position in np.flatnonzero((v[:, None] == NINES).any(axis=1)).tolist():
        nearest = np.argsort(abs(table.given["T"] - table.given["T"][position]))
        if not v[position] < 2 * v[nearest][v[nearest] != v[position]][:2].max(initial=0):
            yield Failure(position, "v", f"{table.text(position, 'v')} {FAILED}; {CURE}")


def _without_failures(table: CouplingsTable) -> tuple[CouplingsTable, list[Caution]]:
    """One among the broken rows is refused. Beyond them it only leaves less that is known."""
    if not (failures := list(_failures(table))):
        return table, []
    T, good = table.given["T"], np.ones(table.frame.rows.size, bool)
    good[[failure.position for failure in failures]] = False
    broken = T[good & (abs(table.given["v"]) > LEAST_JUMP * T)]
    for position, quantity, cause in failures:
        if quantity == "T" or not broken.size or broken.min() < T[position] < broken.max():
            raise InputError(f"{table.where(position, quantity)}: {cause}")
    return table.only(good), [cautions.LEFT_OUT(rows=listed(table.frame.rows[~good]))]


def _by_phase(table: CouplingsTable, v_over_T: NDArray) -> _Rows:
    T = table.given["T"]
    rows = np.argsort(T, kind="stable")
    new = np.append(True, np.diff(T[rows]) > SAME_T * T[rows[1:]])
    rows = rows[np.lexsort((v_over_T[rows], new.cumsum()))]
    smallest, largest = rows[new], rows[np.append(new[1:], True)]
    below = v_over_T[largest][new.cumsum() - 1] - v_over_T[rows]
    for position in rows[(below > SAME_V) & (v_over_T[rows] > RESIDUAL)].tolist():
        cause = f"T = {T[position]:g} is repeated, with another v"
        raise several.disagreement(table, cause, position, "v")
    if (symmetric := is_symmetric(v_over_T[largest])).all():
        raise normalisation.never_broken(table, v_over_T * T)
    if (stray := largest[strays(T[largest], symmetric)]).size:
        others = f" (rows {listed(table.frame.rows[stray])} are alike)" if stray.size > 1 else ""
        raise InputError(
            f"{table.where(stray[0], 'v')}: {table.text(stray[0], 'v')} lies among rows of the "
            f"other phase{others}, and {FAILED}; {CURE}"
        )
    return _Rows(largest[~symmetric], smallest[symmetric | (v_over_T[smallest] < RESIDUAL)])


def _without_metastable(table: CouplingsTable, rows: _Rows, potential: str) -> _Rows:
    """Where both phases have rows, the one with the lower potential is kept."""
    T, (broken, symmetric) = table.given["T"], rows
    if symmetric.size < 2 or T[symmetric[0]] >= T[broken[-1]]:
        return rows
    if np.isnan(V := table.frame.numbers(potential)).any():
        return rows
    if not (stable := stable_rows(T[broken], V[broken], T[symmetric], V[symmetric])):
        raise InputError(
            f"{table.frame.name}, column {potential}: the symmetric phase is the lower one in "
            f"every row: extend the table below T = {T[broken[0]]:g}"
        )
    above = np.append(symmetric[T[symmetric] > T[broken[stable - 1]]], broken[stable:])
    return _Rows(broken[:stable], above[np.argsort(T[above])])


def _check_falling(table: CouplingsTable, rows: NDArray, noise: float) -> None:
    """Rows of several theories or phases zigzag, and so does one in which a minimiser failed."""
    T, v = table.given["T"][rows], abs(table.given["v"][rows])
    allowed = LARGEST_RISE * (1 + v / T)[1:] + np.minimum(2 * noise / T[1:], LEAST_JUMP)
    for row in np.flatnonzero(np.diff(v / T) > allowed).tolist():
        cause = (
            f"v rises to {v[row + 1]:g} from {v[row]:g} in row {table.frame.rows[rows[row]]}, as "
            "if a calculation had failed or had found another minimum"
        )
        raise several.disagreement(table, cause, rows[row + 1], "v")


def _range(phase: Phase, symmetric: NDArray) -> tuple[float, float]:
    """From the last T that is only broken to the first that is only symmetric. A single T that has
    both phases is the critical one."""
    low = phase.T[symmetric[0] >= phase.T].max(initial=phase.T[0])
    above = symmetric[symmetric >= phase.T[-1]]
    return float(low), float(above[0] if above.size else phase.T[-1])


def _plasma(table: CouplingsTable, rows: NDArray) -> Theory:
    rows = rows[np.unique(table.given["T"][rows], return_index=True)[1]]
    return Theory(tuple(map(Epoch, *np.array(track_of(table, rows)).tolist())))
