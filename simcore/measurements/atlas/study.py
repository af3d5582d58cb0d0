"""The atlas that the patches give, as `atlas.nc`, with how well it fits them, and its picture."""

import json
import subprocess
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from simcore.atlas.grid import Atlas
from simcore.atlas.plots import plane_figure
from simcore.base.cautions import joined
from simcore.base.record import Record
from simcore.base.resources import PROJECT
from simcore.drawing.results import Results, Table
from simcore.drawing.style import Drawing
from simcore.errors import InputError
from simcore.measurements.atlas.build import built
from simcore.measurements.atlas.chart import ABSOLUTE, Chart
from simcore.measurements.atlas.fit import Fit
from simcore.measurements.atlas.settings import Patch
from simcore.measurements.atlas.stages import CHARTED


class Made(NamedTuple):
    fit: Fit
    record: Record


_MADE: dict[int, tuple[Results, Made]] = {}  # the table, the figure and the file share one fit


def _made(results: Results) -> Made:
    if id(results) not in _MADE:
        charts = list(map(Record.from_xarray, results.of_kind(CHARTED.kind)))
        _MADE.clear()
        _MADE[id(results)] = results, atlas_of(charts)
    return _MADE[id(results)][1]


def atlas_of(charts: list[Record]) -> Made:
    chart, commit = Chart(), _commit()
    for each in charts:
        chart.add(each)
    if ABSOLUTE not in chart.runs or len({round(site.x, 6) for site in chart.sites}) < 2:
        raise InputError("an atlas needs two values of x, and a ladder or counts that gave a rate")
    fit = Fit(chart)
    record, measured = built(fit), chart.record()
    record.variables |= measured.variables
    record.meanings = record.meanings | measured.meanings
    tuned = {
        name: {term.name: [term.amplitude, *term.lengths] for term in getattr(fit, name).terms}
        for name in ("line", "condensate", "rate")
    }
    record.attrs |= measured.attrs | {
        "warnings": joined(doubt.text for doubt in chart.doubts),
        "commit": commit,
        "patches": json.dumps([patch for each in charts for patch in _patches(each, commit)]),
        "terms": json.dumps(tuned),
    }
    return Made(fit, record)


def _patches(chart: Record, commit: str) -> list[dict[str, Any]]:
    """Those of an earlier atlas keep its commit."""
    if "patches" in chart.attrs:
        return json.loads(chart.attrs["patches"])
    patch = Patch.taken_from(chart.attrs)
    return [vars(patch) | {"own_seed": patch.own_seed, "commit": commit}]


def _commit() -> str:
    """Of the checkout, if this is one."""
    if (PROJECT / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            return subprocess.check_output(command, cwd=PROJECT, text=True).strip()
    return ""


def atlas_fit_table(results: Results) -> Table:
    fit, record = _made(results)
    fitted = {"y_c": fit.line, "condensate": fit.condensate, "log_kappa_prime": fit.rate}
    rows = [
        {
            "quantity": name,
            "points": smooth.data.size,
            "rms_pull": np.sqrt(np.mean(smooth.pulls**2)),
            "largest_pull": np.abs(smooth.pulls).max(),
            "warnings": record.attrs["warnings"] if smooth is fit.rate else "",
        }
        for name, smooth in fitted.items()
        if smooth.data.size
    ]
    return pd.DataFrame(rows), (
        "How far each measurement lies from what all the others predict for it, in units of the "
        "error of that difference. The root mean square should be near 1."
    )


def plane(results: Results) -> Drawing:
    return plane_figure(Atlas(_made(results).record))


def atlas_file(results: Results) -> Record:
    return _made(results).record


TABLES, FIGURES, FILES = (atlas_fit_table,), (plane,), (atlas_file,)
