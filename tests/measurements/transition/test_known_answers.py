"""y_c and the condensate against published values, a plainer method and perturbation theory."""

from math import hypot, log, pi, sqrt

import numpy as np
import pytest

import simcore
from simcore.dynamics.ramp import Ramp
from simcore.dynamics.start import initial_fields
from simcore.lattice.geometry import Lattice
from simcore.theory.condensate import condensate
from simcore.theory.three_d import lattice_model


def condensates(N, beta, x, y, improved, updates):
    """Of each update of one plain chain."""
    model, rng = lattice_model(beta, x, y, improved), np.random.default_rng(N)
    ramp = Ramp(initial_fields(Lattice(N), model, rng, ordered=True), model)
    sums = np.array([ramp.update(rng, *model.potential) for _ in range(100 + updates)])
    return condensate(sums[100:, 1] / N**3, beta, x, improved)


def mean_and_error(series):
    blocks = series.reshape(30, -1).mean(axis=1)
    return blocks.mean(), blocks.std(ddof=1) / sqrt(30)


def one_loop(x, y):
    """d/dy of −y²/4x − (6 m_W³ + m_H³)/12π."""
    m_W, m_H = sqrt(-y / x) / 2, sqrt(-2 * y)
    return -y / (2 * x) + 3 * m_W / (16 * pi * x) + m_H / (4 * pi)


@pytest.mark.slow
def test_the_condensate_has_a_continuum_limit_near_perturbation_theory():
    """The counterterms run from 1.2 to 2.4 here, and the one-loop term is 0.35."""
    x, y, sizes = 0.25, -1, np.array([12, 16, 24])
    limits = []
    for improved in (True, False):
        runs = [mean_and_error(condensates(N, 0.75 * N, x, y, improved, 1500)) for N in sizes]
        values, errors = np.array(runs).T
        line = np.polyfit(1 / sizes, values, 1, w=1 / errors)
        assert np.sum(((np.polyval(line, 1 / sizes) - values) / errors) ** 2) < 9
        limits.append(np.polyval(line, 0))
    assert limits[0] == pytest.approx(limits[1], rel=0.02)  # the size of terms in a²
    two_loop_size = (51 / 16 + 9 * x - 12 * x**2) / (32 * pi**2 * x)
    assert np.mean(limits) == pytest.approx(one_loop(x, y), abs=2 * two_loop_size)


def test_a_counted_row_has_the_condensate_of_exact_chains():
    """Its step shifts y by about 0.002, and so the condensate by 0.004."""
    row = simcore.measure(N=8, beta=6, x=0.25, y=-1, configs=8, chain_length=1, t_run=60)
    exact, error = mean_and_error(condensates(8, 6, 0.25, -1, True, 3000))
    assert abs(row["condensate"] - exact) < 0.004 + 3 * hypot(error, row["condensate_err"]) < 0.06


@pytest.mark.slow
@pytest.mark.parametrize(
    ("N", "beta", "cap", "published"), [(40, 8, 16, -0.00649), (56, 12, 6, -0.00526)]
)
def test_the_published_critical_y(N, beta, cap, published):
    """Kajantie, Laine, Rummukainen and Shaposhnikov, hep-lat/9510020, read second-hand."""
    point = {"N": N, "beta": beta, "x": 0.06445, "improved": False}
    row = simcore.measure(**point, method="transition", max_configs=cap)
    assert abs(row["y_c"] - published) < 3 * row["y_c_err"] <= 0.0015
    assert not row["warnings"]


def equal_weights(N, beta, x, y, updates):
    """y_c, its error and the jump, from the time that one chain spends in each phase."""
    series, volume = condensates(N, beta, x, y, True, updates), (4 * N / beta) ** 3
    smooth = series.reshape(-1, 20).mean(axis=1)
    low, high = np.percentile(smooth, [5, 90])
    broken = series > low + 0.35 * (high - low)
    sides = smooth[(smooth < low + 0.1 * (high - low)) | (smooth > low + 0.7 * (high - low))]
    tunnellings = np.count_nonzero(np.diff(sides > (low + high) / 2))
    y_c = y
    for _ in range(5):
        weights = np.exp(-volume * (y_c - y) * (series - series.mean()))
        jump = np.average(series[broken], weights=weights[broken])
        jump -= np.average(series[~broken], weights=weights[~broken])
        y_c += log(weights[broken].sum() / weights[~broken].sum()) / (volume * jump)
    # Each phase's time is a sum of half as many exponential stays as there are tunnellings.
    return y_c, 2 / sqrt(tunnellings) / (volume * jump), jump


@pytest.mark.slow
def test_the_critical_y_is_where_a_chain_that_tunnels_has_equal_weights():
    point = {"N": 12, "beta": 4.5, "x": 0.045}
    row = simcore.measure(**point, method="transition", target_error=0.0003)
    y_c, error, jump = equal_weights(**point, y=round(row["y_c"], 4), updates=150_000)
    assert abs(row["y_c"] - y_c) < 3 * hypot(error, row["y_c_err"]) < 0.0015
    assert row["condensate_jump"] == pytest.approx(jump, abs=3 * row["condensate_jump_err"])
