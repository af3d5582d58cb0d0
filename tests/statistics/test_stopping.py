"""Stopping at a target leaves the mean unbiased and the error honest."""

import numpy as np
import pytest

from simcore.statistics.resampling import jackknife
from simcore.statistics.stopping import FEWEST_TO_STOP, expected_chains, next_chains

TRIALS = 2000


def stopped(rule, shape, target):
    """(value, error, chains) of each trial, for rates of mean 1 that are skewed as slopes are."""
    results = []
    for rates in np.random.default_rng(0).gamma(shape, 1 / shape, (TRIALS, 1000)):
        chains, chosen = 0, 2
        while chosen > chains:
            chains, (value, error) = chosen, jackknife(rates[:chosen])
            chosen = rule(chains, error / value, target, rates.size)
        results.append((value, error, chains))
    return np.transpose(results)


@pytest.mark.parametrize(("shape", "target"), [(4, 0.13), (4, 0.06), (1, 0.15)])
def test_the_mean_is_unbiased_and_the_errors_cover(shape, target):
    value, error, chains = stopped(next_chains, shape, target)
    assert abs(value.mean() - 1) < 3 * value.std() / np.sqrt(TRIALS)
    assert np.mean(abs(value - 1) < error) == pytest.approx(0.683, abs=0.035)
    assert np.all(error / value <= target)
    assert chains.mean() == pytest.approx(expected_chains(shape**-0.5, target), rel=0.2)


def test_stopping_at_the_first_small_error_would_not_cover():
    value, error, _ = stopped(lambda n, relative, target, _: n + (relative > target), 4, 0.13)
    assert np.mean(abs(value - 1) < error) < 0.63


def test_without_a_rate_it_grows_to_the_cap():
    assert next_chains(2, 1e-9, 0.1, 100) == FEWEST_TO_STOP
    assert next_chains(16, np.nan, 0.1, 100) == 64
    assert next_chains(64, np.nan, 0.1, 100) == 100 == next_chains(100, np.nan, 0.1, 100)
