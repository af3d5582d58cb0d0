"""Transitions that are stronger than the map's, and the term (φ†φ)³, on the shipped atlas."""

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore.atlas import load, sextic, strong
from simcore.atlas.lookup import look_up
from simcore.atlas.theories import Question, row_of
from simcore.errors import InputError
from simcore.models import SMEFT
from simcore.theory.epochs import Track
from simcore.theory.three_d import cubic_factor

pytestmark = pytest.mark.filterwarnings("error")
Z = np.array([0.0, 0.327]).clip(0, load().z_max)


def table(x, low=100, **columns):
    T = np.linspace(low, 190, 19)
    y = 2.1 * (1 - (150 / T) ** 2)
    return pd.DataFrame({"T": T, "g3sq_over_T": 0.39, "x": x, "y": y, **columns})


def point(x, y=0.0, c6=0.0):
    x, y, c6 = np.broadcast_arrays(*map(np.atleast_1d, (x, y, c6)))
    return Track(*(each + np.zeros(x.shape) for each in (150, 0.39, x, y, 0.9, 1e-16, 0, c6)))


def test_the_critical_line_runs_from_the_map_to_its_exact_limit():
    atlas, x = load(), np.full(2, 1e-5)
    exact = cubic_factor(Z) ** 2 / (128 * np.pi**2 * x)
    assert strong.critical_y(atlas, x, Z) == pytest.approx(exact, rel=3e-3)
    assert strong.jump(atlas, x, Z) == pytest.approx(exact / x, rel=1e-3)
    sides = atlas.x_range[0] * np.array([1 - 1e-6, 1 + 1e-6])
    for function in (strong.jump, strong.critical_y, strong.critical_y_error):
        assert function(atlas, sides, Z[1]) == pytest.approx(function(atlas, sides[1], Z[1]), 1e-4)


def test_the_continued_jump_has_the_slope_of_two_loops():
    """The mass's logarithm gives J/J₀ = 1 + 8 (51/16) x."""
    x = np.array([0.003])
    excess = strong.jump(load(), x, np.zeros(1)) * 128 * np.pi**2 * x**2 - 1
    assert excess == pytest.approx(25.5 * x, rel=0.3)


def test_every_x_has_a_verdict_and_the_answers_have_no_step():
    rates = [simcore.rate_of(table(x)) for x in np.geomspace(0.002, 0.4, 40)]
    first_order = [rate for rate in rates if rate.transition == "first-order"]
    assert all(rate.transition and np.isfinite([rate.T_c, rate.T_star]).all() for rate in rates)
    assert all(np.diff([rate.survival for rate in first_order]) <= 0.01)
    strongest = first_order[:15]
    assert all(rate.survival == 1 and rate.log_washout_limit < -4 for rate in strongest)
    falls = np.diff(np.log([rate.v_over_T for rate in strongest]))
    assert np.all((falls > -0.14) & (falls < -0.09))  # v goes as 1/x in the limit
    assert "use only the verdict" in rates[0].warnings
    assert all(0 < rate.v_over_T_err < 0.1 * rate.v_over_T for rate in strongest)


def test_a_strong_transition_has_its_verdict_without_bubbles():
    rate = simcore.rate_of(
        table(0.002).assign(y=lambda t: 0.49 + 0.02 * t["y"] + t["T"] / 900 - 0.1)
    )
    assert np.isnan(rate.T_n) and rate.survival == 1 and rate.v_over_T > 10


def test_without_c6_a_negative_x_is_refused():
    with pytest.raises(InputError, match="give the column c6"):
        simcore.rate_of(table(-0.02))


def test_the_matching_can_be_undone_and_vanishes_with_c6():
    own = point([-0.5, -0.1, 0.0, 0.03, 0.09, 0.3], 0.1, 0.02)
    matched = sextic.matched(load(), own)
    assert np.all(np.diff(matched.x) > 0) and matched.x[0] > 0 and matched.x[-1] == 0.3
    assert np.array(sextic.unmatched(load(), matched)) == pytest.approx(np.array(own), abs=2e-5)
    plain, slight = (simcore.rate_of(table(0.033, c6=c6)) for c6 in (0, 1e-7))
    for name in ("T_c", "T_n", "T_star", "v_over_T", "log_washout", "log_washout_err"):
        assert getattr(slight, name) == pytest.approx(getattr(plain, name), abs=2e-3)


def test_a_large_barrier_at_tree_level_has_the_classical_transition():
    """There J = −x/2c₆ and y_c = x²/4c₆, and below y_c the minimum follows from a quadratic."""
    x, c6, atlas = -2.0, 0.002, load()
    matched = sextic.matched(atlas, point(x, [0, 0], c6))
    y_c = strong.critical_y(atlas, matched.x, 0.0) + sextic.wall_term(atlas, matched)
    assert y_c == pytest.approx(x**2 / (4 * c6), rel=0.005)
    condensate = look_up(atlas, matched, -y_c * [0, 0.7], np.array(True)).condensate
    minimum = (-x + np.sqrt(x**2 - 3 * c6 * y_c * [1, 0.3])) / (3 * c6)
    assert np.all(abs(condensate.value - minimum) < np.minimum(condensate.error, minimum / 50))


@pytest.mark.parametrize(
    ("Lambda", "T_c", "x_matched", "v_over_T"),
    [(850, 131.8, 0.0641, 0.65), (775, 124.7, 0.0395, 0.94), (700, 115.3, 0.0248, 1.34)],
)
def test_smeft_meets_an_independent_implementation(Lambda, T_c, x_matched, v_over_T):
    """Which read an earlier atlas, without the U(1) field, and took v from the jump."""
    atlas, model = load(), SMEFT(Lambda)
    found = simcore.rate_of(model, columns={"z": 0}, couplings_error=0).T_c
    matched = sextic.matched(atlas, model.track(found)._replace(z=np.zeros(1)))
    v = np.sqrt(2 * matched.g3sq_over_T * strong.jump(atlas, matched.x, 0.0))
    assert found == pytest.approx(T_c, abs=0.15)
    assert (*matched.x, *v) == pytest.approx((x_matched, v_over_T), rel=0.03)


def test_a_scan_of_smeft_is_answered_throughout_and_is_smooth():
    models = map(SMEFT, np.linspace(550, 1100, 56))
    rows = pd.DataFrame(map(row_of, Question(load(), couplings_error=0).about_models(models)))
    strong_ones = rows[rows["transition"] == "first-order"]
    assert rows[["T_c", "T_star"]].notna().all(axis=None) and strong_ones["survival"].notna().all()
    assert rows["survival"][0] == 1 and rows["x"][0] < 0 < rows["x_matched"][0]
    assert rows["transition"].iloc[-1] == "crossover"
    for values in (rows["T_c"], -strong_ones["v_over_T"]):
        steps = np.diff(values)
        assert np.all(steps > 0) and np.all(steps[1:-1] < 2 * np.maximum(steps[2:], steps[:-2]))


def test_the_error_of_c6_is_in_the_answer():
    """Its 15% moves T_c and ln W by no more than their errors, and by a good part of them."""
    own, more = (simcore.rate_of(table(-0.03, c6=c6)) for c6 in (0.02, 0.023))
    for name in ("T_c", "log_washout"):
        change = abs(getattr(more, name) - getattr(own, name))
        assert 0.6 < change / getattr(own, f"{name}_err") < 1.2
