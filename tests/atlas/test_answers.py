"""Answers from a made-up atlas, against roots and integrals of its formulas."""

import re

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import simcore
from simcore.atlas.theories import Question
from simcore.errors import InputError
from simcore.theory.standard_model import H_over_T, sigma_over_T
from simcore.theory.three_d import log_rate_per_kappa_prime
from tests.atlas.toy import (
    DY_DT,
    G3SQ,
    RATE_ERROR,
    SYMMETRIC_RATE,
    TOY,
    Y_C_ERROR,
    rate_at,
    theory,
    v_of,
    y_of,
)

UNIT = log_rate_per_kappa_prime(G3SQ, sigma_over_T(G3SQ))


def answer(table, **options):
    return Question(TOY, **options).about_source(table)


def log_rate(x, T):
    return rate_at(v_of(x, y_of(x, T))) + UNIT


def true_T_star(x):
    return brentq(lambda T: log_rate(x, T) - np.log(0.1015 * H_over_T(T)), 110, 150)


def true_log_washout(x, start, wait=0):
    def decay(T):
        r = G3SQ * v_of(x, y_of(x, T)) ** 2
        return 9 * (869 + 333 * r) / (792 + 306 * r) * np.exp(log_rate(x, T)) / H_over_T(T) / T

    cooling, _ = quad(decay, start - 8, start, epsabs=0, points=[start - 0.1, start - 1])
    return np.log(cooling + wait * start * decay(start))


def test_a_crossover_freezes_where_the_rate_meets_the_hubble_line():
    row, T_star = answer(theory(0.3)).row, true_T_star(0.3)
    slope = (log_rate(0.3, T_star + 0.01) - log_rate(0.3, T_star)) / 0.01 - 1 / T_star
    assert row["transition"] == "crossover" and np.isnan(row["survival"])
    assert row["T_star"] == pytest.approx(T_star, abs=0.02)
    assert row["T_star_err"] == pytest.approx(RATE_ERROR / slope, rel=0.02)
    assert row["T_c"] == pytest.approx(150 - 0.01 / DY_DT, abs=0.01)
    assert row["log_rate_T4_symmetric"] == pytest.approx(SYMMETRIC_RATE + UNIT)
    assert row["slope_err"] < 1e-6 < row["slope"], "a common error leaves a slope alone"
    assert row["syst_couplings"] == pytest.approx(0.01 * T_star, rel=1e-3)


@pytest.mark.parametrize("T_n", [None, 149.9, 149.2])
def test_the_washout_is_the_integral_from_the_reheating(T_n):
    row = answer(theory(0.04), T_n=T_n).row
    start, wait = min(row["T_reheat"], 150), row["wait_at_T_c"]
    assert row["transition"] == "first-order" and (wait > 0) == (T_n != 149.2)
    assert (row["T_c"], row["T_c_err"]) == pytest.approx((150, Y_C_ERROR / DY_DT), rel=0.01)
    assert row["T_c"] == pytest.approx(150, abs=1e-3)
    assert row["v_over_T"] == pytest.approx(G3SQ**0.5 * v_of(0.04, y_of(0.04, start)), rel=2e-3)
    assert row["log_washout"] == pytest.approx(true_log_washout(0.04, start, wait), abs=0.04)
    assert row["survival"] == pytest.approx(np.exp(-np.exp(row["log_washout"])))
    moved = 0  # an error of y_c moves a computed T_n too
    if T_n:
        near = [answer(theory(0.04), T_n=T_n + k * row["T_c_err"]).row for k in (-1, 1)]
        moved = (near[1]["log_washout"] - near[0]["log_washout"]) / 2
    assert row["log_washout_err"] == pytest.approx(np.hypot(RATE_ERROR, moved), rel=0.01)


def test_the_rate_follows_the_phase_that_the_universe_is_in():
    rate = simcore.rate_of(theory(0.04), 149, atlas=TOY)
    assert rate.log_rate_T4([rate.T_reheat + 0.01, 160]) == pytest.approx(SYMMETRIC_RATE + UNIT)
    assert rate.log_rate_T4(148.5) == pytest.approx(log_rate(0.04, 148.5), abs=0.03)
    assert rate(149.2) == pytest.approx(np.exp(log_rate(0.04, 149.2)) * 149.2**4, rel=0.03)
    assert rate.log_rate_T4(120) == pytest.approx(log_rate(0.04, 120), abs=0.03)
    assert rate.table["upper_limit"].iloc[0] and not rate.table["upper_limit"].iloc[-1]
    assert (np.diff(rate.table["log_rate_T4"]) > -1e-9).all()


def test_a_strong_transition_is_frozen_and_gives_a_bound():
    row = answer(theory(0.016)).row
    assert row["T_star"] == row["T_reheat"] and row["T_star_err"] == row["T_reheat_err"]
    assert np.isnan(row["log_washout"]) and "frozen" in row["warnings"]
    assert true_log_washout(0.016, 150) < row["log_washout_limit"] < -5
    assert row["survival"] == 1 and 0 < row["survival_err"] < 0.01


def test_a_hubble_line_below_the_map_gives_no_T_star():
    row = answer(theory(0.1).assign(H_over_T=1e-25)).row
    assert np.isnan(row["T_star"]) and "below the map" in row["warnings"]


@pytest.mark.parametrize(
    ("x", "warning"), [(0.034, "no rate of the broken phase below x = 0.035"), (0.065, "is stuck")]
)
def test_the_maps_doubts_reach_the_answers_near_them(x, warning):
    assert warning in answer(theory(x)).row["warnings"]
    assert warning not in answer(theory(0.05)).row["warnings"]


def test_T_star_is_the_lowest_crossing():
    table = theory(0.3, low=80, rows=86)
    table["y"] += 3.6 * np.exp(-(((table["T"] - 95) / 6) ** 2))
    assert 85 < answer(table).row["T_star"] < 95


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (theory(0.3, low=140), "lies below T = 140"),
        (theory(0.04, high=149.5), "no T_c and no washout"),
        (theory(0.04, low=149.95), "is extrapolated"),
        (theory(np.linspace(0.45, 0.3, 12)), "leaves the map"),
    ],
)
def test_a_table_that_ends_too_soon_says_so(table, warning):
    assert warning in answer(table).row["warnings"]


@pytest.mark.parametrize(
    ("table", "options", "advice"),
    [
        (theory(0.3), {"T_min": 140}, "below T = 140: lower T_min"),
        (theory(0.3, low=140), {}, "below T = 140: extend the table to a lower T"),
        (theory(0.3, low=140), {"T_min": 120}, "below T = 140: extend the table to a lower T"),
        (theory(0.3), {"T_max": 115}, "above T = 115: raise T_max"),
        (theory(0.3, high=115), {}, "above T = 115: extend the table to a higher T"),
        (theory(np.linspace(0.7, 0.27, 12)), {"T_min": 120}, r"lies below T = 1[\d.]+(;|$)"),
    ],
)
def test_only_what_can_help_is_advised(table, options, advice):
    assert re.search(advice, answer(table, **options).row["warnings"])


@pytest.mark.parametrize(
    ("table", "T_n", "message"),
    [
        (theory(0.5), None, "x = 0.5 lies outside the map"),
        (theory(0.3, T_c=80), None, "above the map"),
        (theory(0.04), 155, "above T_c: .*below T_c = 150"),
        (theory(0.04, low=149.8), 149.7, "outside the table"),
        (theory(0.04), -3, "above 0"),
        (theory(0.3), 140, "no first-order transition"),
    ],
)
def test_what_has_no_answer_is_refused(table, T_n, message):
    with pytest.raises(InputError, match=message):
        simcore.rate_of(table, T_n, atlas=TOY)


def test_v_beside_couplings_is_not_read():
    row = answer(theory(0.3).assign(v=100)).row
    assert row["T_star"] == answer(theory(0.3)).row["T_star"]
    assert "columns v are not read" in row["warnings"]


def with_failed(table, rows, **cells):
    table = table.copy()
    table.loc[rows, list(cells)] = list(cells.values())
    return table


@pytest.mark.parametrize("cells", [{"x": -0.01}, {"y": np.nan}, {"x": 7}, {"g3sq_over_T": 0}])
@pytest.mark.parametrize("rows", [[19, 20], [17], [0], [0, 1, 20]])
def test_failed_rows_that_the_answer_does_not_need_are_named_and_left_out(rows, cells):
    table = theory(0.04, low=110, high=210, rows=21)
    row, clean = answer(with_failed(table, rows, **cells)).row, answer(table).row
    for name in ("T_c", "T_star", "log_washout"):
        assert row[name] == pytest.approx(clean[name], abs=0.01)
    assert f"no usable numbers: {', '.join(str(each + 1) for each in rows)}" in row["warnings"]


@pytest.mark.parametrize("rows", [[3], [8], [9], list(range(9, 21)), list(range(9))])
def test_failed_rows_that_it_may_need_are_refused(rows):
    table = with_failed(theory(0.04, 151, low=110, high=210, rows=21), rows, x=-0.01)
    with pytest.raises(InputError, match=r"column x: x = -0.01 is not above 0"):
        answer(table)
