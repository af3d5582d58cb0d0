"""simcore rate, for a table with one row a theory. It is answered and written part by part."""

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

from simcore.atlas import one_row
from simcore.atlas.theories import Question
from simcore.base.parsing.text import notice
from simcore.storage.tables import write_csv_parts
from simcore.theory.couplings.table import CouplingsTable

MOST_LABELS = 3  # of the user's columns on the screen
LONG_NUMBER = re.compile(r"-?\d+\.\d{7,}([eE][+-]?\d+)?")
SUMMARY = ["transition", "v_over_T", "v_over_T_err", "survival", "survival_err"]


def answer_rows(
    question: Question, table: CouplingsTable, shown: int, output: Path | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The answers to the first rows, as many as are `shown`, and the `SUMMARY` of all."""
    heads: list[pd.DataFrame] = []
    summaries = []
    for ours, renamed in one_row.renamed(table).items():
        if ours not in table.given:
            notice(f"the table has a column {ours} of its own, so ours is called {renamed}")

    def parts() -> Iterator[pd.DataFrame]:
        total = table.frame.rows.size
        with tqdm(total=total, unit=" theories", delay=1, mininterval=1, leave=False) as progress:
            for part, found in one_row.answers(question, table):
                heads.append(found.head(shown - sum(map(len, heads))).copy())
                summaries.append(found[SUMMARY].copy())
                yield one_row.beside(part, found)
                progress.update(len(found))

    if output:
        write_csv_parts(output, parts())
    else:
        for _ in parts():
            pass
    first, summary = (pd.concat(each, ignore_index=True) for each in (heads, summaries))
    return first, summary.assign(T_star=np.nan, y=np.nan)


def labels_of(table: CouplingsTable, by: list[str], shown: int) -> pd.DataFrame:
    """For the screen: the columns `by`, or else the first of the user's own, or T_c and v_c."""
    critical = [str(each.heading) for q in ("T_c", "v_c") for each in table.sources[q].columns]
    before = list(takewhile(table.others.__contains__, table.frame.cells))[:MOST_LABELS]
    headings = [table.claiming(name, "by")[1] for name in by] or before or critical
    first = table.frame.only(slice(shown))
    return pd.DataFrame({h: list(map(_shortened, first.texts(h))) for h in headings})


def _shortened(cell: str) -> str:
    return f"{float(cell):g}" if LONG_NUMBER.fullmatch(cell) else cell
