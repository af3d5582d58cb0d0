"""Γ against T and the freeze-out temperature, on each lattice and in the continuum."""

from math import hypot
from typing import Any

import numpy as np
import pandas as pd

from simcore.base.record import Record
from simcore.drawing.results import Results, Table
from simcore.drawing.style import BETA, GREY, Drawing, canvas, legend, series
from simcore.measurements.history.stages import GATHERED
from simcore.measurements.history.thermal import Thermal, largest_boxes, systematics
from simcore.statistics.lines import with_error
from simcore.storage.tables import with_uncertainty
from simcore.theory import standard_model

COLUMNS = ["N", "beta", "T", "x", "y", "log_rate_T4", "log_rate_T4_err"]
COLUMNS += ["g3sq_over_T", "sigma_over_T", "H_over_T", "phase"]
TYPES = {"N": "Int64", "beta": float}


def _lattices(results: Results) -> list[Thermal]:
    data = map(results.average, results.rows.index[results.rows["name"].str.startswith("history_")])
    return [Thermal.of(Record.from_xarray(d)) for d in data if d.attrs["kind"] == GATHERED.kind]


def _with_limit(lattices: list[Thermal]) -> list[Thermal]:
    spaced = largest_boxes(lattices)
    return [*lattices, Thermal.limit(spaced)] if len(spaced) > 1 else lattices


def history_table(results: Results) -> Table:
    rows = [
        {"N": each.N, "beta": each.beta, **epoch._asdict(), "phase": epoch.phase}
        | with_error("log_rate_T4", each.rate.at(epoch.T))
        for each in _with_limit(_lattices(results))
        for epoch in each.epochs
    ]
    return pd.DataFrame(rows, columns=COLUMNS).astype(TYPES), (
        "ln Γ/T⁴ against T in GeV. Rows without N and β are the continuum limit. "
        "Errors are statistical, and neighbouring temperatures share most of them."
    )


def _freeze_out(thermal: Thermal, lattices: list[Thermal]) -> dict[str, Any]:
    (T_star, warnings), items = thermal.freeze_out(), systematics(thermal, lattices)
    name = f"N = {thermal.N}, beta = {thermal.beta:g}" if thermal.N else "in the continuum"
    return {
        "N": thermal.N,
        "beta": thermal.beta,
        **with_error("T_star", T_star),
        "T_star_syst": hypot(*items.values()),
        **with_error("T_c", thermal.T_c),
        **with_error("slope", thermal.slope()),
        **with_error("log_rate_T4_symmetric", thermal.symmetric_rate()),
        **{f"syst_{item}": size for item, size in items.items()},
        "warnings": "; ".join(f"{name}: {warning}" for warning in warnings),
    }


def freeze_out_table(results: Results) -> Table:
    lattices = _lattices(results)
    rows = [_freeze_out(each, lattices) for each in _with_limit(lattices)]
    return pd.DataFrame(rows).astype(TYPES), (
        "T*, at which Γ/T³ = 0.1015 H, in GeV; the crossover's T_c; the slope of ln Γ/T⁴ in the "
        "broken phase, and its mean where y > 0. T_star_syst adds the five items in quadrature. A "
        "row without N and β is the continuum limit."
    )


def history(results: Results) -> Drawing:
    thermals = _with_limit(_lattices(results))
    figure, ax = canvas("$T$/GeV", r"$\ln(\Gamma/T^4)$")
    for index, each in enumerate(thermals, 1):
        rate = each.rate
        if each.N:
            label = f"$N$ = {each.N}, {BETA} = {each.beta:g}"
            ax.errorbar(rate.T, rate.value, rate.error, ls="none", label=label, **series(index))
        else:
            bounds = rate.value - rate.error, rate.value + rate.error
            ax.fill_between(rate.T, *bounds, color="0.8", linewidth=0, label="continuum")
    best = thermals[-1] if not thermals[-1].N else max(thermals, key=lambda each: each.N or 0)
    T = np.linspace(*best.couplings.range, 200)
    ax.plot(
        T, list(map(best.hubble_line, T)), ":", color="black", label=r"$\Gamma/T^3 = 0.1015\,H$"
    )
    if (T := T[(T >= 125) & (T <= 180)]).size:
        label = "SM, arXiv:1404.3565"
        ax.plot(T, list(map(standard_model.published_log_rate, T)), "--", color=GREY, label=label)
    caption = "The sphaleron rate per volume as the universe cools."
    if np.isfinite((T_star := best.freeze_out()[0]).value):
        meeting = T_star.value, best.hubble_line(T_star.value)
        ax.errorbar(*meeting, xerr=T_star.error, fmt="*", color="black", ms=9, label="$T_*$")
        caption += f" It meets the dotted line at T* = {with_uncertainty(*T_star)} GeV."
    legend(ax, loc="upper left")
    return figure, caption


TABLES, FIGURES = (history_table, freeze_out_table), (history,)
