"""Signs that a table holds several theories, and the column that tells them apart."""

import re
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from simcore.base.parsing.header import FREE_COLUMNS
from simcore.base.parsing.spelling import folded
from simcore.errors import InputError
from simcore.theory.couplings.table import CouplingsTable, listed

NAMES_A_THEORY = re.compile(r"(id|bm|bp|benchmark|model|theory|point|scenario)(id|name|no|point)?")
NAMES_A_PHASE = re.compile("phase|branch|minimum")


def turning_row(T: NDArray) -> int | None:
    """The position of the first row at which T runs against its direction so far."""
    steps = np.sign(np.diff(T))
    moving = np.flatnonzero(np.abs(steps) > 0)
    against = moving[steps[moving] != steps[moving[:1]]]
    return int(against[0]) + 1 if against.size else None


def labels(table: CouplingsTable) -> list[str]:
    """The unread columns under each of whose values stand two rows or more, and no T twice. Those
    with a telling name come first, and then those with the fewest values."""
    T, found = table.given["T"], {}
    for heading in table.others:
        groups = table.groups(heading).values()
        if len(groups) > 1 and all(1 < len(set(T[rows])) == len(rows) for rows in groups):
            found[heading] = not is_telling(heading), len(groups)
    return sorted(found, key=found.__getitem__)


def is_telling(heading: str) -> bool:
    return bool(NAMES_A_THEORY.fullmatch(folded(heading)))


def check_labels(table: CouplingsTable, turned: bool) -> None:
    """However alike the theories are. A column such as `phase` or `status` labels no theories:
    its values do not each have a scan of their own over the same temperatures."""
    if not turned and not any(map(is_telling, table.others)):
        return
    for heading in labels(table):
        if "v" in table.given and NAMES_A_PHASE.search(folded(heading)):
            continue
        scans = sorted((table.given["T"][rows] for rows in table.groups(heading).values()), key=min)
        overlap = any(max(one) > min(other) for one, other in pairwise(scans))
        ordered = all(turning_row(scan) is None for scan in scans)
        apart = turned and overlap and ordered and heading.lower() not in FREE_COLUMNS
        if is_telling(heading) or apart:
            raise several(table, [heading])


def several(table: CouplingsTable, headings: list[str]) -> InputError:
    values = {heading: table.groups(heading) for heading in headings}
    named = ", and ".join(f"column {heading} has {listed(own)}" for heading, own in values.items())
    choice = ", ".join(f"{heading}: {next(iter(own))}" for heading, own in values.items())
    return InputError(
        f"{table.frame.name} holds several theories: {named}. Choose one with "
        f"`where: {{{choice}}}`, or give `simcore rate` the option --by {' '.join(headings)}"
    )


def disagreement(table: CouplingsTable, cause: str, position: int, quantity: str) -> InputError:
    """For rows that no one theory passes through, as the one at `position` shows."""
    T = table.given["T"]
    if headings := labels(table)[:1] or _parameters(table):
        return several(table, headings)
    if (turn := turning_row(T)) is None:
        return InputError(f"{table.where(position, quantity)}: {cause}; delete the wrong rows")
    return InputError(
        f"{table.where(turn, 'T')}: T turns back here, from {T[turn - 1]:g} to {T[turn]:g}, and "
        f"the scans disagree: in row {table.frame.rows[position]}, {cause}. Keep one scan, or "
        "label them in a column and choose one with `where`"
    )


def _parameters(table: CouplingsTable) -> list[str]:
    """The unread columns that label the theories only together, as on a grid of parameters."""
    T = table.given["T"].tolist()
    columns = {h: table.frame.texts(h).tolist() for h in table.others}
    found = {
        heading: column
        for heading, column in columns.items()
        if 1 < len(set(column)) <= len(T) / 2
        and len(set(zip(column, T, strict=True))) > len(set(T))
    }
    return list(found) if len(set(zip(T, *found.values(), strict=True))) == len(T) else []
