"""The tables of Tang and Smit, the estimates in their text, and their figures by its labels."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import chdtrc

from simcore.base.statistics.counts import poisson_limit
from simcore.base.statistics.resampling import jackknife, pull
from simcore.base.statistics.scans import CrossoverFit, crossover, transition
from simcore.base.statistics.series import level_changes
from simcore.measurements.results import Results, Table, estimate, paired, published, where
from simcore.storage.figures import (
    BETA,
    COLOURS,
    GREY,
    KAPPA_L,
    PALE,
    REDUCED_BETA,
    TIME,
    Drawing,
    absent,
    band,
    canvas,
    legend,
    points,
    series,
)
from simcore.storage.tables import with_uncertainty
from simcore.theory import reduction, sphaleron
from simcore.theory.model import kappa_per_rate, log_rate

ROW = ["beta", "beta_c", "N", "v2_mode"]
SCAN = {"N": 24, "beta_c": 12, "v2_mode": "critical", "rho": 1}
SCAN_RANGE = (11, 13)
LONG_RUN = {"N": 8, "beta": 36, "beta_c": 12}
APPARENT_QUANTUM = 0.75  # the spacing of vacua in Q_L that the paper reads off its Fig. 2
BROKEN_RUN = {"N": 24, "beta": 13, "beta_c": 12}
NO_BROKEN_RUN = "point with N = 24, beta = 13"
FAMILIES = (
    *((N, 12, "critical") for N in (24, 8, 20, 32)),
    (32, 20, "critical"),
    *((N, 12, "fixed_amH") for N in (20, 24)),
)
OVERLAY = f"Open symbols, moved slightly to the right, are the paper's. {PALE}"


def table1_table(results: Results) -> Table:
    frame = published("tang-smit-table1").rename(
        columns=lambda c: f"{c}_paper" if c.endswith(("2_c", "mH")) else c
    )
    v2 = [reduction.couplings(r.beta_c, r.beta_H_c).v2 for r in frame.itertuples()]
    frame.insert(3, "v2_c", v2)
    frame.insert(5, "Tc_over_mH", list(map(reduction.T_over_mH, frame["beta_c"], v2)))
    return frame, "Table 1: critical v² and T_c/m_H from the couplings of dimensional reduction."


def _marked(column: str) -> str:
    if column in ROW:
        return column
    if column.endswith("_err"):
        return column.removesuffix("_err") + "_paper_err"
    return column + "_paper"


def beside_paper(results: Results) -> pd.DataFrame:
    """The rows of Table 2 that were simulated, with the paper's columns marked `_paper`."""
    theirs = published("tang-smit-table2").astype({"beta_c": float})
    theirs = theirs.rename(columns=_marked)
    ours = where(results.rows, rho=1).drop_duplicates(ROW).astype({"v2_mode": object})
    frame = theirs.astype({"v2_mode": object}).merge(ours, on=ROW)
    ours, paper = estimate(frame, "kappa"), estimate(frame, "kappa_paper")
    total = ours._replace(error=np.hypot(ours.error, frame["kappa_syst"]))
    return frame.assign(pull=pull(ours, paper), pull_with_syst=pull(total, paper))


def table2_table(results: Results) -> Table:
    frame = beside_paper(results)
    chi2, rows = (frame["pull"] ** 2).sum(), frame["pull"].count()
    columns = [
        *ROW,
        *paired("kappa", "kappa_paper"),
        "pull",
        *paired("log_rate", "log_rate_paper"),
        *("Tc_over_T", "Tc_over_T_paper", "configs", "configs_paper"),
        *("kappa_syst", "pull_with_syst", *paired("kappa_late")),
    ]
    return frame[columns], (
        "Table 2: κ_L beside the published values. The pull is their difference over its error; "
        f"χ² = {chi2:.1f} for {rows} rows (p = {chdtrc(rows, chi2):.2g}), and "
        f"{(frame['pull_with_syst'] ** 2).sum():.1f} with the window's error. Table 1 has no entry "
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


def scan_transition(results: Results) -> CrossoverFit | None:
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
        label = "l from their count" if n else "l from their count, 95% upper limit"
        rows.append((label, l, 1 / np.sqrt(n) if n else nan, -4.8))
    return pd.DataFrame(rows, columns=["quantity", "value", "value_err", "paper"]), (
        "The analytic estimates of appendix B and the conclusion, beside the measured numbers."
    )


def f1(results: Results) -> Drawing:
    rows = scan(results)
    if rows.empty:
        return absent("scan at N = 24")
    label = r"$\langle\varphi^\dagger U\varphi_+/|\varphi||\varphi_+|\rangle$"
    figure, ax = canvas(BETA, label)
    points(ax, rows["beta"], rows, "link", **series(0), markersize=3.5)
    caption = f"The link correlator at N = 24 and v² = {rows['v2'].iloc[0]:.5f}."
    if fitted := scan_transition(results):
        inset = ax.inset_axes((0.12, 0.4, 0.5, 0.55))
        near = rows[rows["beta"].between(*SCAN_RANGE)]
        points(inset, near["beta"], near, "link", **series(0), markersize=3.5)
        beta, (beta_c, error) = np.linspace(*SCAN_RANGE, 200), fitted.beta_c
        inset.plot(beta, crossover(beta, *fitted.parameters), color=COLOURS[1])
        inset.axvspan(beta_c - error, beta_c + error, color="0.8")
        text = with_uncertainty(beta_c, error)
        inset.text(0.05, 0.86, rf"$\beta_c$ = {text}", transform=inset.transAxes, fontsize=10)
        inset.tick_params(labelsize=9)
        caption += (
            f" Inset: two lines joined by a tanh (χ² = {fitted.chi2:.1f} for {fitted.dof} degrees "
            f"of freedom), whose centre is β_c = {text} in this volume. The paper has β_c ≈ 12."
        )
    return figure, caption


def _trajectory(results: Results, point: pd.Series, caption: str) -> Drawing:
    average = results.average(point.name)
    figure, ax = canvas(TIME, "$Q_L(t)$")
    ax.plot(average["t"], average["Q_example"][0], color="black", linewidth=0.5)
    ax.margins(x=0)
    return figure, (
        f"Q_L on one trajectory at N = {point['N']}, β = {point['beta']:g}, "
        f"v² = {point['v2']:.5f}. {caption}"
    ).strip()


def f2(results: Results) -> Drawing:
    point, counted = results.longest(**LONG_RUN), counted_rate(results)
    if point is None or counted is None:
        return absent("point with N = 8, beta = 36")
    n, l = counted
    return _trajectory(
        results,
        point,
        f"The paper sees vacua {APPARENT_QUANTUM} apart. Counting each arrival at another "
        f"multiple of that gives n = {n} and l {'=' if n else '<'} {l:.1f}"
        f"{'' if n else ' at 95%'} (the paper: n = 3, l = −4.8). The diffusion of Q_L on this run "
        f"gives l = {point['log_rate']:.1f}. Arrivals need not be transitions: "
        "config/topology.yaml measures N_CS on this run.",
    )


def f3(results: Results) -> Drawing:
    point = results.longest(**BROKEN_RUN)
    return absent(NO_BROKEN_RUN) if point is None else _trajectory(results, point, "")


def _diffusion(results: Results, name: str, caption: str) -> Drawing:
    point = results.longest(**BROKEN_RUN)
    if point is None:
        return absent(NO_BROKEN_RUN)
    average = results.average(point.name)
    curves = average[name].dropna("lag")
    t = curves["lag"].values
    figure, ax = canvas(TIME, r"$\langle Q_L^2(t)\rangle$")
    band(ax, t, *jackknife(curves), label="measured, with its error")
    label = f"fit to all origins, {point['fit_min']:g} ≤ {TIME} ≤ {point['fit_max']:g}"
    ax.plot(t, point["step"] + point["Gamma"] * t, "--", color=COLOURS[2], label=label)
    ax.set(xlim=(-0.01 * t[-1], t[-1]), ylim=(0, None))
    legend(ax, loc="upper left")
    return figure, (
        f"{caption.format(**average.attrs)} N = 24, β = 13, t_run = {point['t_run']:g}, "
        f"{point['configs']} configurations. Neighbouring times are strongly correlated."
    )


def f4a(results: Results) -> Drawing:
    return _diffusion(results, "Q2_canonical", "The canonical average of Q_L².")


def f4b(results: Results) -> Drawing:
    return _diffusion(results, "Q2_fixed", "The microcanonical average over t_b = {t_b:g}.")


def _overlay(ax: Axes, frame: pd.DataFrame, x: str, name: str, shift: float) -> None:
    """Each family of rows, here (filled) and in the paper (open)."""
    for index, (N, beta_c, mode) in enumerate(FAMILIES):
        rows = where(frame, N=N, beta_c=beta_c, v2_mode=mode).sort_values(x)
        label = rf"$N$ = {N}, $\beta_c$ = {beta_c:g}"
        if mode != "critical":
            label += ", fixed $am_H$"
        points(ax, rows[x], rows, name, label, **series(index), linestyle="none" if index else "-")
        look = series(index, hollow=True)
        points(ax, rows[x] + shift, rows, f"{name}_paper", **look, alpha=0.6, zorder=1)
    ax.plot([], [], "o", color=GREY, markerfacecolor="white", label="open: Tang and Smit")


def _rows(results: Results) -> pd.DataFrame:
    return beside_paper(results).eval("reduced = beta / beta_c")


def f6(results: Results) -> Drawing:
    figure, ax = canvas(REDUCED_BETA, KAPPA_L)
    _overlay(ax, _rows(results), "reduced", "kappa", 0.008)
    ax.set_ylim(0, None)
    figure.set_figwidth(7.6)
    figure.legend(loc="outside right upper")
    return figure, f"κ_L against β/β_c. The line joins the N = 24 points. {OVERLAY}"


def f6a(results: Results) -> Drawing:
    figure, ax = canvas("$T_c/T$", KAPPA_L)
    _overlay(ax, _rows(results).dropna(subset="Tc_over_T"), "Tc_over_T", "kappa", 0.008)
    ax.set_ylim(0, None)
    legend(ax, loc="upper right")
    return figure, f"κ_L against T_c/T from eq. VBT, where that is defined. {OVERLAY}"


def f7(results: Results) -> Drawing:
    figure, ax = canvas(REDUCED_BETA, r"$l = \ln[\Gamma/V(\alpha_W T_c)^4]$")
    _overlay(ax, _rows(results).query("reduced >= 1"), "reduced", "log_rate", 0.004)
    x = 1 + np.geomspace(2e-4, 0.2, 300)
    ax.plot(
        x, np.log(sphaleron.kappa(x) / x**4), "--", color="black", label="sphaleron, appendix B"
    )
    ax.set(xlim=(0.99, 1.2), ylim=(-20, 0))
    figure.set_figwidth(7.6)
    figure.legend(loc="outside right upper")
    caption = (
        "The broken-phase rate from Q_L against the sphaleron estimate, on the paper's axes. The "
        f"curve takes β/β_c for T_c/T, which holds only at fixed am_H. {OVERLAY}"
    )
    if (counted := counted_rate(results)) and counted[0]:
        caption += f" The count of Fig. f2 gives l = {counted[1]:.1f} at β/β_c = 3."
    return figure, caption


TABLES = (table1_table, table2_table, volume_table, spacing_table, estimates_table)
FIGURES = (f1, f2, f3, f4a, f4b, f6, f6a, f7)
