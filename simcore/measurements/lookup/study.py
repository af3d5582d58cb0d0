"""The tables and the plot of a history, from the atlas."""

import json
from typing import Any

import pandas as pd

from simcore.atlas.plots import rate_figure
from simcore.freeze_out.rate import Rate
from simcore.measurements.lookup import LOOKED_UP
from simcore.measurements.results import Results, Table
from simcore.storage.figures import Drawing


def _stored(results: Results) -> tuple[pd.DataFrame, dict[str, Any]]:
    (data,) = results.of_kind(LOOKED_UP.kind)
    table = data.to_dataframe().reset_index(drop=True).astype({"upper_limit": bool})
    return table, json.loads(data.attrs["row"])


def history_table(results: Results) -> Table:
    table, _ = _stored(results)
    return table, "ln Γ/T⁴ against T in GeV, from the atlas. Where `upper_limit`, it is continued."


def freeze_out_table(results: Results) -> Table:
    _, row = _stored(results)
    return pd.DataFrame([row]), (
        "T*, T_c and the washout, from the atlas. Its errors hold the spacing and the volume."
    )


def history(results: Results) -> Drawing:
    return rate_figure(Rate.of(*_stored(results)))


TABLES, FIGURES = (history_table, freeze_out_table), (history,)
