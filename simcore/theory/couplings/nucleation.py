"""A theory's nucleation temperature, from a column of its table."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.parsing.frame import Frame
from simcore.errors import InputError

EMPTY = ("", "-")


class Nucleation(NamedTuple):
    T_n: float | None  # in GeV
    failure: str = ""  # the place and the text of a code's mark for having found none


def nucleation(frame: Frame, heading: str, column: NDArray, group: NDArray) -> Nucleation:
    """`column` has its values in GeV, and `group` the positions of the theory's rows. They have
    one value, in one row or in many. They may also be empty, or have a mark: NaN, 0 or −1."""
    values = column[group]
    given = values[values > 0]
    if given.size and given.min() < given.max():
        place = frame.where(group[np.nanargmax(values)], heading)
        raise InputError(
            f"{place}: one theory has one T_n, not {given.min():g} and {given.max():g}"
        )
    for position in group[~(values > 0)].tolist():
        text = frame.text(position, heading)
        if not given.size and text not in EMPTY:
            return Nucleation(None, f"{frame.where(position, heading)}: T_n is {text!r}")
        if np.isnan(column[position]) and not frame.is_blank(position, heading):
            raise InputError(f"{frame.where(position, heading)}: {text!r} is not a number")
    return Nucleation(float(given[0]) if given.size else None)
