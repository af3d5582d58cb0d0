"""Rows that ask for an error."""

import numpy as np
import pytest
import xarray as xr

import simcore
from simcore.base.statistics.displacement import kept_lags, mean_square
from simcore.base.statistics.lines import line
from tests.support import stopped_runs

POINT = {"N": 4, "v2": 0.28, "chain_length": 1, "t_therm": 20, "t_gap": 4, "t_run": 100}


def test_chains_are_added_until_the_target_or_the_cap(project):
    """Python makes most of the chains, since it starts no processes. The rounds are Snakemake's."""
    results = project.path("")
    simcore.measure(results, **POINT, beta=6, configs=60)
    simcore.measure(results, **POINT, beta=8, configs=16)
    project.write("name\tbeta\ttarget_error\tmax_configs", "a\t6\t0.01\t62", "b\t8\t5")
    assert "0 of 2 points done" in project.simcore("status")
    jobs = project.run()
    assert (jobs["evolve"], jobs["choose"]) == (2, 3)
    capped, met = project.summary().values()
    assert (capped["configs"], met["configs"]) == ("62", "16")
    assert "stopped at max_configs = 62" in capped["warnings"]
    assert "max_configs" not in met["warnings"]
    assert float(capped["kappa"]) == simcore.measure(results, **POINT, beta=6, configs=62)["kappa"]
    assert project.path("points/a.png").exists()
    assert project.run() == {}


def test_a_target_is_met_with_the_chains_of_a_plain_row(tmp_path):
    point = {**POINT, "beta": 6, "t_run": 600, "configs": 2}
    row = simcore.measure(tmp_path, **point, target_error=0.1)
    assert row["configs"] > 16
    assert 0.06 < row["kappa_err"] / row["kappa"] <= 0.1
    plain = simcore.measure(tmp_path, **{**point, "configs": row["configs"]})
    assert plain["kappa"] == row["kappa"]
    assert 1 + 1 / max(row["chains"], 32) < row["kappa_err"] / plain["kappa_err"] < 1.2
    assert row["Gamma_err"] / row["Gamma"] == pytest.approx(row["kappa_err"] / row["kappa"])


def test_an_overdamped_row_has_its_error_widened_too(tmp_path):
    point = {"N": 4, "beta": 2, "model": "pure_gauge", "dynamics": "overdamped", "t_run": 100}
    row = simcore.measure(tmp_path, **point, target_error=0.5)
    plain = simcore.measure(tmp_path, **point, configs=row["configs"])
    assert plain["log_kappa_prime"] == row["log_kappa_prime"]
    assert 1.03 < row["log_kappa_prime_err"] / plain["log_kappa_prime_err"] < 1.2


def test_a_cap_below_the_configurations_is_refused():
    with pytest.raises(simcore.errors.InputError, match="column max_configs: 8 is below"):
        simcore.measure(**POINT, beta=6, target_error=0.1, max_configs=8)


def slope_of_chain(chain):
    ensemble = simcore.Ensemble(N=4, beta=6, v2=0.28, chain_length=1, t_therm=60, t_gap=4)
    fields = simcore.thermalise(ensemble, chain)
    run, window = (
        simcore.evolve(fields, ensemble.model, simcore.Evolution(t_run=600)),
        simcore.Window(),
    )
    lags = kept_lags(run["t"].size - 1)
    curve = xr.DataArray(mean_square(run["Q"].values)[lags], {"lag": run["t"].values[lags]})
    return line(curve, window.fit_min, window.fit_max).slope


@pytest.mark.slow
def test_runs_drawn_from_a_pool_of_chains_are_unbiased_and_their_errors_cover():
    """The coverage is known to 0.5%. Without the widening it is 65% at the middle target."""
    pool = np.array([slope_of_chain(chain) for chain in range(2000)])
    draws = np.random.default_rng(0).choice(pool / pool.mean(), (10_000, 400))
    for target in (0.3, 0.14, 0.08):
        value, error, _ = stopped_runs(draws, target)
        assert value.mean() == pytest.approx(1, abs=0.01)
        assert 0.665 < np.mean(abs(value - 1) < error) < 0.715
