"""The errors that an answer owes to its model's couplings.

Each of the model's variations is answered too. The error from one source is the largest change
among its variations, and the sources add in quadrature.
"""

from collections.abc import Mapping, Sequence
from math import hypot, isfinite
from typing import Any

import numpy as np
import pandas as pd

from simcore.base.cautions import Kind, joined
from simcore.freeze_out.rate import CROSSOVER

Row = dict[str, Any]
QUANTITIES = ("T_c", "T_star", "v_over_T", "log_washout", "survival")
UNANSWERED_VARIATION = Kind(
    "unanswered_variation",
    "within its error from the {source} the model has no answer, so the errors are too small",
    "run the model's variations one by one to see the cause",
    "One of the models that give a model's error has no transition, or lies off the map.",
)


def _values(row: Row) -> list[float]:
    """Nothing survives a crossover, and ln W is at most its limit."""
    own = {"log_washout": np.fmin(row["log_washout"], row["log_washout_limit"])}
    if row["transition"] == CROSSOVER:
        own["survival"] = 0.0
    return [(row | own)[name] for name in QUANTITIES]


def error_budget(central: Row, varied: Mapping[str, Sequence[Row]]) -> pd.DataFrame:
    """A row for each source, and a column for each of `QUANTITIES` that `central` has."""
    known = np.isfinite([central[name] for name in QUANTITIES])
    changes = [
        abs(np.array(list(map(_values, rows))) - _values(central)) for rows in varied.values()
    ]
    largest = np.array([np.fmax.reduce(each) for each in changes])
    return pd.DataFrame(largest[:, known], list(varied), np.array(QUANTITIES)[known])


def with_budget(row: Row, budget: pd.DataFrame, varied: Mapping[str, Sequence[Row]]) -> Row:
    """`row` holds no error of the couplings yet."""
    total = dict(zip(budget, np.sqrt(np.nansum(budget.to_numpy() ** 2, axis=0)), strict=True))
    added = {"syst_couplings": "T_star", "survival_err": "survival"}
    added |= {f"{name}_syst": name for name in ("T_c", "T_star", "v_over_T", "log_washout")}
    row = row | {column: hypot(row[column], total.get(name, 0)) for column, name in added.items()}
    if isfinite(survival := row["survival"]):
        row["survival_err"] = min(row["survival_err"], max(survival, 1 - survival))
    lacking = [source for source, rows in varied.items() if not all(r["transition"] for r in rows)]
    told = [UNANSWERED_VARIATION(source=source) for source in lacking]
    return row | {"warnings": joined([row["warnings"], *told])}
