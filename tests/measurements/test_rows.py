"""Barrier and overdamped rows: their input, their jobs, and a run through Snakemake."""

from contextlib import suppress
from math import exp, log

import pytest

import simcore
from simcore.errors import InputError
from simcore.measurements.barrier.settings import Rung
from simcore.measurements.barrier.stages import rung
from simcore.measurements.overdamped.settings import Walk
from simcore.measurements.overdamped.stages import walk
from simcore.storage.checkpoint import Checkpoints
from tests.support import Project, assert_same_file, text

SMALL = {"N": 8, "model": "pure_gauge"}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"N": 9, "v2": 0.3, "method": "barrier"}, "column N: .* even N"),
        ({"v2": 30, "method": "barrier"}, "column method: .* over 100 rungs"),
        ({"v2": 0.45, "method": "barrier", "max_configs": 4}, "column max_configs"),
        ({"x": 0.3}, "column y: a value is required"),
        ({"x": 0.3, "y": 0, "v2": 0.3}, "column v2: x and y are given in place"),
        ({"x": 0.3, "y": 0, "dynamics": "hamilton"}, "column dynamics"),
        ({"x": 0.3, "y": 0, "dt": 0.2}, "column dt: .* unstable"),
        ({"x": 0.3, "y": -1, "dt": 0.2, "method": "barrier"}, "column dt: .* unstable"),
        ({"v2": 0.3, "improved": True}, "column improved"),
    ],
)
def test_a_row_that_cannot_be_served_says_what_to_change(columns, message):
    with pytest.raises(InputError, match=message):
        simcore.measure(**{"N": 12, "beta": 8, **columns})


@pytest.mark.parametrize(
    ("job", "settings"),
    [
        (rung, Rung(8, role="shots", beta=8.6)),
        (walk, Walk(8, 6, 0.5, t_therm=20, t_walk=60)),
    ],
    ids=["rung", "walk"],
)
def test_a_job_continues_to_the_same_bits(tmp_path, monkeypatch, job, settings):
    job(tmp_path / "whole.nc", settings, 1)
    tick, stops = Checkpoints.tick, []

    def stopping(*arguments):
        tick(*arguments)
        stops.append(arguments[1])
        raise KeyboardInterrupt

    monkeypatch.setattr(Checkpoints, "tick", stopping)
    while not (tmp_path / "cut.nc").exists() and len(stops) < 20:
        with suppress(KeyboardInterrupt):
            job(tmp_path / "cut.nc", settings, 1, checkpoint_seconds=0)
    assert stops == sorted(set(stops)) and len(stops) > 3
    assert_same_file(tmp_path / "cut.nc", tmp_path / "whole.nc")


def test_a_barrier_row_and_an_overdamped_one_run_beside_a_plain_one(tmp_path):
    """In this box Moore and Rummukainen count κ_top = 0.150(16)."""
    project = Project(tmp_path)
    project.defaults = "{model: pure_gauge, N: 8, chain_length: 1}"
    project.write(
        "name,beta,method,dynamics,target_error,configs,t_run",
        "rare,8.6,barrier,,0.7",
        "damped,4,,overdamped,,4,1500",
        "plain,6,,,,2,100",
    )
    assert "rungs" in project.simcore("plan")
    assert project.run()["rung"] > 10
    rare, damped, plain = project.summary().values()
    value, error = float(rare["log_kappa_top"]), float(rare["log_kappa_top_err"])
    assert 0.1 < error <= 0.7
    assert abs(value - log(0.15)) < 3.5 * error
    assert float(rare["kappa_top"]) == pytest.approx(exp(value))
    assert exp(float(damped["log_kappa_prime"])) == pytest.approx(9.5, rel=0.35)
    assert (damped["beta"], damped["beta_lattice"]) == ("4.0", "4.667394974")
    assert (plain["log_kappa_top"], rare["kappa"], rare["log_kappa_prime"]) == ("", "", "")
    assert all(f"`{name.removesuffix('_err')}`" in text("formats.md") for name in rare)
    assert project.path("points/rare.png").exists()
    assert "3 of 3 points done" in project.simcore("status")
    assert project.run() == {}
    again = simcore.measure(project.path(""), **SMALL, beta=8.6, method="barrier", target_error=0.7)
    assert again["log_kappa_top"] == value


def test_an_overdamped_row_reaches_its_target():
    row = simcore.measure(**SMALL, beta=4, dynamics="overdamped", t_run=100, target_error=0.1)
    assert row["chains"] > 16
    assert 0.06 < row["log_kappa_prime_err"] <= 0.1


@pytest.mark.slow
def test_the_barrier_agrees_with_counting():
    point = {**SMALL, "beta": 6, "dynamics": "overdamped"}
    rows = (
        simcore.measure(**point, t_run=2000),
        simcore.measure(**point, method="barrier", target_error=0.15),
    )
    counted, barrier = (row["log_kappa_prime"] for row in rows)
    assert abs(counted - barrier) < 3 * sum(row["log_kappa_prime_err"] ** 2 for row in rows) ** 0.5
