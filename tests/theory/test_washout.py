"""The washout against its integral in closed form."""

import numpy as np
import pytest
from scipy.special import expi

from simcore.theory.washout import decay_per_rate, survival, washout

T = np.array([140.0, 144, 146, 147.5])


@pytest.mark.parametrize("start", [147.5, 145, 140.5])
def test_a_straight_line_is_integrated_from_the_start_down(start):
    found = washout(T, 3 * (T - 145), start)
    assert found.log == pytest.approx(np.log(expi(3 * start)) - 3 * 145, abs=0.01)
    assert found.beyond == pytest.approx(np.exp(3 * (140 - start)), rel=0.1)


def test_the_gradient_is_that_of_the_logarithm():
    values = np.array([-12.0, -3, 1, 2])
    moved = [washout(T, values + 1e-6 * step, 147).log for step in np.eye(4)]
    found = washout(T, values, 147)
    np.testing.assert_allclose((np.array(moved) - found.log) / 1e-6, found.gradient, atol=1e-4)


def test_baryon_number_decays_about_as_fast_as_the_freeze_out_criterion_says():
    assert decay_per_rate(1.2) == pytest.approx(1 / 0.1015, rel=0.002)
    assert (survival(0), survival(1e4), survival(-50)) == (pytest.approx(1 / np.e), 0, 1)
