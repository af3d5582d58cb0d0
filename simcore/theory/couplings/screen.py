"""Which of many theories have nothing that `checked_rows` would refuse, warn of or leave out.

The signs are those of `checked_rows`, looked for in all theories at once. Only a theory that shows
one is then gone through row by row, to find the cause.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.theory.couplings import checked, several, smoothness
from simcore.theory.couplings.failures import may_be_placeholder, unusable
from simcore.theory.couplings.smoothness import QUANTITIES
from simcore.theory.couplings.table import CouplingsTable


def suspect_rows(table: CouplingsTable) -> NDArray:
    suspect = checked.is_odd_coupling(table.values("g3sq_over_T"))
    suspect[[failure.position for failure in unusable(table)]] = True
    for quantity in QUANTITIES:
        suspect |= may_be_placeholder(table.given[table.origin(quantity)])
    for _, apart in checked.forms_apart(table, np.arange(suspect.size)):
        suspect |= apart
    return suspect


def is_plain(table: CouplingsTable, suspect: NDArray, positions: NDArray) -> NDArray:
    """`positions` are [theory, row], in the order in which T should rise."""
    T, y = table.given["T"][positions], table.values("y")[positions]
    plain = ~(suspect[positions].any(axis=1) | checked.is_repeated(T).any(axis=1))
    plain &= ~checked.has_odd_temperatures(table, T[:, 0], T[:, -1])
    plain &= (y[:, -1] >= y[:, 0]) & (T.shape[1] > 1)
    for heading in filter(several.is_telling, table.others):
        labels = table.frame.texts(heading)[positions]
        plain &= (labels == labels[:, :1]).all(axis=1)
    values = np.stack([table.values(quantity)[positions[plain]] for quantity in QUANTITIES], axis=1)
    plain[plain] = smoothness.is_smooth(-(T[plain, None] ** -2), values)
    return plain
