"""A table with one row a theory, answered beside the user's own columns."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from simcore.atlas.answer import TEXTS, Answers, empty_row
from simcore.atlas.batches import expanding
from simcore.atlas.cautions import THEIR_V_C
from simcore.atlas.grid import AtlasSource, load
from simcore.atlas.theories import Question
from simcore.atlas.through_v import nearest_z
from simcore.atlas.through_v_c import profile_of
from simcore.base.cautions import Caution, joined
from simcore.errors import InputError
from simcore.freeze_out import fate
from simcore.theory.couplings.critical_points import critical_points
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.standard_model import DEGREES_OF_FREEDOM

COLUMNS = ("transition", *fate.COLUMNS, "log_washout_limit", "warnings")
BATCH, PART = 800, 20_000  # theories that are answered together, and checked together


def answers(
    question: Question, table: CouplingsTable
) -> Iterator[tuple[CouplingsTable, pd.DataFrame]]:
    """Each part of the table, with `COLUMNS` for each of its rows."""
    for start in range(0, size := table.frame.rows.size, PART):
        part = table.only(np.arange(start, min(start + PART, size)))
        yield part, _answered(question, part)


def _answered(question: Question, table: CouplingsTable) -> pd.DataFrame:
    atlas, (points, told, refused) = question.atlas, critical_points(table)
    size, blank = table.frame.rows.size, empty_row()
    columns = {
        name: np.full(size, blank[name], object if name in TEXTS else float) for name in COLUMNS
    }
    own_H = np.isfinite(table.given.get("H_over_T", np.full(size, np.nan))[points.passed])
    slices = nearest_z(points.plasma.z)
    for z in np.unique(slices).tolist():
        alike = np.flatnonzero(slices == z)
        if not atlas.has_z(z):
            refused |= dict.fromkeys(points.passed[alike].tolist(), atlas.lacking(z))
            continue
        for chosen in np.split(alike, range(BATCH, alike.size, BATCH)):
            profile = profile_of(atlas, points.only(chosen), z)
            track = expanding(profile.track, own_H[chosen], question.g_star)
            found = Answers(atlas, replace(profile, track=track), 0, question.g_star)
            for name, values in columns.items():
                values[points.passed[chosen]] = found.columns[name]
    warnings, their_v = columns["warnings"], THEIR_V_C()
    for row, own in zip(points.passed.tolist(), told, strict=True):
        warnings[row] = joined([warnings[row], *own, their_v])
    for row, cause in refused.items():
        warnings[row] = Caution("no_answer", cause, "")
    return pd.DataFrame(columns)


def renamed(table: CouplingsTable) -> dict[str, str]:
    """Our columns give way to the user's."""
    names = {name: name for name in COLUMNS if name in table.frame.cells}
    for name in names:
        while names[name] in table.frame.cells:
            names[name] += "_simcore"
    return names


def beside(table: CouplingsTable, found: pd.DataFrame) -> pd.DataFrame:
    """The user's columns as they are, and then the answers."""
    cells = table.frame.cells.items()
    theirs = {name: own.tolist() if own.dtype.kind == "T" else own for name, own in cells}
    return pd.concat([pd.DataFrame(theirs), found.rename(columns=renamed(table))], axis=1)


def washout_of(
    theories: Any,
    *,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    g_star: float = DEGREES_OF_FREEDOM,
    atlas: AtlasSource = None,
) -> pd.DataFrame:
    """The washout for a table with one row a theory, given as a path or a DataFrame. It has T_c
    and v_c, and may have T_n and v_n. The result has its rows and columns, and the answers."""
    table = CouplingsTable.read(theories, columns, where)
    if not table.is_per_row:
        raise InputError(f"{table.frame.name} has no T_c and v_c: name them, or use `rate_of`")
    parts = answers(Question(load(atlas), g_star=g_star), table)
    found = pd.concat([beside(*each) for each in parts], ignore_index=True)
    if isinstance(theories, pd.DataFrame) and not any(theories.index.names):
        found.index = theories.index[table.frame.rows - 1]
    return found
