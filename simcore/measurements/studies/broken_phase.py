"""The physical rate through the transition and far below it, beside κ_L and the analytic rate."""

import numpy as np
import pandas as pd

from simcore.measurements.results import Results, Table, paired
from simcore.storage.figures import (
    COLOURS,
    KAPPA_L,
    KAPPA_TOP,
    TC_OVER_T,
    Drawing,
    absent,
    canvas,
    legend,
    limits,
    points,
    series,
)
from simcore.theory import sphaleron

COLUMNS = ["N", "beta", "Tc_over_T", "method", *paired("kappa"), "kappa_syst"]
COLUMNS += [*paired("log_kappa_top"), "kappa_top_limit"]


def _scan(results: Results) -> pd.DataFrame:
    """The rows that have a temperature, with the logarithms of the physical and analytic rates."""
    rows = results.rows.dropna(subset="Tc_over_T").sort_values(["beta", "N"], kind="stable")
    scan = rows.reindex(columns=COLUMNS)
    scan["method"] = np.where(scan["method"] == "barrier", "barrier", "diffusion")
    analytic = sphaleron.kappa(scan["Tc_over_T"].to_numpy())
    scan["log_kappa_analytic"] = np.log(np.where(analytic > 0, analytic, np.nan))
    return scan


def broken_phase_table(results: Results) -> Table:
    return _scan(results), (
        "κ_L (kappa) and the physical rate against the temperature, with the analytic sphaleron "
        "rate of the paper's appendix B."
    )


def rates(results: Results) -> Drawing:
    scan = _scan(results)
    if scan.empty:
        return absent("point with beta_c")
    figure, ax = canvas(TC_OVER_T, r"$\kappa = \Gamma/V(\alpha_W T)^4$")
    points(ax, scan["Tc_over_T"], scan, "kappa", f"{KAPPA_L}, the paper's operator", **series(0))
    measured = scan.dropna(subset="log_kappa_top")
    for index, ((method, N), rows) in enumerate(measured.groupby(["method", "N"], sort=False)):
        value, error = np.exp(rows["log_kappa_top"]), rows["log_kappa_top_err"]
        bars = value * (1 - np.exp(-error)), value * (np.exp(error) - 1)
        look = {"linestyle": "none", **series(1 + index, hollow=method == "diffusion")}
        means = "the barrier" if method == "barrier" else method
        label = f"{KAPPA_TOP} by {means}, $N$ = {N}"
        ax.errorbar(rows["Tc_over_T"], value, bars, label=label, **look)
    rest = scan[~scan["beta"].isin(measured["beta"])]
    limits(ax, rest["Tc_over_T"], rest, f"{KAPPA_TOP}, 95% upper limit", COLOURS[1])
    peak, _ = sphaleron.maximum()
    ratio = np.linspace(peak, max(scan["Tc_over_T"].max() + 0.02, 1.05), 200)
    ax.plot(ratio, sphaleron.kappa(ratio), "--", color=COLOURS[4], label="analytic sphaleron rate")
    ax.set_yscale("log")
    legend(ax, loc="lower left")
    return figure, (
        "The rate through the transition. In the broken phase κ_L levels off at the noise of its "
        "operator, while the physical rate κ_top falls. The analytic rate starts at its maximum."
    )


TABLES = (broken_phase_table,)
FIGURES = (rates,)
