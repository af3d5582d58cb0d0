"""Γ against T and the freeze-out temperature, on each lattice and in the continuum."""

from math import hypot
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from simcore.base.cautions import joined
from simcore.base.record import Record
from simcore.base.statistics.lines import with_error
from simcore.freeze_out.fate import COLUMNS as FATE_COLUMNS
from simcore.freeze_out.fate import Fate
from simcore.measurements.history import systematics
from simcore.measurements.history.limit import ContinuumLimit, largest_boxes
from simcore.measurements.history.stages import GATHERED
from simcore.measurements.history.thermal import Thermal
from simcore.measurements.results import Results, Table
from simcore.storage.figures import BETA, GREY, Drawing, canvas, legend, series
from simcore.storage.tables import with_uncertainty
from simcore.theory import standard_model

COLUMNS = ["N", "beta", "T", "x", "y", "log_rate_T4", "log_rate_T4_err"]
COLUMNS += ["g3sq_over_T", "sigma_over_T", "H_over_T", "phase"]
COLUMNS += ["condensate", "condensate_err", "carried", "chi2", "z"]
TYPES = {"N": "Int64", "beta": float}
PUBLISHED_RANGE = (125, 180)  # GeV, in which the Standard Model's published fit is drawn
CURVE_POINTS = 200


class Histories(NamedTuple):
    lattices: list[Thermal]
    warnings: list[str]  # of each
    limit: ContinuumLimit | None

    @property
    def thermals(self) -> list[Thermal]:
        return [*self.lattices, self.limit.thermal] if self.limit else self.lattices


def _histories(results: Results) -> Histories:
    lattices, warnings = [], []
    for index, row in results.rows[results.rows["name"].str.startswith("history_")].iterrows():
        if (data := results.average(index)).attrs["kind"] == GATHERED.kind:
            lattices.append(Thermal.of(Record.from_xarray(data)))
            warnings.append(row.get("warnings", ""))
    spaced = [each for each in largest_boxes(lattices) if each.rate.grid.size]
    return Histories(lattices, warnings, ContinuumLimit(spaced) if len(spaced) > 1 else None)


def history_table(results: Results) -> Table:
    found, rows = _histories(results), []
    for each in found.thermals:
        for epoch in each.epochs:
            rate, condensate = (
                curve.at(epoch.T).estimate for curve in (each.rate, each.condensate)
            )
            chi2 = np.nan
            if found.limit and not each.N:
                fit = found.limit.rate_at(epoch.T)
                rate, chi2 = fit.widened, fit.shown_chi2
                condensate = found.limit.condensate_at(epoch.T).widened
            rows.append(
                {"N": each.N, "beta": each.beta, **epoch._asdict(), "phase": each.phase(epoch)}
                | with_error("log_rate_T4", rate)
                | with_error("condensate", condensate)
                | {"carried": epoch.T in each.carried, "chi2": chi2}
            )
    return pd.DataFrame(rows, columns=COLUMNS).astype(TYPES), (
        "ln Γ/T⁴ against T in GeV. Rows without N and β are the continuum limit. "
        "Errors are statistical, and neighbouring temperatures share most of them."
    )


def _fate_columns(thermal: Thermal, found: Histories, fate: Fate | None) -> dict[str, float]:
    if not fate:
        return dict.fromkeys(FATE_COLUMNS, np.nan)
    start = np.fmax(thermal.start.value, thermal.rate.grid[0])
    of_rate = systematics.of_the_rate(thermal, found.lattices, start)
    columns = fate.columns(hypot(*(item.size for item in of_rate.values())))
    return {name: values.item() for name, values in columns.items()}


def _row(
    thermal: Thermal, found: Histories, values: dict[str, Any], fate: Fate | None
) -> dict[str, Any]:
    items = systematics.of_T_star(thermal, found.lattices)
    return {
        "N": thermal.N,
        "beta": thermal.beta,
        **with_error("T_star", values["T_star"]),
        "T_star_syst": hypot(*(item.size for item in items.values())),
        **with_error("T_c", thermal.T_c),
        **with_error("slope", values["slope"]),
        **with_error("log_rate_T4_symmetric", values["symmetric"]),
        **{f"syst_{name}": item.size for name, item in items.items()},
        "warnings": values["warnings"],
        "measured_items": " ".join(name for name, item in items.items() if item.measured),
        "transition": thermal.transition,
        **_fate_columns(thermal, found, fate),
        **dict.fromkeys(("chi2", "slope_chi2", "T_c_chi2", "dof"), np.nan),
    }


def _lattice_row(thermal: Thermal, warnings: str, found: Histories) -> dict[str, Any]:
    """`warnings` are those of its row of the summary."""
    values = {
        "T_star": thermal.freeze_out().T,
        "slope": thermal.slope(),
        "symmetric": thermal.symmetric_rate(),
        "warnings": warnings,
    }
    return _row(thermal, found, values, thermal.fate)


def _continuum_row(limit: ContinuumLimit, found: Histories) -> dict[str, Any]:
    thermal, fate = limit.thermal, limit.fate
    own = joined([*thermal.freeze_out().cautions, *thermal.fate_cautions, *limit.cautions()])
    used = {(each.N, each.beta) for each in limit.lattices}
    inherited = [
        f"N = {each.N}, beta = {each.beta:g}: {warnings}"
        for each, warnings in zip(found.lattices, found.warnings, strict=True)
        if warnings and (each.N, each.beta) in used
    ]
    values = {
        "T_star": limit.T_star.widened,
        "slope": limit.slope.widened,
        "symmetric": limit.symmetric_rate.widened,
        "warnings": joined([own and f"in the continuum: {own}", *inherited]),
    }
    return _row(thermal, found, values, fate) | {
        "chi2": limit.T_star.shown_chi2,
        "slope_chi2": limit.slope.shown_chi2,
        "T_c_chi2": limit.T_c.shown_chi2,
        "dof": limit.dof,
    }


def freeze_out_table(results: Results) -> Table:
    found = _histories(results)
    rows = [_lattice_row(*each, found) for each in zip(found.lattices, found.warnings, strict=True)]
    if found.limit:
        rows.append(_continuum_row(found.limit, found))
    return pd.DataFrame(rows).astype(TYPES | {"dof": "Int64"}), (
        "T*, at which Γ/T³ = 0.1015 H, in GeV; T_c; the slope of ln Γ/T⁴ in the broken phase, and "
        "its mean where y > 0. T_star_syst adds the five items in quadrature. At a first-order "
        "transition: T_n, the reheating, v/T after it, and the washout W from there, of which "
        "exp(−W) survives. A row without N and β is the continuum limit, with the χ² of its lines."
    )


def _draw_limit(ax: Axes, limit: ContinuumLimit) -> None:
    if (T := limit.thermal.rate.grid).size:
        value, error = np.transpose([limit.rate_at(each).widened for each in T])
        ax.fill_between(T, value - error, value + error, color="0.8", lw=0, label="continuum")


def _draw_rate(ax: Axes, thermal: Thermal, index: int) -> None:
    rate = thermal.rate
    carried = np.isin(rate.grid, thermal.carried)
    label = f"$N$ = {thermal.N}, {BETA} = {thermal.beta:g}"
    for part, hollow in ((rate.only(~carried), False), (rate.only(carried), True)):
        look = {"ls": "none", "label": None if hollow else label, **series(index, hollow)}
        ax.errorbar(part.grid, *part.values.estimate, **look)


def _draw_transition(ax: Axes, thermal: Thermal) -> None:
    """The stretches that the universe follows are solid, and the others dashed."""
    rate, T_c = thermal.rate, thermal.T_c.value
    start = np.fmin(thermal.start.value, T_c)
    T_n = np.fmin(thermal.fate.T_n.value.item(), start) if thermal.fate else start
    cold, hot = rate.only(T_c >= rate.grid), rate.only(T_c < rate.grid)
    for branch, ends in ((cold, [start, T_c]), (hot, [T_n])):
        if branch.grid.size:
            T = np.union1d(branch.grid, ends)
            values = np.interp(T, branch.grid, branch.values.value)
            followed = start >= T if branch is cold else T_n <= T
            ax.plot(T, values, "--", color=GREY, linewidth=0.8)
            ax.plot(T[followed], values[followed], color="black", linewidth=0.8)
    marks = {"$T_c$": T_c, "$T_n$": T_n} if T_n < T_c else {"$T_c = T_n$": T_c}
    for (name, T), side in zip(marks.items(), ("left", "right"), strict=False):
        ax.axvline(T, color=GREY, linewidth=0.6)
        ax.text(T, 0.02, f" {name} ", ha=side, transform=ax.get_xaxis_transform())


def history(results: Results) -> Drawing:
    lattices, _, limit = _histories(results)
    figure, ax = canvas("$T$/GeV", r"$\ln(\Gamma/T^4)$")
    for index, each in enumerate(lattices, 1):
        _draw_rate(ax, each, index)
    best = max(lattices, key=lambda each: each.N or 0)
    T_star = best.freeze_out().T
    if limit:
        _draw_limit(ax, limit)
        best, T_star = limit.thermal, limit.T_star.widened
    T = np.linspace(*best.couplings.range, CURVE_POINTS)
    hubble = list(map(best.hubble_line, T))
    ax.plot(T, hubble, ":", color="black", label=r"$\Gamma/T^3 = 0.1015\,H$")
    caption = "The sphaleron rate per volume as the universe cools."
    if best.located:
        _draw_transition(ax, best)
        caption += " Open points are extrapolated, and not measured."
    elif (T := T[(PUBLISHED_RANGE[0] <= T) & (PUBLISHED_RANGE[1] >= T)]).size:
        label = "SM, arXiv:1404.3565"
        ax.plot(T, list(map(standard_model.published_log_rate, T)), "--", color=GREY, label=label)
    if np.isfinite(T_star.value):
        label = "$T_*$, statistical error"
        meeting = T_star.value, best.hubble_line(T_star.value)
        ax.errorbar(*meeting, xerr=T_star.error, fmt="*", color="black", ms=9, label=label)
        caption += f" It meets the dotted line at T* = {with_uncertainty(*T_star)} GeV."
    legend(ax, loc="best")
    return figure, caption


TABLES, FIGURES = (history_table, freeze_out_table), (history,)
