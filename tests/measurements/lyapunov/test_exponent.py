import pytest

from simcore.measurements.lyapunov.study import exponent
from simcore.measurements.lyapunov.twins import Twins, twin_distances


def test_the_lyapunov_exponent_is_about_one_over_beta():
    """Each CPU draws its own sample. Sixteen pairs scatter by 0.02, about 1.13 in this box."""
    distances = twin_distances(Twins(N=8, beta=8, pairs=16))
    electric, magnetic = (exponent(distances.to_xarray()[name]).value for name in ("D_E", "D_M"))
    assert 8 * electric == pytest.approx(1.2, abs=0.15)
    assert magnetic == pytest.approx(electric, rel=0.03)
