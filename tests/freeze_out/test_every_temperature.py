"""`Rate` on the map, below it, and beyond the ends of a table."""

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore import atlas
from simcore.errors import InputError
from simcore.models import SMEFT, StandardModel
from tests.atlas.toy import G3SQ, TOY, rate_at, theory, v_of, y_of

pytestmark = pytest.mark.filterwarnings("error")


def standard_table(low, high, rows):
    return pd.DataFrame(StandardModel().track(np.linspace(low, high, rows))._asdict())


@pytest.mark.parametrize(("x", "rows"), [(0.3, 3), (0.12, 8), (0.04, 4)])
def test_it_agrees_with_the_atlas_between_any_rows(x, rows):
    T = np.linspace(110, 163, rows)
    rate = simcore.rate_of({"T": T, "g3sq_over_T": G3SQ + 0 * T, "x": x + 0 * T, "y": y_of(x, T)})
    T = np.random.default_rng(0).uniform(110, 163, 3000)
    T, first = T[~((rate.T_reheat < T) & (rate.T_c > T))], rate.table.iloc[0]
    with pytest.warns(atlas.OutsideTheMap):
        expected = atlas.log_kappa_prime(x, y_of(x, T)).value
    unit = np.log(2 * np.pi / (3 * first["sigma_over_T"]) * (G3SQ / (4 * np.pi)) ** 5)
    assert np.nanmin(expected) < -29
    assert np.nanmax(abs(rate.log_rate_T4(T) - unit - expected)) < 0.02


def test_below_the_map_and_below_the_table_it_follows_its_line_in_v():
    rate, T = simcore.rate_of(theory(0.3, low=100), atlas=TOY), np.array([130, 115, 100, 70, 30])
    unit = rate.log_rate_T4(130) - rate_at(v_of(0.3, y_of(0.3, 130)))
    expected = unit + rate_at(v_of(0.3, y_of(0.3, T)))
    assert rate.log_rate_T4(T[:3]) == pytest.approx(expected[:3], abs=0.03)
    assert rate.log_rate_T4(T[3:]) == pytest.approx(expected[3:], rel=0.06)
    assert np.all(abs(rate.log_rate_T4(T) - expected) < rate.log_error(T))
    assert np.all(np.diff(rate.log_error(T)) > 0)


def test_towards_zero_temperature_it_has_the_sphalerons_energy():
    """That is 9.1 TeV in the Standard Model."""
    rate = simcore.rate_of("standard_model")
    assert abs(-rate.log_rate_T4(1.0) - 9100) < rate.log_error(1.0) < 1500


def test_in_the_symmetric_phase_it_follows_the_models_own_coupling():
    rate, track = simcore.rate_of("standard_model"), StandardModel().track([1e3, 1e9, 1e15])
    kappa = rate.log_rate_T4(track.T) - track.log_rate_unit
    assert kappa == pytest.approx(rate.symmetric_limit.value, abs=0.01)
    assert kappa == pytest.approx(np.log(8.9), abs=0.15)
    assert rate.hubble(track.T) == pytest.approx(track.H_over_T * track.T)
    assert rate.baryon_decay(1e9) == pytest.approx(9.875 * rate(1e9) / 1e27, rel=1e-3)


def test_a_short_table_is_continued_to_what_its_model_gives():
    whole, short = simcore.rate_of("standard_model"), simcore.rate_of(standard_table(127, 168, 9))
    T = np.array([20, 60, 100, 120, 175, 200, 1e3, 1e12])
    assert np.all(abs(short.log_rate_T4(T) - whole.log_rate_T4(T)) < short.log_error(T))
    assert short.log_error(T[4:]).max() < 0.25


@pytest.mark.parametrize("model", [StandardModel(), SMEFT(600), SMEFT(800), SMEFT(2000)])
def test_a_model_has_a_value_at_every_temperature(model):
    rate, T = simcore.rate_of(model, couplings_error=0), np.geomspace(1, 1e15, 5000)
    assert np.isfinite(
        [f(T) for f in (rate, rate.log_rate_T4, rate.error, rate.baryon_decay)]
    ).all()
    assert np.all(np.diff(rate.log_rate_T4(T[rate.T_c > T])) >= 0)
    assert rate(171) == rate(171.0) == rate([171])[0]
    for outside in (0, -1.0, np.nan, np.inf):
        with pytest.raises(InputError, match="lies outside"):
            rate(outside)


def test_an_end_that_is_neither_frozen_nor_symmetric_is_not_continued():
    rate = simcore.rate_of(standard_table(140, 155, 4))
    assert rate.domain == rate.range == (140, 155)
    with pytest.raises(InputError, match="only below an end at which baryon number is frozen"):
        rate(139)
    with pytest.raises(InputError, match="only above an end in the symmetric phase"):
        rate([150, 156])


def test_a_table_of_v_is_continued_too():
    model, T = simcore.rate_of("standard_model"), np.linspace(60, 170, 23)
    rate = simcore.rate_of({"T": T, "v": T * model.nodes.at(T).v_over_T})
    T = np.array([10, 60, 80, 100, 1e6])
    assert np.all(abs(rate.log_rate_T4(T) - model.log_rate_T4(T)) < rate.log_error(T))
    assert np.all(np.diff(rate.log_rate_T4(T)) > 10)
