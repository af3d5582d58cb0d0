"""The rate along the critical line, and the bound on x that follows from it."""

from collections.abc import Sequence
from math import hypot
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from simcore.base.cautions import Kind, joined
from simcore.base.record import Record
from simcore.base.statistics.limit_checks import poor_limit, unequal_boxes
from simcore.base.statistics.lines import with_error
from simcore.freeze_out.allowances import SUPERCOOLING
from simcore.measurements.results import Results, Table
from simcore.measurements.washout.bound import ALLOWANCE, HUBBLE, SURVIVALS, Along, fit_at
from simcore.measurements.washout.bubbles import HistoryChange
from simcore.measurements.washout.settings import CriticalLine
from simcore.measurements.washout.stages import LINED
from simcore.storage.figures import BETA, GREY, Drawing, legend, series

# From their abstracts.
PUBLISHED = {"Moore, hep-ph/9805264": 0.037, "Annala et al., arXiv:2506.04939": 0.025}
BEYOND_THE_LINE = Kind(
    "beyond_the_line",
    "the bound lies outside the values of x that have a rate, so it is not measured",
    "add larger or smaller values to the list x",
    "The washout does not pass the criterion between the smallest and the largest x.",
)


def _lines(results: Results) -> list[Record]:
    lines = map(Record.from_xarray, results.of_kind(LINED.kind))
    return sorted(lines, key=lambda line: line.attrs["beta"])


def critical_line_table(results: Results) -> Table:
    frames = []
    for line in _lines(results):
        error = np.sqrt(np.diag(line["log_kappa_prime_covariance"]))
        columns: dict[str, Any] = {name: line.attrs[name] for name in ("N", "N_large", "beta")}
        columns |= {
            name: line[name] for name in ("x", "y_c", "y_c_err", "v_over_T", "v_over_T_err")
        }
        columns |= {"log_kappa_prime": line["log_kappa_prime"], "log_kappa_prime_err": error}
        change = HistoryChange.of(CriticalLine.taken_from(line.attrs), line["v_over_T"])
        columns["log_washout"] = line["log_decay"] - line["log_rise"] + change.log_washout
        columns["log_washout_err"] = np.hypot(error, line["log_rise_err"])
        frames.append(pd.DataFrame(columns | {"warnings": line.attrs["warnings"]}))
    return pd.concat(frames, ignore_index=True), (
        "The broken phase at each lattice's own y_c: v/T and ln κ′. ln W is that of the full "
        "history, with supercooling and reheating. The values of one lattice share most of "
        "their error."
    )


def _row(along: Along, survival: float | None, warnings: str) -> dict[str, Any]:
    """`along` is at T_c. The systematic errors hold the larger change from the supercooling's."""
    bound = along.after_reheating().bound(survival)
    beyond = BEYOND_THE_LINE() if np.isnan(bound.x.value) else ""
    sides = [along.after_reheating(1 + side * SUPERCOOLING).bound(survival) for side in (-1, 1)]
    by_x = np.fmax.reduce([abs(side.x.value - bound.x.value) for side in sides])
    by_v = np.fmax.reduce([abs(side.v_over_T.value - bound.v_over_T.value) for side in sides])
    return {
        "beta": along.beta,
        "criterion": "survival" if survival else HUBBLE,
        "survival": survival,
        **with_error("x", bound.x),
        "x_syst": hypot(ALLOWANCE * bound.x_per_log, by_x),
        **with_error("v_over_T", bound.v_over_T),
        "v_over_T_syst": hypot(ALLOWANCE * bound.v_per_log, by_v),
        "chi2": np.nan,
        "warnings": joined([beyond, warnings]),
    }


def _continuum_row(lines: Sequence[Record], survival: float | None) -> dict[str, Any]:
    """v/T has the distance of a line in a from that in a² as a systematic error."""
    lattices = list(map(Along.of, lines))
    row = _row(Along.limit(lattices), survival, "")
    fit = fit_at(lattices, survival, row["x"])
    linear = Along.limit(lattices, 1).after_reheating()
    moved = linear.v_over_T.at(-1 / row["x"]).value - row["v_over_T"]
    row["v_over_T_syst"] = hypot(row["v_over_T_syst"], moved)
    row |= with_error(
        "x_free", Along.limit(lattices, free=True).after_reheating().bound(survival).x
    )
    for name in ("x_err", "v_over_T_err"):
        row[name] *= fit.widened.error / fit.estimate.error
    sides = [4 * line.attrs["N_large"] / line.attrs["beta"] for line in lines]
    told = [
        f"beta = {e.attrs['beta']:g}: {e.attrs['warnings']}" for e in lines if e.attrs["warnings"]
    ]
    cautions = [row["warnings"], *poor_limit("the washout", fit), *unequal_boxes(sides), *told]
    return row | {"chi2": fit.shown_chi2, "warnings": joined(cautions)}


def washout_table(results: Results) -> Table:
    lines, criteria = _lines(results), (*SURVIVALS, None)
    rows = [_row(Along.of(each), s, each.attrs["warnings"]) for each in lines for s in criteria]
    if len(lines) > 1:
        rows += [_continuum_row(lines, survival) for survival in criteria]
    published = "; ".join(f"{x:g} ({source})" for source, x in PUBLISHED.items())
    return pd.DataFrame(rows).astype({"beta": float, "survival": float}), (
        "The largest x, and the smallest v/T after reheating, at which that share of an asymmetry "
        "survives, or at which Γ_B = H after reheating. Rows without β are the continuum limit; "
        "x_free is that without the known size of the a² term. "
        f"Published bounds on x: {published}."
    )


def washout(results: Results) -> Drawing:
    figure = Figure(figsize=(9, 3.9), layout="constrained")
    rates, bounds = figure.subplots(1, 2)
    lattices = list(map(Along.of, _lines(results)))
    for index, along in enumerate(lattices, 1):
        curve = along.after_reheating().log_washout
        look = {"label": f"{BETA} = {along.beta:g}", **series(index)}
        rates.errorbar(-1 / curve.grid, *curve.values.estimate, linewidth=0.8, **look)
    best = (Along.limit(lattices) if len(lattices) > 1 else lattices[0]).after_reheating()
    if not best.beta:
        value, error = best.log_washout.values.estimate
        band = value - error, value + error
        rates.fill_between(
            -1 / best.log_washout.grid, *band, color="0.85", linewidth=0, label="continuum"
        )
    rates.axhline(0, color="black", linestyle=":", label="$W = 1$")
    rates.set(xlabel="$x$", ylabel=r"$\ln W$")

    x, error = np.transpose([best.bound(survival).x for survival in SURVIVALS])
    bounds.errorbar(x, np.arange(x.size), xerr=error, linewidth=0.8, **series(0))
    hubble = best.bound(None).x
    bounds.errorbar(hubble.value, x.size, xerr=hubble.error, **series(0, hollow=True))
    names = [*(f"{survival:g}" for survival in SURVIVALS), r"$\Gamma_B = H$"]
    bounds.set_yticks(np.arange(x.size + 1), names)
    for (source, published), dashes in zip(PUBLISHED.items(), ("--", "-."), strict=True):
        bounds.axvline(published, color=GREY, linestyle=dashes, label=source)
    bounds.set(xlabel="largest $x$", ylabel="share that survives", ylim=(-0.5, x.size + 2.2))
    legend(rates)
    legend(bounds, loc="upper center", frameon=True, framealpha=1, edgecolor="none")
    return figure, (
        "Left: the washout along the critical line. Right: the largest x at which a share "
        "of the asymmetry survives, with its error, beside two published bounds."
    )


TABLES, FIGURES = (critical_line_table, washout_table), (washout,)
