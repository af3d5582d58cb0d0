import numpy as np
import pytest
from scipy.signal import lfilter

from simcore.base.statistics.series import autocorrelation_time, level_changes


def test_series_measures():
    noise = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=100_000))
    assert autocorrelation_time(noise).value == pytest.approx(4.5, rel=0.1)
    assert level_changes(np.array([0, 0.5, 0.8, 0.5, 0.9, 1.6, -0.1]), 0.75) == 4
