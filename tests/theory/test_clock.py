"""Langevin time on the lattice against the continuum's."""

import numpy as np
import pytest

from simcore.point.continuum import Continuum
from simcore.theory import clock
from simcore.theory.three_d import SIGMA, kappa_prime_per_rate


def correction(beta, dt=0.0, **theory):
    model = Continuum(beta, **theory).model
    return clock.kappa_prime_per_lattice_rate(16, beta, model, dt) / kappa_prime_per_rate(16, beta)


def test_the_friction_is_made_of_the_lattices_integrals():
    """Σ/4π = ∫ 1/k̂², and ξ/4π = ∫ 1/k̂⁴ less its continuum value. In time they are Bessel's."""
    from scipy.integrate import quad
    from scipy.special import i0e

    def excess(t):
        return i0e(2 * t) ** 3 - (4 * np.pi * t) ** -1.5

    assert 4 * np.pi * quad(lambda t: i0e(2 * t) ** 3, 0, np.inf)[0] == pytest.approx(SIGMA)
    late = 1e4  # beyond it the excess is 3/16t of the continuum's term
    tail = 3 / 8 * (4 * np.pi) ** -1.5 / late**0.5
    xi = 4 * np.pi * (quad(lambda u: 2 * u**3 * excess(u * u), 0, late**0.5)[0] + tail)
    assert xi == pytest.approx(clock.XI, rel=1e-4)
    assert pytest.approx(0.423, abs=5e-4) == clock.FRICTION


def test_each_correction_has_its_size_and_vanishes_in_the_continuum():
    higgs = {"x": 0.3, "y": 0.1}
    assert 1 / correction(8, **higgs) == pytest.approx(1 - (0.667395 - 0.423) / 8, abs=1e-4)
    finer = 8 + 0.667395 - 0.63338
    assert correction(8) == pytest.approx((finer / 8) ** 5 / (1 - 0.2105 / finer), abs=1e-4)
    assert correction(8, improved=False) == 1
    slowed = 1 - clock.STEP_SLOWING * 0.1 / 8
    assert 1 / correction(8, 0.1, improved=False) == pytest.approx(slowed)
    assert correction(1000, 0.1, **higgs) == pytest.approx(1, abs=1e-3)
