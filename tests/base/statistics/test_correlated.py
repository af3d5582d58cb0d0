"""Correlated values against the algebra of covariance matrices, and many grids against one."""

import numpy as np
import pytest

from simcore.base.statistics.correlated import Correlated, concatenate, where
from simcore.base.statistics.interpolation import first_rise, locate, slope_weights

RNG = np.random.default_rng(1)
ROOT = RNG.normal(size=(4, 4))
VALUE, COVARIANCE = RNG.normal(size=4), ROOT @ ROOT.T


def test_linear_combinations_carry_the_covariance():
    a, weights = Correlated.with_covariance(VALUE, COVARIANCE), np.array([1, -2, 0.5, 3])
    assert a.dot(weights).error ** 2 == pytest.approx(weights @ COVARIANCE @ weights)
    differences = np.eye(4)[1:] - np.eye(4)[0]
    assert (a[1:] - a[0]).covariance == pytest.approx(differences @ COVARIANCE @ differences.T)
    assert (weights * a / 2 + 1).value == pytest.approx(weights * VALUE / 2 + 1)


def test_one_source_cancels_and_two_add_in_quadrature():
    a, b = Correlated.common(5, 3), Correlated.common(1, 4)
    assert ((a - a).error, (a + a).error, (a - b).error) == (0, 6, 5)
    assert (Correlated.common(5, 3, "y_c") - Correlated.common(1, 4, "y_c")).error == 1


def test_joined_and_chosen_values_keep_their_sources():
    a, b = Correlated.common([1, 2], 3), Correlated.independent([3], [4])
    assert concatenate([a, b]).covariance.tolist() == [[9, 9, 0], [9, 9, 0], [0, 0, 16]]
    assert (where(np.array([True, False]), a, b) - a).error.tolist() == [0, 5]


def test_a_missing_value_spoils_no_other():
    covariance = COVARIANCE.copy()
    covariance[1] = covariance[:, 1] = np.nan
    found = Correlated.with_covariance(VALUE, covariance).error
    assert found == pytest.approx(np.sqrt(np.diag(covariance)), nan_ok=True)


def test_many_grids_are_interpolated_as_numpy_does_one():
    grids = np.sort(RNG.integers(0, 9, (50, 8)).astype(float))
    at = RNG.uniform(grids[:, 0], grids[:, -1], (3, 50))
    at[0] = grids[:, 0]
    expected = [np.interp(own, grid, np.sin(grid)) for own, grid in zip(at.T, grids, strict=True)]
    assert pytest.approx(np.array(expected)) == locate(grids, at).of(np.sin(grids)).T
    assert locate(grids, np.full(50, 20.0)).of(3 * grids) == pytest.approx(60)


def test_the_first_rise_is_the_lowest_and_needs_a_negative_start():
    grid = np.tile([0.0, 1, 2, 3], (3, 1))
    values = np.array([[-1, 3, -1, 1], [1, -1, 1, 1], [-1, -1, -1, -1]])
    assert first_rise(grid, values).of(grid) == pytest.approx([0.25, np.nan, np.nan], nan_ok=True)


def test_a_slope_is_that_of_least_squares_and_needs_two_nodes():
    grid, lengths = np.array([1.1, 1.1, 2, 5]), np.array([0.3, 0.4, 2, 1])
    expected = np.polyfit(grid, VALUE, 1, w=lengths**0.5)[0]
    assert slope_weights(grid, lengths) @ VALUE == pytest.approx(expected)
    assert np.isnan(slope_weights(grid, lengths * (grid < 2))).all()
