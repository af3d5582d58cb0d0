"""κ′ against the spacing, and its continuum limit for each theory that has several spacings."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from simcore.base.cautions import joined
from simcore.base.statistics.curves import continuum
from simcore.base.statistics.limit_checks import poor_limit, unequal_boxes
from simcore.measurements.results import Results, Table, estimate
from simcore.storage.figures import Drawing, absent, canvas, legend, points, series

MOORE = (10.8, 0.7)  # pure SU(2) in the continuum, from the abstract of hep-ph/9810313
THEORY = ["x", "y", "improved"]
COLUMNS = [*THEORY, "spacings", "kappa_prime", "kappa_prime_err", "kappa_prime_syst", "chi2", "dof"]
COLUMNS += ["warnings"]
ENOUGH_TO_DROP_ONE = 4  # spacings


def _theories(results: Results) -> Iterator[tuple[dict, pd.DataFrame]]:
    """The rows of each theory, with the largest box at each spacing, and of those the best."""
    rows = results.rows.dropna(subset=["log_kappa_prime", "log_kappa_prime_err"])
    rows = rows.sort_values(["beta", "N", "log_kappa_prime_err"], ascending=[True, False, True])
    for values, group in rows.groupby(THEORY, dropna=False):
        yield dict(zip(THEORY, values, strict=True)), group.drop_duplicates("beta")


def _limit(rows: pd.DataFrame, improved: bool) -> dict[str, Any]:
    """ln κ′ = limit + slope × a², or × a if the lattices are not improved."""
    rates = [estimate(row, "log_kappa_prime") for _, row in rows.iterrows()]
    spacings, (power, other_power) = list(1 / rows["beta"]), (2, 1) if improved else (1, 2)
    fit, others = continuum(rates, spacings, power), [continuum(rates, spacings, other_power)]
    if len(rows) >= ENOUGH_TO_DROP_ONE:
        others.append(continuum(rates[1:], spacings[1:], power))
    kappa = np.exp(fit.estimate.value)
    cautions = [*poor_limit("kappa_prime", fit), *unequal_boxes(4 * rows["N"] / rows["beta"])]
    told = (
        f"{row['name']}: {row['warnings']}" for _, row in rows.iterrows() if row.get("warnings")
    )
    return {
        "spacings": len(rows),
        "kappa_prime": kappa,
        "kappa_prime_err": kappa * fit.widened.error,
        "kappa_prime_syst": max(abs(np.exp(other.estimate.value) - kappa) for other in others),
        "chi2": fit.shown_chi2,
        "dof": fit.dof,
        "warnings": joined([*cautions, *told]),
    }


def kappa_prime_table(results: Results) -> Table:
    limits = [
        theory | _limit(rows, theory["improved"])
        for theory, rows in _theories(results)
        if len(rows) > 1
    ]
    return pd.DataFrame(limits, columns=COLUMNS), (
        "κ′ in the continuum, for each theory with two spacings or more: from a line through ln κ′ "
        "in a², or in a if not improved. The systematic error is the distance to a line in the "
        "other power, or from four spacings on to one without the coarsest, if that is larger. "
        "Without x and y it is pure SU(2), for which Moore (hep-ph/9810313) finds "
        f"{MOORE[0]} ± {MOORE[1]}."
    )


def kappa_prime(results: Results) -> Drawing:
    if not (theories := list(_theories(results))):
        return absent("overdamped point with a rate")
    figure, ax = canvas(r"$g_3^2 a = 4/\beta$", r"$\ln\kappa'$")
    for index, (theory, rows) in enumerate(theories):
        pure = pd.isna(theory["x"])
        label = "pure SU(2)" if pure else f"$x$ = {theory['x']:.4g}, $y$ = {theory['y']:.4g}"
        if not theory["improved"]:
            label += ", unimproved"
        points(ax, 4 / rows["beta"], rows, "log_kappa_prime", label, **series(index))
        if len(rows) > 1:
            limit, look = _limit(rows, theory["improved"]), series(index, hollow=True)
            error = limit["kappa_prime_err"] / limit["kappa_prime"]
            ax.errorbar(0, np.log(limit["kappa_prime"]), error, **look)
    if any(pd.isna(theory["x"]) for theory, _ in theories):
        moore = np.log(MOORE[0]), MOORE[1] / MOORE[0]
        ax.errorbar(0.02, *moore, fmt="*", color="0.4", ms=8, label="pure SU(2), Moore")
    ax.set_xlim(left=-0.04)
    legend(ax)
    return figure, "The overdamped rate against the spacing. Open: its continuum limit."


TABLES, FIGURES = (kappa_prime_table,), (kappa_prime,)
