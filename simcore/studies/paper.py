"""The tables of Tang and Smit, and the comparisons and estimates in their text."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from simcore.analysis.resampling import pull
from simcore.analysis.scans import Transition, transition
from simcore.analysis.series import level_changes
from simcore.analysis.topological import poisson_limit
from simcore.studies.results import Results, Table, estimate, paired, published, where
from simcore.theory import reduction, sphaleron
from simcore.theory.model import kappa_per_rate, log_rate

ROW = ["beta", "beta_c", "N", "v2_mode"]
SCAN = {"N": 24, "beta_c": 12, "v2_mode": "critical", "rho": 1}
SCAN_RANGE = (11, 13)
LONG_RUN = {"N": 8, "beta": 36, "beta_c": 12}
APPARENT_QUANTUM = 0.75  # the spacing of vacua in Q_L that the paper reads off its Fig. 2


def table1_table(results: Results) -> Table:
    frame = published("tang-smit-table1").rename(
        columns=lambda c: c + "_paper" * c.endswith(("2_c", "mH"))
    )
    v2 = [reduction.couplings(r.beta_c, r.beta_H_c).v2 for r in frame.itertuples()]
    frame.insert(3, "v2_c", v2)
    frame.insert(5, "Tc_over_mH", list(map(reduction.T_over_mH, frame["beta_c"], v2)))
    return frame, "Table 1: critical v² and T_c/m_H from the couplings of dimensional reduction."


def beside_paper(results: Results) -> pd.DataFrame:
    """The rows of Table 2 that were simulated, with the paper's columns marked `_paper`."""
    theirs = published("tang-smit-table2").astype({"beta_c": float})
    theirs.columns = [
        c if c in ROW else c.removesuffix("_err") + "_paper" + "_err" * c.endswith("_err")
        for c in theirs
    ]
    ours = where(results.rows, rho=1).drop_duplicates(ROW).astype({"v2_mode": object})
    frame = theirs.astype({"v2_mode": object}).merge(ours, on=ROW)
    return frame.assign(pull=pull(estimate(frame, "kappa"), estimate(frame, "kappa_paper")))


def table2_table(results: Results) -> Table:
    frame = beside_paper(results)
    chi2, rows = (frame["pull"] ** 2).sum(), frame["pull"].count()
    columns = [
        *ROW,
        *paired("kappa", "kappa_paper"),
        "pull",
        *paired("log_rate", "log_rate_paper"),
        *("Tc_over_T", "Tc_over_T_paper", "configs", "configs_paper"),
    ]
    return frame[columns], (
        "Table 2: κ_L beside the published values. The pull is their difference over its error; "
        f"χ² = {chi2:.1f} for {rows} rows (p = {chdtrc(rows, chi2):.2g}). Table 1 has no entry "
        "for β_c = 12 at N = 32, so that row takes the v² of N = 24."
    )


def _ratios(results: Results, pairs: list[tuple[tuple[float, ...], ...]]) -> pd.DataFrame:
    """κ(b)/κ(a) for pairs of (β, β_c, N), here and in the paper."""
    table = where(beside_paper(results), v2_mode="critical").set_index(ROW[:3])
    settings = [f"{name}_{side}" for side in "ab" for name in ROW[:3]]
    rows = []
    for a, b in pairs:
        if a in table.index and b in table.index:
            rows.append([*a, *b])
            for name in ("kappa", "kappa_paper"):
                (x, dx), (y, dy) = (estimate(table.loc[side], name) for side in (a, b))
                rows[-1] += [y / x, abs(y / x) * np.hypot(dx / x, dy / y)]
    return pd.DataFrame(rows, columns=[*settings, *paired("ratio", "ratio_paper")], dtype=float)


def volume_table(results: Results) -> Table:
    others = [(4, 8), (6, 8), (8, 8), (6, 20), (13, 20), (11.5, 32)]
    pairs = [((beta, 12, 24), (beta, 12, N)) for beta, N in others]
    return _ratios(results, [*pairs]), "Volume dependence (section 5): κ_L(b)/κ_L(a) at equal β."


def spacing_table(results: Results) -> Table:
    return _ratios(results, [((6, 12, 20), (10, 20, 32)), ((13, 12, 20), (21.7, 20, 32))]), (
        "Lattice-spacing dependence (section 5): κ_L(b)/κ_L(a) at equal β/β_c and nearly equal "
        "physical volume, with the spacing of b 0.6 times that of a."
    )


def scan(results: Results) -> pd.DataFrame:
    return where(results.points, **SCAN).sort_values("beta")


def scan_transition(results: Results) -> Transition | None:
    points = scan(results)
    near = points[points["beta"].between(*SCAN_RANGE)]
    return transition(*near[["beta", "link", "link_err"]].to_numpy(float).T)


def counted_rate(results: Results) -> tuple[int, float] | None:
    """(n, l) for the long run, by the paper's estimate Γ = n/t from n apparent transitions.

    If there are none, l is a 95% upper limit.
    """
    point = results.longest(**LONG_RUN)
    if point is None:
        return None
    n = level_changes(results.average(point.name)["Q_example"].values[0], APPARENT_QUANTUM)
    kappa = (n or poisson_limit(0)) / point["t_run"] * kappa_per_rate(point["N"], point["beta"])
    return n, log_rate(kappa, point["beta"], point["beta_c"])


def estimates_table(results: Results) -> Table:
    Tc_over_T, largest = sphaleron.maximum()
    nan = np.nan
    rows = [
        ("largest analytic kappa", largest, nan, 3.1e-4),
        ("T/T_c at that maximum", 1 / Tc_over_T, nan, 0.99),
        ("the paper's kappa = 0.20 over that maximum", 0.20 / largest, nan, 650),
        ("bound on the sphaleron's lattice artefact", sphaleron.artefact_bound(), nan, 2.6),
    ]
    for _, point in where(results.rows, **SCAN, beta=12).head(1).iterrows():
        ratio = point["kappa"] / largest, point["kappa_err"] / largest
        rows.append(("kappa_L at beta = 12 over that maximum", *ratio, 650))
    if fitted := scan_transition(results):
        rows.append(("beta_c from the link correlator, N = 24", *fitted.beta_c, 12))
    if counted := counted_rate(results):
        n, l = counted
        rows.append(("apparent transitions in the long run", n, nan, 3))
        label = "l from their count" + ", 95% upper limit" * (not n)
        rows.append((label, l, 1 / np.sqrt(n) if n else nan, -4.8))
    return pd.DataFrame(rows, columns=["quantity", "value", "value_err", "paper"]), (
        "The analytic estimates of appendix B and the conclusion, beside the measured numbers."
    )
