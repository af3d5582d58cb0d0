"""Stopping at a target leaves the mean unbiased and the error honest."""

import numpy as np
import pytest

from simcore.base.statistics.stopping import FEWEST_TO_STOP, expected_chains, next_chains, widening
from tests.support import stopped_runs

TRIALS = 6000


def skewed(shape):
    """Rates of mean 1, with the skewness 2/√shape."""
    return np.random.default_rng(0).gamma(shape, 1 / shape, (TRIALS, 300))


def coverage(value, error):
    return np.mean(abs(value - 1) < error)


@pytest.mark.parametrize(("shape", "target"), [(25, 0.04), (4, 0.06), (1, 0.2)])
def test_the_mean_is_unbiased_and_the_errors_cover(shape, target):
    value, error, chains = stopped_runs(skewed(shape), target)
    assert abs(value.mean() - 1) < 0.005
    assert coverage(value, error) == pytest.approx(0.683, abs=0.018)
    assert np.all(error / value <= target)
    assert chains.mean() == pytest.approx(expected_chains(shape**-0.5, target), rel=0.2)


def test_errors_that_were_not_widened_would_not_cover():
    value, error, _ = stopped_runs(skewed(1), 0.2, widen=lambda _: 1)
    assert coverage(value, error) < 0.665


def test_stopping_at_the_first_small_error_would_not_cover():
    def first(chains, relative_error, target, _):
        return chains + 1 if relative_error > target else chains

    value, error, _ = stopped_runs(skewed(4)[:1000], 0.13, first)
    assert coverage(value, error) < 0.64


def test_one_outlier_does_not_widen_an_error_beyond_the_margin():
    assert widening([1] * 15 + [100]) == pytest.approx(1 + 30**-0.5)
    assert widening([1] * 16) == 1


def test_without_a_rate_it_grows_to_the_cap():
    assert next_chains(2, 1e-9, 0.1, 100) == FEWEST_TO_STOP
    assert next_chains(16, np.nan, 0.1, 100) == 64
    assert next_chains(64, np.nan, 0.1, 100) == 100 == next_chains(100, np.nan, 0.1, 100)
