"""Whether a table's v is the Higgs field in GeV, normalised to 246 GeV at T = 0."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.errors import InputError
from simcore.theory.couplings import cautions
from simcore.theory.couplings.phases import CLEAR_CHANGE, Phase
from simcore.theory.couplings.table import CouplingsTable, listed

# In GeV.
OTHER_CONVENTION = (160, 200)  # about 174
SMALLEST_VACUUM = 60  # below it, and below T/2, v is in another unit
LARGEST_V = 1e4  # beyond it, and beyond 100 T, likewise
LARGEST_VACUUM = 300
CONSTANT = 1e-7  # the relative range of a v that does not change
UNITS = (
    "Is v in GeV? It must be 246 GeV at T = 0. Multiply a three-dimensional field by sqrt(T), give "
    "a ratio as the column v_over_T, and write any other unit in the heading, as in v [TeV]"
)


def check_size(table: CouplingsTable, v: NDArray) -> None:
    """Before the rows are sorted into phases."""
    T = table.given["T"]
    for position in np.flatnonzero((v > LARGEST_V) & (v > 100 * T)).tolist():
        cause = f"{v[position]:g} is far above T = {T[position]:g}. {UNITS}"
        raise InputError(f"{table.where(position, 'v')}: {cause}")
    if v.max() - v.min() < CONSTANT * v.max():
        others = f" (the table also has {listed(table.unread)})" if table.unread else ""
        raise InputError(
            f"{table.column('v')}: v is constant, {v[0]:g} in every row, as an input parameter is. "
            f"Name the column of the minimum at each T: `columns: {{v: ITS_NAME}}`{others}"
        )


def never_broken(table: CouplingsTable, v: NDArray) -> InputError:
    extend = f"extend the table below T = {table.given['T'].min():g}"
    if not v.any():
        return InputError(f"v is 0 in every row: {extend}")
    return InputError(
        f"{table.column('v')}: v is at most {v.max():.3g}, far below T. {UNITS}. If all rows are "
        f"in the symmetric phase, {extend}"
    )


def doubts_on_vacuum(
    table: CouplingsTable, phases: list[Phase], given: float | None
) -> Iterator[Caution]:
    """`given` is the v of a row at T = 0."""
    T, v = table.given["T"], abs(table.given["v"])
    if (v * T).max() < LARGEST_VACUUM and T.max() > SMALLEST_VACUUM:
        raise InputError(f"{table.column('v')}: it falls like the ratio v/T. {UNITS}")
    if (vacuum := given or _extrapolated(phases[0])) is None:
        return
    found = f"{table.column('v')}: v {'is' if given else 'tends to'} {vacuum:.3g} at T = 0"
    if vacuum < min(SMALLEST_VACUUM, phases[-1].T[-1] / 2):
        raise InputError(f"{found}. {UNITS}")
    if OTHER_CONVENTION[0] < vacuum < OTHER_CONVENTION[1]:
        unless = "" if given else ". If v is right as it is, add a row with T = 0 and v = 246"
        raise InputError(
            f"{found}, as in the convention v = 174 GeV. Ours is v = 246 GeV: multiply v by "
            f"sqrt(2){unless}"
        )
    if vacuum < OTHER_CONVENTION[1] or (given or 0) > LARGEST_VACUUM:
        yield cautions.ODD_VACUUM(v=vacuum)


def _extrapolated(phase: Phase) -> float | None:
    """v at T = 0, along a line of v² in T². A barrier bends the curve so that this is too large."""
    T, v = phase.T, phase.v
    if not (clear := np.flatnonzero(abs(v - v[0]) > 2 * CLEAR_CHANGE * phase.noise + 1e-6)).size:
        return None
    slope = (v[0] ** 2 - v[clear[0]] ** 2) / (T[clear[0]] ** 2 - T[0] ** 2)
    return float(np.sqrt(v[0] ** 2 + max(slope, 0) * T[0] ** 2))
