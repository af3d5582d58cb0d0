"""summary: one row for each point of the current table."""

import sys
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from simcore.analysis import topological
from simcore.config.plan import Plan, Point
from simcore.errors import StorageError
from simcore.storage import netcdf, tables
from simcore.storage.layout import Keys, Layout
from simcore.storage.progress import failure
from simcore.theory.model import log_rate

FIRST_COLUMNS = (
    *("name", "N", "beta", "v2", "configs", "kappa", "kappa_err", "log_rate", "log_rate_err"),
    *("Tc_over_T", "plaquette", "plaquette_err", "phi2", "phi2_err", "link", "link_err"),
    *("energy_drift", "gauss_violation", "warnings"),
)
LAST_COLUMNS = (
    *("Gamma", "Gamma_err", "step", "step_err", "energy", "energy_err"),
    *("link_trajectory", "link_trajectory_err", "chains", "model", "rho", "beta_c", "v2_mode"),
    *("t_run", "dt", "fit_min", "fit_max", "precision", "thermaliser"),
)


def summary(plan: Path, partial: bool = False) -> None:
    """A partial summary is CSV alone, so the next run does not take it for complete."""
    current = Plan.read(plan)
    layout = Layout(current.results)
    frame = tabulate(current, partial)
    frame = frame[~frame.pop("extra")]
    tables.write_csv(Path(layout.product("summary.csv")), frame)
    if partial:
        Path(layout.product("summary.nc")).unlink(missing_ok=True)
        for name, warning in zip(frame["name"], frame["warnings"], strict=True):
            if warning.startswith("no result"):
                print(f"{name}: {warning}", file=sys.stderr)
    else:
        attrs = {"seed": current.points[0].ensemble.seed, "plan": current.to_json()}
        tables.write_netcdf(Path(layout.product("summary.nc")), frame, "point", attrs)


def tabulate(plan: Plan, partial: bool = False) -> pd.DataFrame:
    """In the plan's order. The column `extra` marks the points that only serve a figure."""
    layout = Layout(plan.results)
    topology = topological.COLUMNS if any(p.evolution.topology for p in plan.points) else ()
    rows = [_settings(point) | _results(point, layout, partial) for point in plan.points]
    frame = pd.DataFrame(rows, columns=[*FIRST_COLUMNS, *topology, *LAST_COLUMNS, "extra"])
    counts = {name: "Int64" for name in ("configs", "chains", "transitions") if name in frame}
    return frame.astype({**counts, "v2": float, "beta_c": float, "Tc_over_T": float})


def _settings(point: Point) -> dict[str, Any]:
    ensemble, higgs = point.ensemble, point.ensemble.model.higgs
    row = {**vars(point), **vars(ensemble), **vars(point.evolution), **vars(point.window)}
    model = "higgs" if higgs else "pure_gauge"
    return {**row, "configs": nan, "model": model, "rho": 2 * ensemble.lam if higgs else nan}


def _results(point: Point, layout: Layout, partial: bool) -> dict[str, Any]:
    keys = Keys(point)
    try:
        fit = netcdf.read(Path(layout.fit(keys.fit)), "fit")
    except StorageError as error:
        if not partial:
            raise
        cause = failure(layout, keys) or (getattr(error, "damaged", None) and error)
        return {"warnings": f"no result: {cause or 'not finished'}"}
    row: dict[str, Any] = {name: fit[name].item() for name in fit.variables}
    row |= {name: fit.attrs[name] for name in ("configs", "chains")}
    row["warnings"] = "; ".join(filter(None, [fit.attrs["warnings"], *point.notes]))
    if point.beta_c and row["kappa"] > 0:
        row["log_rate"] = log_rate(row["kappa"], point.ensemble.beta, point.beta_c)
        row["log_rate_err"] = row["kappa_err"] / row["kappa"]
    return row
