import numpy as np
import pytest

from simcore.theory.condensate import condensate, condensate_slope, v_over_T
from simcore.theory.three_d import lattice_model


@pytest.mark.parametrize("improved", [False, True])
def test_the_condensate_is_the_derivative_of_the_action_by_y(improved):
    beta, x = 7, 0.04
    step = np.array(lattice_model(beta, x, 1, improved).weights) - np.array(
        lattice_model(beta, x, 0, improved).weights
    )
    volume_of_a_site = (4 / beta) ** 3
    assert step == pytest.approx([0, 0, volume_of_a_site * condensate_slope(beta, x, improved)])


def test_a_free_field_has_the_condensate_of_the_continuum():
    """−m/2π, once the two-loop logarithm, which needs the links, is put back."""
    beta, m, N = 40, 0.5, 200
    k2 = 4 * np.sin(np.pi * np.arange(N) / N) ** 2
    phi2 = 2 / beta * np.mean(1 / (k2[:, None, None] + k2[:, None] + k2 + (4 * m / beta) ** 2))
    logarithm = 3 * (np.log(1.5 * beta) + 0.66796) / (16 * np.pi**2)
    found = condensate(phi2, beta, 0.04, improved=False) + logarithm
    assert found == pytest.approx(-m / (2 * np.pi), rel=0.02)


def test_v_over_T():
    assert v_over_T(1.25, 0.4) == pytest.approx(1)
    assert v_over_T(-0.02, 0.4) == 0
