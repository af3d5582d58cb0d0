"""A theory's nucleation temperature, from a column of its table."""

from typing import NamedTuple

import numpy as np

from simcore.errors import InputError
from simcore.theory.couplings.table import CouplingsTable

EMPTY = ("", "-")


class Nucleation(NamedTuple):
    T_n: float | None  # in GeV
    failure: str = ""  # the place and the text of a code's mark for having found none


def nucleation(table: CouplingsTable, heading: str) -> Nucleation:
    """The column has one value for the theory, in one row or in many. It may also be empty, or have
    a mark such as NaN, 0 or −1."""
    values = table.temperatures(heading)
    if (given := np.unique(values[values > 0])).size > 1:
        place = table.frame.where(int(np.nanargmax(values)), heading)
        raise InputError(f"{place}: one theory has one T_n, not {given[0]:g} and {given[-1]:g}")
    for position in np.flatnonzero(~(values > 0)).tolist():
        text = table.frame.text(position, heading)
        place = table.frame.where(position, heading)
        if not given.size and text not in EMPTY:
            return Nucleation(None, f"{place}: T_n is {text!r}")
        if np.isnan(values[position]) and not table.frame.is_blank(position, heading):
            raise InputError(f"{place}: {text!r} is not a number")
    return Nucleation(float(given[0]) if given.size else None)
