"""κ′ against the spacing, and its continuum limit for each theory that has several spacings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from simcore.drawing.results import Results, Table, estimate
from simcore.drawing.style import Drawing, absent, canvas, legend, points, series
from simcore.statistics.curves import Curve, continuum

MOORE = (10.8, 0.7)  # pure SU(2) in the continuum, from the abstract of hep-ph/9810313
THEORY = ["x", "y", "improved"]
COLUMNS = [*THEORY, "spacings", "kappa_prime", "kappa_prime_err", "kappa_prime_syst", "chi2", "dof"]


def _theories(results: Results) -> Iterator[tuple[dict, pd.DataFrame]]:
    """The rows of each theory, with the largest box at each spacing, and of those the best."""
    rows = results.rows.dropna(subset=["log_kappa_prime", "log_kappa_prime_err"])
    rows = rows.sort_values(["beta", "N", "log_kappa_prime_err"], ascending=[True, False, True])
    for values, group in rows.groupby(THEORY, dropna=False):
        yield dict(zip(THEORY, values, strict=True)), group.drop_duplicates("beta")


def _limit(rows: pd.DataFrame) -> dict[str, float]:
    curves = [Curve.single(estimate(row, "log_kappa_prime")) for _, row in rows.iterrows()]
    spacings = list(1 / rows["beta"])
    linear, *others = (continuum(curves, spacings, power) for power in (1, 2))
    if len(rows) > 3:
        others.append(continuum(curves[1:], spacings[1:]))
    kappa = np.exp(linear.curve.value[0])
    return {
        "spacings": len(rows),
        "kappa_prime": kappa,
        "kappa_prime_err": kappa * linear.curve.error[0],
        "kappa_prime_syst": max(abs(np.exp(other.curve.value[0]) - kappa) for other in others),
        "chi2": linear.chi2[0] if len(rows) > 2 else np.nan,
        "dof": len(rows) - 2,
    }


def kappa_prime_table(results: Results) -> Table:
    limits = [theory | _limit(rows) for theory, rows in _theories(results) if len(rows) > 1]
    return pd.DataFrame(limits, columns=COLUMNS), (
        "κ′ in the continuum, from a line in a through ln κ′, for each theory with two spacings or "
        "more. The systematic error is the distance to a line in a², or from four spacings on "
        "to one without the coarsest, if that is larger. Without x and y it is pure "
        f"SU(2), for which Moore (hep-ph/9810313) finds {MOORE[0]} ± {MOORE[1]}."
    )


def kappa_prime(results: Results) -> Drawing:
    if not (theories := list(_theories(results))):
        return absent("overdamped point with a rate")
    figure, ax = canvas(r"$g_3^2 a = 4/\beta$", r"$\ln\kappa'$")
    for index, (theory, rows) in enumerate(theories):
        pure = pd.isna(theory["x"])
        label = "pure SU(2)" if pure else f"$x$ = {theory['x']:.4g}, $y$ = {theory['y']:.4g}"
        label += ", unimproved" * (not theory["improved"])
        points(ax, 4 / rows["beta"], rows, "log_kappa_prime", label, **series(index))
        if len(rows) > 1:
            limit, look = _limit(rows), series(index, hollow=True)
            error = limit["kappa_prime_err"] / limit["kappa_prime"]
            ax.errorbar(0, np.log(limit["kappa_prime"]), error, **look)
    if any(pd.isna(theory["x"]) for theory, _ in theories):
        moore = np.log(MOORE[0]), MOORE[1] / MOORE[0]
        ax.errorbar(0.02, *moore, fmt="*", color="0.4", ms=8, label="pure SU(2), Moore")
    ax.set_xlim(left=-0.04)
    legend(ax)
    return figure, "The overdamped rate against the spacing. Open: its continuum limit."


TABLES, FIGURES = (kappa_prime_table,), (kappa_prime,)
