"""Supercooling, reheating and the washout, on the shipped atlas and without the U(1) field."""

from math import pi

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import simcore
from simcore import atlas
from simcore.atlas import batches
from simcore.atlas.theories import Question, row_of, scan
from simcore.cli.main import main
from simcore.errors import InputError
from simcore.theory.couplings.table import CouplingsTable
from tests.support import ROOT

T_C, G3SQ, T = 150, 0.39, np.linspace(138, 154, 17)


def critical_y(x):
    return atlas.load().along("y_c", x, 0.0)


def condensate(x, y, phase):
    x, above = np.broadcast_arrays(x, np.atleast_1d(y - critical_y(x)))
    stencil = atlas.load().stencil(x, above, np.full(x.size, phase == "broken"), 0.0)
    return atlas.load().estimate("condensate", stencil).value.reshape(np.shape(y))


def theory(x, rise=4.5, T=T):
    y = critical_y(x) + rise * np.log(T / T_C)
    return pd.DataFrame({"T": T, "g3sq_over_T": G3SQ, "x": x, "y": y, "z": 0})


def rows_of(tables, **options):
    question = Question(atlas.load(), **options)
    cases = (
        case
        for table in map(CouplingsTable.read, tables)
        for case in question.cases(table, [np.arange(table.frame.rows.size)])
    )
    return pd.DataFrame(map(row_of, question.about_cases(cases)))


@pytest.mark.parametrize(
    ("x", "rise", "depth", "beta", "latent_heat", "T_reheat", "log_washout"),
    [
        (0.025, 4.5, 0.020, 37_000, 0.60, 149.99, -5.2),
        (0.03, 4.5, 0.015, 47_000, 0.45, 149.99, -0.6),
        (0.03, 2, 0.015, 22_000, 0.20, 149.18, -3.5),
        (0.05, 4.5, 0.006, 114_000, 0.21, 150, 8.8),
    ],
)
def test_an_independent_implementation_is_met(
    x, rise, depth, beta, latent_heat, T_reheat, log_washout
):
    """It used release 1.2's atlas, so ln W may differ by the error of that."""
    rate = simcore.rate_of(theory(x, rise))
    assert rise * np.log(T_C / rate.T_n) == pytest.approx(depth, rel=0.08)
    assert (rate.beta_over_H, rate.latent_heat) == pytest.approx((beta, latent_heat), rel=0.06)
    assert rate.T_reheat == pytest.approx(T_reheat, abs=0.05)
    assert rate.log_washout == pytest.approx(log_washout, abs=0.5)


@pytest.mark.parametrize(
    ("x", "rise", "g_star", "T_n"),
    [
        (0.03, 2, 106.75, None),
        (0.025, 3, 200, 148),
        (0.05, 4.5, 106.75, None),
        (0.03, 6, 60, 149.9),
    ],
)
def test_energy_is_conserved_and_so_is_entropy_in_the_wait(x, rise, g_star, T_n):
    """From the free energy, whose derivative by y is the condensate."""
    rate = simcore.rate_of(theory(x, rise), T_n, g_star=g_star)
    y_c, radiation = critical_y(x), pi**2 * g_star / 30
    hot = condensate(x, y_c, "symmetric")

    def advantage(T):
        y = y_c + rise * np.log(T / rate.T_c)
        area, _ = quad(lambda y: condensate(x, y, "broken") - hot, y, y_c, epsrel=1e-4)
        return G3SQ**3 * T**4 * area

    at, step = rate.T_reheat, 1e-3
    released = advantage(at) + at * (advantage(at - step) - advantage(at)) / step
    warming = radiation * (at**4 - rate.T_n**4)
    if not rate.wait_at_T_c:
        assert warming == pytest.approx(released, rel=0.005)
        return
    assert rate.T_reheat == rate.T_c and warming < released
    assert released == pytest.approx(rate.latent_heat * at**4, rel=0.005)
    before, after = (4 / 3 * radiation * at**4 - heat for heat in (warming, released))
    assert np.log(before / after) / 3 == pytest.approx(rate.wait_at_T_c, rel=0.03)


def test_alpha_is_a_quarter_of_the_latent_heat_over_the_radiation_without_supercooling():
    rate = simcore.rate_of(theory(0.03), 149.9999, g_star=120)
    assert rate.alpha == pytest.approx(rate.latent_heat / (4 * pi**2 * 120 / 30), rel=1e-3)


def test_one_g_star_sets_the_hubble_rate_and_the_heat_capacity():
    usual, more = (simcore.rate_of(theory(0.03, 2), g_star=g) for g in (106.75, 427))
    assert more.hubble(140) == pytest.approx(2 * usual.hubble(140))
    assert more.T_reheat - more.T_n == pytest.approx((usual.T_reheat - usual.T_n) / 4, rel=0.1)
    assert "no H_over_T" in usual.warnings and "no H_over_T" not in more.warnings
    own = simcore.rate_of(theory(0.03, 2).assign(H_over_T=T * 1e-18), g_star=427)
    assert own.hubble(140) == pytest.approx(140**2 * 1e-18)


def test_the_washout_is_continuous_where_the_reheating_just_reaches_T_c():
    rows = rows_of(theory(0.03, rise) for rise in np.linspace(4, 5, 101))
    waits = rows["wait_at_T_c"] > 0
    assert waits.iloc[-1] and not waits.iloc[0]
    assert (rows["T_reheat"] <= rows["T_c"]).all()
    assert rows["log_washout"].diff()[1:].between(0, 0.03).all()


@pytest.mark.parametrize("count", [100, pytest.param(1000, marks=pytest.mark.slow)])
def test_the_washout_falls_steadily_with_x_and_the_needed_v_gives_the_verdict(count):
    rows = rows_of(theory(x, 4.1) for x in np.geomspace(0.02, 0.09, count))
    assert rows["log_washout"].diff()[1:].between(0, 100 / count).all()
    assert np.ptp(rows["v_over_T_needed"]) < 1e-3
    at_half = np.interp(np.log(np.log(2)), rows["log_washout"], rows["v_over_T"])
    assert rows["v_over_T_needed"][0] == pytest.approx(at_half, abs=0.005)


def test_with_a_given_T_n_the_needed_v_is_that_of_this_supercooling():
    x = brentq(lambda x: simcore.rate_of(theory(x), 149).survival - 0.5, 0.03, 0.04, xtol=1e-5)
    rate = simcore.rate_of(theory(x), 149)
    assert rate.v_over_T == pytest.approx(rate.v_over_T_needed, abs=0.005)


@pytest.mark.parametrize(("x", "rise"), [(0.03, 2), (0.03, 4.5), (0.05, 4.5), (0.035, 8)])
def test_the_washout_is_the_integral_of_the_history(x, rise):
    rate = simcore.rate_of(theory(x, rise))
    history = rate.history()
    after = history[history["phase"] == "broken"]
    integral = np.trapezoid(after["Gamma_B_over_H"], after["Ht"])
    assert np.log(integral) == pytest.approx(rate.log_washout, abs=0.01)
    assert history["Ht"].is_monotonic_increasing and after["T"].iloc[0] == rate.T_reheat
    assert history["T"][history["phase"] == "symmetric"].min() == rate.T_n
    np.testing.assert_allclose(rate.log_rate_T4(after["T"]), after["log_rate_T4"])
    assert rate.log_rate_T4(rate.T_reheat + 1e-5) == pytest.approx(rate.log_rate_T4(151), abs=0.1)


def test_the_computed_T_n_given_back_changes_nothing():
    rate = simcore.rate_of(theory(0.03))
    again = simcore.rate_of(theory(0.03), rate.T_n)
    assert (again.T_reheat, again.log_washout) == pytest.approx((rate.T_reheat, rate.log_washout))
    assert "measured from another T_c" in again.warnings


def test_the_error_of_the_washout_holds_that_of_x_and_of_the_supercooling():
    def ask(x=0.03, T_n=None, **columns):
        return simcore.rate_of(theory(x, 2).assign(**columns), T_n, couplings_error=0)

    exact, usual = ask(), simcore.rate_of(theory(0.03, 2))
    by_x = (ask(0.033).log_washout - ask(0.027).log_washout) / 2
    assert usual.log_washout_syst == pytest.approx(np.hypot(by_x, exact.log_washout_syst), rel=0.05)
    assert ask(x_err=0.003).log_washout_syst == pytest.approx(usual.log_washout_syst)
    assert usual.log_washout_err == exact.log_washout_err
    assert usual.survival_err > 3 * exact.survival_err
    early, late = (ask(T_n=T_C - k * (T_C - exact.T_n)).log_washout for k in (0.7, 1.3))
    assert exact.log_washout_syst == pytest.approx(np.hypot((early - late) / 2, 0.26), rel=0.02)


def test_a_frozen_theory_is_in_doubt_if_its_x_is():
    sure, unsure = (simcore.rate_of(theory(0.0152), couplings_error=e) for e in (0.01, 0.1))
    assert sure.survival == unsure.survival == 1
    assert sure.survival_err < 0.02 and unsure.survival_err > 0.4


def test_a_table_of_v_takes_the_standard_models_thermal_mass():
    fine = np.linspace(146, 152, 1201)
    full = simcore.rate_of(theory(0.03, 4.1))
    y = critical_y(0.03) + 4.1 * np.log(np.minimum(fine / T_C, 1))
    v = np.sqrt(2 * G3SQ * condensate(0.03, y, "broken")) * fine * (fine <= T_C)
    found = simcore.rate_of(pd.DataFrame({"T": fine, "v": v, "g3sq_over_T": G3SQ}))
    assert (found.T_n, found.T_reheat) == pytest.approx((full.T_n, full.T_reheat), abs=0.02)
    assert found.latent_heat == pytest.approx(full.latent_heat, rel=0.03)
    assert found.T_n_err > 1.3 * full.T_n_err and "thermal mass" in found.warnings


def test_a_latent_heat_beyond_the_plasmas_energy_is_told():
    rate = simcore.rate_of(theory(0.02, 25, np.linspace(149, 151, 9)), g_star=10)
    assert "whole energy" in rate.warnings


def test_a_scan_gives_what_each_theory_gives_alone_across_batches(monkeypatch):
    """With rows of their own number and range, a column of T_n, and T_min and T_max."""
    xs = np.geomspace(0.018, 0.09, 7)
    tables = [theory(x, 3, np.linspace(140 + 40 * x, 153, 5 + 3 * i)) for i, x in enumerate(xs)]
    T_n = [np.nan, 149.5, 120, np.nan, 149.9, np.nan, np.nan]
    parts = (each.assign(Tn=T or "") for each, T in zip(tables, np.nan_to_num(T_n), strict=True))
    table, heading = CouplingsTable.read(pd.concat(parts, ignore_index=True)).claiming("Tn", "T_n")
    ends = np.cumsum(list(map(len, tables)))
    groups = np.split(np.arange(ends[-1]), ends[:-1])
    question = Question(atlas.load(), T_min=142.5, T_max=152)
    alone = pd.DataFrame(row for group in groups for row in scan(question, table, [group], heading))
    monkeypatch.setattr(batches, "MOST_NODES", 400)
    together = pd.DataFrame(scan(question, table, groups, heading))
    pd.testing.assert_frame_equal(together, alone, rtol=1e-5)
    assert alone["T_n"].isna().tolist() == [T == 120 for T in T_n]


def test_a_batch_gives_what_each_theory_gives_alone():
    tables = [theory(0.03), theory(0.05, 2, T[::4]), theory(0.03).assign(x=0.7), theory(0.016)]
    tables += [theory(0.09).assign(x=0.3), pd.DataFrame({"T": T, "v": 160.0 * (T < 149.5)})]
    tables[-1]["v"] *= np.sqrt(1 + (149 - T.clip(max=149)) / 30)
    alone = pd.concat([rows_of([table]) for table in tables], ignore_index=True)
    pd.testing.assert_frame_equal(rows_of(tables), alone, rtol=1e-5)
    assert (alone["transition"] != "").tolist() == [True, True, False, True, True, True]


@pytest.mark.parametrize(
    ("table", "T_n", "warning", "answered"),
    [
        (theory(0.03, T=np.linspace(149.7, 152, 9)), None, "T_n lies below T = 149.7", True),
        (theory(0.03, T=np.linspace(145, 149.6, 9)), 149.5, "to above T = 149.6", True),
        (
            theory(0.03).assign(y=lambda t: t["y"].clip(critical_y(0.03) - 0.005)),
            None,
            "no T_n",
            False,
        ),
    ],
)
def test_a_history_that_leaves_the_table_says_so(table, T_n, warning, answered):
    rate = simcore.rate_of(table, T_n)
    assert warning in rate.warnings and np.isfinite(rate.log_washout) == answered
    if answered:
        assert rate.log_washout == pytest.approx(simcore.rate_of(theory(0.03)).log_washout, abs=1)


@pytest.mark.parametrize(
    ("T_n", "where"), [(147, "below the end"), (100, "below the end"), (151, "above T_c")]
)
def test_a_T_n_that_cannot_be_is_refused_with_the_range_that_can(T_n, where):
    with pytest.raises(InputError, match=f"{where}.*above 147.* below T_c = 1.*another T_c"):
        simcore.rate_of(theory(0.03), T_n)


@pytest.mark.parametrize("more", [[], ["--T-max", "150"]])
def test_the_singlet_example_cannot_supercool_to_149(capsys, more):
    assert main(["rate", str(ROOT / "config/singlet-couplings.tsv"), "--T-n", "149", *more]) == 1
    assert "below the end of the symmetric phase" in capsys.readouterr().err
