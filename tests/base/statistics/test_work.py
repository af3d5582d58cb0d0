"""Gaussian works obey Crooks's theorem if half their variance is wasted each way."""

import numpy as np
import pytest

from simcore.base.statistics.work import acceptance_ratio

TRUTH = 17.0


def works(rng, variances):
    up, down = np.sqrt(variances) * rng.standard_normal((2, variances.size))
    return TRUTH + variances / 2 + up, TRUTH - variances / 2 + down


@pytest.mark.parametrize("lengths", [[1] * 8, [1] * 12 + [2] * 12 + [4]])
@pytest.mark.parametrize("variance", [0.3, 3])
def test_it_is_unbiased_and_scatters_as_its_error_says(lengths, variance):
    rng, lengths = np.random.default_rng(0), np.array(lengths)
    found = [acceptance_ratio(*works(rng, variance / lengths), lengths) for _ in range(1000)]
    values, variances, _ = np.transpose(found)
    assert abs(values.mean() - TRUTH) < 0.1 * values.std()
    assert np.sqrt(variances.mean()) == pytest.approx(values.std(), rel=0.1)
    assert values.var() < 1.3 * variance / (2 * lengths.sum())


def test_it_is_exact_for_lopsided_works_too():
    """A spring is made 9 times as stiff at once: ΔF = ½ ln 9, far from the mean of the works."""
    rng = np.random.default_rng(0)
    up, down = 4 * (rng.standard_normal((2, 20000)) / [[1], [3]]) ** 2
    found = acceptance_ratio(up, down, np.ones(up.size))
    assert abs(found.value - np.log(3)) < 3 * found.variance**0.5 < 0.03


def test_works_that_do_not_overlap_have_a_huge_error():
    found = acceptance_ratio(np.array([40.0, 900]), np.array([20.0, -900]), np.ones(2))
    assert found.overlap < 0.01 and found.variance > 100
