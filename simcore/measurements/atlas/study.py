"""The atlas that the runs give, as `atlas.nc`, with how well it fits them, and its picture."""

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
from simcore.errors import InputError
from simcore.measurements.atlas.build import built
from simcore.measurements.atlas.data import ABSOLUTE, AtlasData
from simcore.measurements.atlas.fit import Fit
from simcore.measurements.atlas.settings import AtlasRun
from simcore.measurements.atlas.stages import COLLECTED
from simcore.measurements.results import Results, Table
from simcore.storage.figures import Drawing


class Made(NamedTuple):
    fit: Fit
    record: Record


_MADE: dict[int, tuple[Results, Made]] = {}  # the table, the figure and the file share one fit


def _made(results: Results) -> Made:
    if id(results) not in _MADE:
        collected = list(map(Record.from_xarray, results.of_kind(COLLECTED.kind)))
        _MADE.clear()
        _MADE[id(results)] = results, atlas_of(collected)
    return _MADE[id(results)][1]


def atlas_of(collected: list[Record]) -> Made:
    measured, commit = AtlasData(), _commit()
    for each in collected:
        measured.add(each)
    if ABSOLUTE not in measured.runs or len({round(site.x, 6) for site in measured.sites}) < 2:
        raise InputError("an atlas needs two values of x, and a ladder or counts that gave a rate")
    fit = Fit(measured)
    record, stored = built(fit), measured.record()
    record.variables |= stored.variables
    record.meanings = record.meanings | stored.meanings
    tuned = {
        name: {term.name: [term.amplitude, *term.lengths] for term in getattr(fit, name).terms}
        for name in ("line", "condensate", "rate")
    }
    record.attrs |= stored.attrs | {
        "warnings": joined(doubt.text for doubt in measured.doubts),
        "commit": commit,
        "patches": json.dumps([run for each in collected for run in _runs(each, commit)]),
        "terms": json.dumps(tuned),
    }
    return Made(fit, record)


def _runs(measured: Record, commit: str) -> list[dict[str, Any]]:
    """Those of an earlier atlas keep its commit."""
    if "patches" in measured.attrs:
        return json.loads(measured.attrs["patches"])
    run = AtlasRun.taken_from(measured.attrs)
    return [vars(run) | {"own_seed": run.own_seed, "commit": commit}]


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
