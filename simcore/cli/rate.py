"""simcore rate: answers from the atlas."""

import gc
import sys
from collections.abc import Iterable
from itertools import islice
from operator import itemgetter
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

from simcore.atlas.answer import COLUMNS
from simcore.atlas.grid import load
from simcore.atlas.model_errors import Row
from simcore.atlas.theories import Question, row_of, scan
from simcore.base.cautions import SEPARATOR
from simcore.base.parsing.spelling import is_number, number
from simcore.cli.answering import NO_MODEL, check_files, pairs, show
from simcore.cli.one_row import answer_rows, labels_of
from simcore.errors import InputError
from simcore.storage.tables import as_text, write_csv
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.particle_models.naming import (
    chosen_z,
    model_class,
    model_file,
    with_parameters,
)
from simcore.theory.particle_models.ranges import combinations

MOST_THEORIES, MOST_SHOWN = 1_000_000, 20
BLOCK = 1000  # rows that are held as Python objects, which take four times the memory
SHOWN = [
    *("transition", "T_c", "T_c_err", "T_n", "T_n_err", "T_reheat", "T_reheat_err"),
    *("T_star", "T_star_err", "T_star_syst", "v_over_T", "v_over_T_err", "v_over_T_needed"),
    *("log_washout", "log_washout_err", "log_washout_syst", "survival", "survival_err"),
]


def rate(
    table: str | None,
    parameters: list[str],
    by: list[str],
    columns: list[str],
    where: list[str],
    T_n: str | None,
    T_min: float | None,
    T_max: float | None,
    couplings_error: float | None,
    g_star: float,
    encoding: str | None,
    output: Path | None,
    plot: Path | None,
    atlas: Path | None,
) -> int:
    """Fails only if no theory has an answer."""
    if table is None:
        if len(by) < 2:
            raise InputError("name a table or a model first")
        *by, table = by  # as in: --by id scan.csv
    check_files([Path(table), model_file(table), atlas], output, plot)
    fixed = float(number(T_n)) if T_n and is_number(T_n) else None
    question = Question(load(atlas), fixed, T_min, T_max, couplings_error, g_star)
    named, chosen = pairs("--columns", columns), pairs("--where", where)
    heading = None
    if kind := model_class(table):
        if by or (T_n and fixed is None):
            raise InputError(f"{table} is a model and no table: it has no column for --by or --T-n")
        points, z = combinations(pairs("--set", parameters)), chosen_z(named, chosen)
        if len(points) > 1:
            return _many_models(question, kind, points, z, output, plot)
        answer = question.about_model(with_parameters(kind, points[0]), z)
    elif parameters:
        raise InputError(NO_MODEL.format(table))
    else:
        gc.disable()  # it would search the millions of cells again and again
        read = CouplingsTable.read(table, named, chosen, encoding)
        gc.freeze()
        gc.enable()
        if read.is_per_row:
            if T_n or T_min or T_max:
                raise InputError(
                    "a table with one row a theory has no use for --T-min, --T-max or --T-n. Name "
                    "its column of T_n with the others, as in --columns T_n=ITS_NAME"
                )
            return _one_row_each(question, read, by, output, plot)
        if T_n and fixed is None:
            read, heading = read.claiming(T_n, "T_n")
        if by:
            return _many(question, read, by, heading, output, plot)
        answer = question.about(read, heading)
    _present(pd.DataFrame([answer.row]), [], output)
    if answer.budget is not None and not answer.budget.empty:
        budget = answer.budget.map("{:.2g}".format).reset_index(names="the model's errors")
        show(f"\n{as_text(budget)}", sys.stdout)
    if plot:
        from simcore.atlas.plots import rate_figure, save_figure

        save_figure(lambda: rate_figure(answer.rate()), plot)
    return 0


def _many(
    question: Question,
    table: CouplingsTable,
    by: list[str],
    T_n_heading: str | None,
    output: Path | None,
    plot: Path | None,
) -> int:
    headings: list[str] = []
    for name in by:
        table, heading = table.claiming(name, "by")
        headings += [] if heading in headings else [heading]
    if len(groups := table.groups_by(headings)) > MOST_THEORIES:
        raise InputError(
            f"{table.frame.name}: --by {' '.join(headings)} has {len(groups)} values, past the "
            f"limit of {MOST_THEORIES} theories; split the table"
        )
    rows = scan(question, table, groups.values(), T_n_heading)
    frame = _tabulate(pd.DataFrame(list(groups), columns=headings), rows, output)
    if plot:
        from simcore.atlas.plots import save_figure, scan_figure

        save_figure(lambda: scan_figure(question.atlas, frame), plot)
    return 0 if _answered(frame).any() else 1


def _one_row_each(
    question: Question, table: CouplingsTable, by: list[str], output: Path | None, plot: Path | None
) -> int:
    labels = labels_of(table, by, MOST_SHOWN)
    first, summary = answer_rows(question, table, MOST_SHOWN, output)
    _show_rows(labels, first)
    _show_count(summary, output)
    if plot:
        from simcore.atlas.plots import save_figure, scan_figure

        save_figure(lambda: scan_figure(question.atlas, summary), plot)
    return 0 if _answered(summary).any() else 1


def _many_models(
    question: Question,
    kind: type[ParticleModel],
    points: list[dict[str, float]],
    z: float | None,
    output: Path | None,
    plot: Path | None,
) -> int:
    models, labels = [with_parameters(kind, each) for each in points], pd.DataFrame(points)
    rows = map(row_of, question.about_models(models, z))
    frame = _tabulate(labels, rows, output)
    if plot:
        from simcore.atlas.parameter_plots import parameter_figure
        from simcore.atlas.plots import save_figure, scan_figure

        if len(varied := frame.columns[np.flatnonzero(labels.nunique() > 1)]) == 1:
            save_figure(lambda: parameter_figure(frame, varied[0]), plot)
        else:
            save_figure(lambda: scan_figure(question.atlas, frame), plot)
    return 0 if _answered(frame).any() else 1


def _tabulate(labels: pd.DataFrame, rows: Iterable[Row], output: Path | None) -> pd.DataFrame:
    """Each row beside its labels, shown and written."""
    shown = tqdm(rows, total=len(labels), unit=" theories", delay=1, mininterval=1, leave=False)
    values = map(itemgetter(*COLUMNS), shown)
    blocks = iter(lambda: list(islice(values, BLOCK)), [])
    frame = pd.concat((pd.DataFrame(each, columns=COLUMNS) for each in blocks), ignore_index=True)
    labels = labels.rename(columns={name: f"{name}_given" for name in COLUMNS})
    _present(frame := pd.concat([labels, frame], axis=1), list(labels), output)
    return frame


def _answered(frame: pd.DataFrame) -> pd.Series:
    return (frame["transition"] != "") | frame["T_star"].notna()


def _present(frame: pd.DataFrame, labels: list[str], output: Path | None) -> None:
    if output:
        write_csv(output, frame)
    first = frame.head(MOST_SHOWN)
    _show_rows(first[labels], first)
    if labels:
        _show_count(frame, output)


def _show_rows(labels: pd.DataFrame, rows: pd.DataFrame) -> None:
    rows = rows.round({"survival": 4, "survival_err": 4, "v_over_T_needed": 2})
    labels = labels.map(lambda cell: cell if isinstance(cell, str) else f"{cell:g}")
    names = [n for n in SHOWN if n in rows and rows[n.removesuffix("_err")].notna().any()]
    show(as_text(rows[names], labels), sys.stdout)
    told: dict[str, list[str]] = {}
    for own, warnings in zip(labels.to_numpy(), rows["warnings"], strict=True):
        name = f"({', '.join(own)})" if own.size > 1 else "".join(own)
        for text in filter(None, warnings.split(SEPARATOR)):
            told.setdefault(text, []).append(name)
    for text, theories in told.items():
        place = "" if len(theories) == len(rows) else f"{', '.join(theories)}: "
        show(f"warning: {place}{text}", sys.stderr)


def _show_count(frame: pd.DataFrame, output: Path | None) -> None:
    show(f"\n{_answered(frame).sum()} of {len(frame)} theories have an answer.", sys.stdout)
    if len(frame) > MOST_SHOWN:
        rest = f"All are in {output}." if output else "Give --output FILE to keep them all."
        show(rest, sys.stdout)
