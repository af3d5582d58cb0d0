"""The washout against its integral in closed form."""

import numpy as np
import pytest
from scipy.special import expi

from simcore.base.statistics.correlated import Correlated
from simcore.freeze_out.curves import RateCurves
from simcore.freeze_out.washout import Washout
from simcore.theory.epochs import Track
from simcore.theory.washout import decay_per_rate

T = np.array([140.0, 144, 146, 147.5])


def washout(T, log_decay):
    """Of one theory. Each of its values has an error of 1, so its modes are the gradient."""
    ones = np.ones((1, T.size))
    track = Track(T * ones, *[ones] * (len(Track._fields) - 1))._replace(
        H_over_T=decay_per_rate(0) * ones
    )
    rate, zeros = Correlated.independent(log_decay, ones[0])[np.newaxis], Correlated(0 * ones)
    return Washout(RateCurves(track, rate, zeros, ones < 0, zeros))


@pytest.mark.parametrize("start", [147.5, 145, 140.5])
def test_a_straight_line_is_integrated_from_the_start_down(start):
    found, start = washout(T, 3 * (T - 145)), np.array([start])
    assert found.log(start).value == pytest.approx(np.log(expi(3 * start)) - 3 * 145, abs=0.01)
    assert found.share_beyond(start) == pytest.approx(np.exp(3 * (140 - start)), rel=0.1)


def test_the_errors_follow_the_gradient_of_the_logarithm():
    values, start = np.array([-12.0, -3, 1, 2]), np.array([147.0])
    moved = [washout(T, values + 1e-6 * step).log(start).value[0] for step in np.eye(4)]
    found = washout(T, values).log(start)[0]
    (gradient,) = found.modes.values()
    np.testing.assert_allclose((np.array(moved) - found.value) / 1e-6, gradient, atol=1e-4)


def test_repeated_temperatures_change_nothing():
    values, start, nodes = np.array([-3.0, -2, 1, 2]), np.array([147.5]), [0, 0, 1, 2, 2, 3, 3]
    padded = washout(T[nodes], values[nodes]).log(start)
    assert padded.value == pytest.approx(washout(T, values).log(start).value, abs=1e-12)
