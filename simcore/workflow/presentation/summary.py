"""summary: one row for each point of the current table."""

import sys
from collections.abc import Sequence
from functools import partial as bound
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from simcore.base.cautions import Kind, joined
from simcore.config.plan import Plan
from simcore.errors import StorageError
from simcore.measurements.registry import MEASUREMENTS, STAGES
from simcore.point.continuum import Continuum
from simcore.storage import tables
from simcore.tasks.measurement import Point
from simcore.tasks.store import Store
from simcore.theory.condensate import condensate, condensate_slope, phase_of
from simcore.theory.three_d import SYMMETRIC
from simcore.workflow.presentation.ledger import Ledger
from simcore.workflow.presentation.products import SUMMARY

POINT_COLUMNS = ("warnings", "Tc_over_T", "model", "rho", "beta_c", "v2_mode", "precision")
CONTINUUM_COLUMNS = ("dynamics", "x", "y", "z", "improved", "beta_lattice")
CONDENSATE_COLUMNS = ("condensate", "condensate_err", "phase")
COUNTS = ("configs", "chains", "transitions", "shots", "windings", "rungs")
MEANINGS = {
    "v2": ("v^2 in the Higgs potential", "1/a^2"),
    "condensate": ("<phi^dagger phi> / g_3^2 at the scale g_3^2", "1"),
    **{
        k: v
        for stage in STAGES.values()
        for file in stage.writes
        for k, v in file.variables.items()
    },
}

NO_RESULT = Kind(
    "no_result",
    "no result: {cause}",
    "",
    "One of the row's jobs failed or has not run. Remove the cause, and run again. The other "
    "rows are complete.",
)


def summary(plan: Path, partial: bool = False) -> None:
    """A partial summary is CSV alone, so the next run does not take it for complete."""
    current = Plan.read(plan)
    store = Store(current.results)
    rows = [_row(point, store, partial) for point in current.points]
    frame = _frame(current.points, rows)
    frame = frame[~frame.pop("extra")]
    csv, netcdf = (Path(store.product(name)) for name in SUMMARY)
    with Ledger(current.results).writing(SUMMARY):
        tables.write_csv(csv, frame)
        if partial:
            netcdf.unlink(missing_ok=True)
            for row in rows:
                if row["missing"] and not row["extra"]:
                    print(f"{row['name']}: {row['warnings']}", file=sys.stderr)
        else:
            attrs = {"seed": current.seed, "plan": current.to_json()}
            tables.write_netcdf(netcdf, frame, "point", attrs, MEANINGS)


def tabulate(plan: Plan, partial: bool = False) -> pd.DataFrame:
    """In the plan's order. The column `extra` marks the points that only serve a figure."""
    return tabulate_points(plan.points, Store(plan.results), partial)


def tabulate_points(points: Sequence[Point], store: Store, partial: bool = False) -> pd.DataFrame:
    return _frame(points, [_row(point, store, partial) for point in points])


def _frame(points: Sequence[Point], rows: list[dict[str, Any]]) -> pd.DataFrame:
    columns = ["name", "N", "beta", "v2"]
    if any(point.continuum for point in points):
        columns += CONTINUUM_COLUMNS
    for kind in MEASUREMENTS.values():
        if asked := [each for point in points for each in point.measurements if type(each) is kind]:
            columns += kind.columns(asked)
    if any(point.continuum for point in points):
        columns += CONDENSATE_COLUMNS
    frame = pd.DataFrame(rows, columns=list(dict.fromkeys([*columns, *POINT_COLUMNS, "extra"])))
    types: dict[str, Any] = dict.fromkeys(set(COUNTS) & set(frame), "Int64")
    if "improved" in frame:
        frame["improved"] = frame["improved"].eq(True)
        types |= dict.fromkeys(["x", "y", "z", "condensate", "condensate_err"], float)
        frame["phase"] = frame["phase"].astype(object).fillna("")
    return frame.astype({**types, "v2": float, "beta_c": float, "Tc_over_T": float, "extra": bool})


def _row(point: Point, store: Store, partial: bool) -> dict[str, Any]:
    ensemble, warnings = point.ensemble, []
    row = {
        **vars(point),
        **vars(ensemble),
        "method": "diffusion",
        "model": "pure_gauge",
        "rho": nan,
        "missing": False,
    }
    if ensemble.model.higgs:
        row |= {"model": "higgs", "rho": 2 * ensemble.lam}
    for measurement in point.measurements:
        for settings in vars(measurement).values():
            row |= {k: v for k, v in getattr(settings, "__dict__", {}).items() if k not in COUNTS}
        try:
            row |= measurement.row(bound(store.read, measurement), point)
        except StorageError as error:
            if not partial:
                raise
            cause = store.failure(measurement) or (getattr(error, "damaged", None) and error)
            row |= {"missing": True, "warnings": NO_RESULT(cause=cause or "not finished")}
        warnings.append(row.pop("warnings", ""))
    row["dynamics"] = "overdamped" if point.continuum else "hamilton"
    if point.continuum:
        row |= {**vars(point.continuum), "beta_lattice": ensemble.beta}
        row |= _condensate(row, point.continuum)
    return row | {"warnings": joined([*warnings, *point.notes])}


def _condensate(row: dict[str, Any], theory: Continuum) -> dict[str, Any]:
    """From the row's ⟨|φ|²⟩. The phase is the one that was found, whichever was asked for."""
    if theory.x is None:
        return {"phase": SYMMETRIC}
    if "phi2" not in row:
        return {}
    lattice = theory.beta, theory.x, theory.improved, theory.z
    value = condensate(row["phi2"], *lattice)
    error = condensate_slope(*lattice) * row["phi2_err"]
    return {
        "condensate": value,
        "condensate_err": error,
        "phase": phase_of(value, theory.x, theory.z),
    }
