"""A table with one row a theory: T_c and v_c, and perhaps T_n and v_n.

All rows are checked at once. Codes mark a failed calculation by NaN, 0, −1, nines or a huge
number.
"""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution, tell
from simcore.theory.couplings import cautions
from simcore.theory.couplings.checked import USUAL_T, mixed_units
from simcore.theory.couplings.failures import is_within_limits, may_be_placeholder
from simcore.theory.couplings.headings import PER_ROW
from simcore.theory.couplings.minima import LARGEST_RISE
from simcore.theory.couplings.normalisation import LARGEST_V, LARGEST_VACUUM
from simcore.theory.couplings.nucleation import EMPTY
from simcore.theory.couplings.plasma import track_of
from simcore.theory.couplings.symmetric import RESIDUAL
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.epochs import Track

USUAL_NINES = 99  # GeV. It is a plausible T or v, and no mark


class CriticalPoints(NamedTuple):
    """With an entry for each theory that has passed."""

    passed: NDArray  # its position in the table
    plasma: Track  # at T_c, without x and y
    v_c: NDArray
    T_n: NDArray  # NaN where the table has none, and so is v_n
    v_n: NDArray

    def only(self, chosen: NDArray) -> "CriticalPoints":
        passed, plasma = self.passed[chosen], self.plasma.only(chosen)
        return CriticalPoints(passed, plasma, self.v_c[chosen], self.T_n[chosen], self.v_n[chosen])


class CheckedPoints(NamedTuple):
    points: CriticalPoints
    cautions: list[list[Caution]]  # for each of those
    refused: dict[int, str]  # the cause, for each other position


def critical_points(table: CouplingsTable) -> CheckedPoints:
    refused: dict[int, str] = {}

    def refuse(chosen: NDArray, quantity: str, cause: str) -> None:
        for row in np.flatnonzero(chosen).tolist():
            if row not in refused:
                text = table.text(row, quantity)
                refused[row] = f"{table.where(row, quantity)}: {quantity} is {text!r}, {cause}"

    T_c, v_c, T_n, v_n = (_unmarked(table, quantity) for quantity in PER_ROW)
    refuse(np.isnan(T_c), "T_c", "so the code that wrote it found no transition")
    no_jump = "so the code that wrote it failed or found no jump. No asymmetry survives without one"
    refuse(np.isnan(v_c), "v_c", no_jump)
    stuck = "so the code that wrote it found no nucleation, and the transition may never complete"
    for quantity, values in (("T_n", T_n), ("v_n", v_n)):
        advice = f"{stuck}. To have {quantity} computed, leave the cell empty"
        refuse(_is_filled(table, quantity, np.isnan(values)), quantity, advice)
    if not table.sources["T_c"].unit:
        refuse(T_c < USUAL_T[0], "T_c", "far below the weak scale. Write its unit")
    units = "Is it in GeV? Write any other unit in the heading, and multiply a ratio by T"
    for quantity, v, T in (("v_c", v_c, T_c), ("v_n", v_n, T_n)):
        refuse(v < RESIDUAL * T, quantity, f"too small for a jump. {units}")
        refuse(v > np.maximum(LARGEST_V, 10 * T_c), quantity, f"far above T. {units}")
    refuse(T_n > T_c, "T_n", "above T_c, where no bubble can form")
    falls = v_n / T_n < v_c / T_c - LARGEST_RISE * (1 + v_c / T_c)
    refuse(falls, "v_n", "so v/T would fall on cooling. Is it the same minimum as v_c?")
    for quantity in [each for each in table.given if each not in PER_ROW]:
        bad = _is_filled(table, quantity, ~is_within_limits(quantity, table.given[quantity]))
        refuse(bad, quantity, "which is no number in its range")

    passed = np.setdiff1d(np.arange(T_c.size), list(refused))
    v_c, T_n, v_n = v_c[passed], T_n[passed], v_n[passed]
    common = list(mixed_units(table))
    told = [list(common) for _ in passed]
    largest = np.fmax(v_c, v_n)
    tell(told, largest > LARGEST_VACUUM, cautions.LARGE_V, v=largest)
    if "T_n" in table.given:
        tell(told, np.isnan(T_n), cautions.NO_T_N, column=table.sources["T_n"].heading)
    points = CriticalPoints(passed, track_of(table, passed), v_c, T_n, v_n)
    return CheckedPoints(points, told, refused)


def _unmarked(table: CouplingsTable, quantity: str) -> NDArray:
    """NaN in place of a mark. v may have either sign."""
    values = table.given.get(quantity, np.full(table.frame.rows.size, nan))
    marked = may_be_placeholder(values) & (values != USUAL_NINES) & (values != 1)
    values = abs(values) if quantity.startswith("v") else values
    return np.where(~marked & (values > 0), values, nan)


def _is_filled(table: CouplingsTable, quantity: str, among: NDArray) -> NDArray:
    """Which of these cells are not empty."""
    filled = among & (quantity in table.given)
    for row in np.flatnonzero(filled).tolist():
        filled[row] = table.text(row, quantity) not in EMPTY
    return filled
