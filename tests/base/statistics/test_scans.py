import numpy as np
import pytest

from simcore.base.statistics.scans import crossover, power_law, transition


def test_scans_recover_their_parameters():
    beta, error = np.linspace(11, 13, 11), np.full(11, 0.003)
    link = crossover(beta, 11.9, 0.15, 0.33, 0.03, 0.5, 0.15)
    assert transition(beta, link, error).beta_c.value == pytest.approx(11.9, abs=1e-4)
    assert transition(beta[:6], link[:6], error[:6]) is None
    assert power_law(beta, 20 / beta, error).power.value == pytest.approx(-1, abs=1e-5)
    assert power_law(beta, 20 / beta, error, -1.0).amplitude == pytest.approx(20)
