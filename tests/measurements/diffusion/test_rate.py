import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from simcore.base.statistics.counts import poisson_limit
from simcore.base.statistics.displacement import kept_lags, mean_product, mean_square
from simcore.base.statistics.lines import line
from simcore.base.statistics.resampling import jackknife
from simcore.errors import InputError
from simcore.measurements.diffusion.rate import fit_rate
from simcore.measurements.diffusion.settings import Window
from simcore.measurements.diffusion.topological import fit_topology

ATTRS = {"N": 10, "beta": 10 / np.pi}  # so that κ = 10 Γ


def curves(values, dim="lag"):
    return xr.DataArray(values, {dim: np.arange(values.shape[-1], dtype=float)}, ("chain", dim))


@given(st.integers(2, 60), st.data())
def test_both_averages_equal_their_definitions(size, data):
    Q = np.random.default_rng(size).normal(3, 1, size).cumsum()
    origins = data.draw(st.integers(1, size))
    every = [np.mean((Q[lag:] - Q[: size - lag]) ** 2) for lag in range(size)]
    fixed = [np.mean((Q[t : t + origins] - Q[:origins]) ** 2) for t in range(size - origins + 1)]
    np.testing.assert_allclose(mean_square(Q), every, atol=1e-9)
    np.testing.assert_allclose(mean_square(Q, origins), fixed + [np.nan] * (origins - 1), atol=1e-9)


@pytest.mark.parametrize("chains", [4, 16])
def test_the_fit_is_unbiased_and_its_errors_cover(chains):
    """Walks with Γ = 0.01, plus a band of short memory that makes a step of 0.05."""
    rng, fits = np.random.default_rng(chains), []
    for _ in range(1000):
        walk, band = rng.normal(0, 1, (2, chains, 1000))
        Q = 0.1 * walk.cumsum(-1) + lfilter([np.sqrt(0.025 * 0.75)], [1, -0.5], band)
        fits.append(fit_rate(xr.Dataset({"Q2": curves(mean_square(Q))}, attrs=ATTRS), Window()))
    kappa, error, step = np.array([[f["kappa"], f["kappa_err"], f["step"]] for f in fits]).T
    assert abs(kappa.mean() - 0.1) < 3 * kappa.std() / np.sqrt(1000)
    assert abs(step.mean() - 0.05) < 3 * step.std() / np.sqrt(1000)
    assert np.mean(abs(kappa - 0.1) < error) == pytest.approx(0.68, abs=0.05)


def test_a_line_is_recovered_from_thinned_lags():
    t = kept_lags(10**6).astype(float)
    assert t.size < 3000
    assert t[-1] == 10**6
    data = xr.DataArray([2 + 3 * t], {"lag": t}, ("chain", "lag"))
    np.testing.assert_allclose(line(data, 500, 20000), [[2], [3]])
    with pytest.raises(InputError, match="fit window"):
        line(data, 500, 2e6)


def test_one_chain_has_no_error_bar():
    assert np.isnan(jackknife([1.0]).error)


def topological(rate, seed=0, chains=32, size=4000):
    """Jumps of ±1 at `rate`, seen by a clover with κ_q = 1.5 and noise of Γ = 0.004."""
    rng = np.random.default_rng(seed)
    jumps = rng.poisson(rate / 2, (chains, size)) - rng.poisson(rate / 2, (chains, size))
    N_CS = jumps.cumsum(-1) + rng.normal(0, 0.1, jumps.shape)
    Q = N_CS / 1.5 + rng.normal(0, 0.004**0.5, jumps.shape).cumsum(-1)
    data = {
        "Q2": curves(mean_square(Q)),
        "NN": curves(mean_square(N_CS), "lag_cool"),
        "NQ": curves(mean_product(N_CS, Q), "lag_cool"),
        "transitions": ("chain", abs(jumps).sum(-1)),
        "winding2": ("chain", (jumps**2).sum(-1)),
        "residue_largest": ("chain", np.zeros(chains)),
    }
    return fit_topology(xr.Dataset(data, attrs={**ATTRS, "configs": chains}), Window())


def test_the_topological_rate_renormalisation_and_noise_are_recovered():
    found = topological(0.02)
    for name, truth in (("kappa_top", 0.2), ("kappa_q", 1.5), ("kappa_noise", 0.04)):
        assert abs(found[name] - truth) < 3 * found[f"{name}_err"] < 0.2 * truth
    assert np.isnan(found["kappa_top_limit"])


def test_without_transitions_there_is_a_limit_and_no_rate():
    found = topological(0)
    assert found["transitions"] == 0
    assert np.isnan([found["kappa_top"], found["kappa_q"]]).all()
    assert found["kappa_top_limit"] == pytest.approx(10 * -np.log(0.05) / (32 * 3999))
    assert found["kappa_noise"] == pytest.approx(0.04, rel=0.15)
    assert poisson_limit(3) == pytest.approx(7.754, abs=1e-3)
