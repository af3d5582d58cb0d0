"""Gaussian-process regression, on functions drawn from its own prior."""

import numpy as np
import pytest

from simcore.base.statistics.smooth import Smooth, Term, leading_modes


def ones(points):
    return np.ones(len(points))


def wave(amplitude=1.0, length=1.0, fixed=False):
    return Term("wave", amplitude, ones, lambda points: [points], (length,), fixed)


def draw(rng, points, term):
    covariance = term.covariance(points, points)
    return rng.multivariate_normal(0 * points, covariance, check_valid="ignore")


def test_its_errors_cover_the_truth():
    rng, pulls = np.random.default_rng(1), []
    for _ in range(150):
        points = rng.uniform(0, 10, 35)
        truth = draw(rng, points, wave(1.4, 0.8))
        data = truth[5:] + 0.2 * rng.standard_normal(30)
        smooth = Smooth([wave()], points[5:], data, 0.04 * np.eye(30))
        errors = np.sqrt(np.diag(smooth.covariance(points[:5])))
        pulls += list((smooth.mean(points[:5]) - truth[:5]) / errors)
    assert np.std(pulls) == pytest.approx(1, abs=0.15)


def test_it_finds_the_length_and_the_noise_that_the_data_have():
    rng, points = np.random.default_rng(2), np.linspace(0, 20, 200)
    data = draw(rng, points, wave(2, 0.5)) + 0.1 * rng.standard_normal(200)
    smooth = Smooth([wave(), Term("noise", 0.3, ones)], points, data, np.zeros((200, 200)))
    found, noise = smooth.terms
    assert (found.lengths[0], noise.amplitude) == pytest.approx((0.5, 0.1), rel=0.2)
    assert np.std(smooth.pulls) == pytest.approx(1, abs=0.1)


def test_a_constant_is_the_weighted_mean():
    data, errors = np.array([1.0, 4.0]), np.array([1.0, 2.0])
    smooth = Smooth([wave(1e3, 1e6, fixed=True)], np.zeros(2), data, np.diag(errors**2))
    assert smooth.mean(np.zeros(1)) == pytest.approx(1.6, rel=1e-4)
    assert smooth.covariance(np.zeros(1)).item() == pytest.approx(0.8, rel=1e-3)


def test_modes_keep_every_error_and_the_correlations():
    points = np.linspace(0, 5, 60)
    covariance = wave().covariance(points, points)
    modes = leading_modes(covariance, 9)
    assert np.sum(modes**2, axis=1) == pytest.approx(1)
    assert modes @ modes.T == pytest.approx(covariance, abs=0.003)
