"""Rows that ask for an error."""

import numpy as np
import pytest

import simcore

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
    assert (plain["kappa"], plain["kappa_err"]) == (row["kappa"], row["kappa_err"])


def test_a_cap_below_the_configurations_is_refused():
    with pytest.raises(simcore.errors.InputError, match="column max_configs: 8 is below"):
        simcore.measure(**POINT, beta=6, target_error=0.1, max_configs=8)


@pytest.mark.slow
def test_a_hundred_seeds_are_unbiased_and_their_errors_cover():
    point = {**POINT, "beta": 6, "t_therm": 60, "t_run": 600, "configs": 2}
    rows = [simcore.measure(**point, target_error=0.15, seed=seed) for seed in range(1, 101)]
    long = simcore.measure(**{**point, "chain_length": 40, "t_gap": 40, "configs": 8000}, seed=0)
    value, error, configs = np.array([[r["kappa"], r["kappa_err"], r["configs"]] for r in rows]).T
    covered = np.mean(abs(value - long["kappa"]) < error)
    print(value.mean(), value.std() / 10, long["kappa"], long["kappa_err"], covered, configs.mean())
    assert abs(value.mean() - long["kappa"]) < 3 * np.hypot(value.std() / 10, long["kappa_err"])
    assert abs(covered - 0.683) < 3 * np.sqrt(0.683 * 0.317 / 100)
