"""The shipped atlas, against what is known without it, and against fresh runs."""

import json
from functools import cache

import numpy as np
import pytest
import yaml

import simcore
from simcore import atlas
from simcore.atlas.coordinates import coordinate
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.measurements.atlas.data import AtlasData
from simcore.measurements.atlas.fit import Fit
from simcore.measurements.atlas.settings import AtlasRun
from simcore.measurements.atlas.terms import Points
from tests.support import ROOT, Project, blocks

pytestmark = pytest.mark.filterwarnings("error::simcore.atlas.OutsideTheMap")
CHECKS = (ROOT / "config/hypercharge-checks.tsv").read_text().splitlines()[1:]


def test_it_is_what_its_configuration_asks_for():
    record = atlas.load().record
    plan = load_plan(yaml.safe_load((ROOT / "config/atlas.yaml").read_text(encoding="utf-8")))
    held = json.loads(record.attrs["patches"])
    assert len(held) == len(plan.measurements)
    assert {AtlasRun.taken_from(each): each["own_seed"] for each in held} == {
        m.run: m.run.own_seed for m in plan.measurements
    }
    assert len(record.attrs["commit"]) == 40
    assert (*atlas.load().x_range, record.attrs["y_max"], record.attrs["floor"]) == pytest.approx(
        (0.015, 0.4, 2, -30)
    )
    assert atlas.load().z_max == 0.4


def test_the_standard_model_has_the_published_temperatures():
    """arXiv:1404.3565 has T_c = 159(1), T* = 131.7(2.3) and Γ/T⁴ = 8.0(1.3)·10⁻⁷ above T_c."""
    rate = simcore.rate_of("standard_model")
    assert abs(rate.T_c - 159) < 2 * np.hypot(1, rate.T_c_err)
    assert abs(rate.T_star - 131.7) < 2 * np.hypot(2.3, rate.T_star_err)
    assert abs(rate.log_rate_T4(168) - np.log(8e-7)) < 2.5 * np.hypot(1.3 / 8, rate.log_error(168))


def test_a_heavy_doublet_leaves_the_rate_of_pure_su2():
    """That is 8.9(2), by `make overdamped`."""
    value, error = atlas.log_kappa_prime(0.1, 2)
    assert abs(value - np.log(8.9)) < 2 * np.hypot(error, 0.03) < 0.3


def test_the_condensate_is_that_of_other_lattices():
    """At x = 0.25 and y = −1, lines in a through β = 9, 12 and 18 give 2.46(1) and 2.43(1)."""
    value, error = atlas.condensate(0.25, -1, z=0)
    assert abs(value - 2.446) < 2.5 * np.hypot(error, 0.014) < 0.06


def test_hypercharge_adds_the_condensate_that_an_independent_implementation_finds():
    """At z = 0.31 it found 0.033(3) on a lattice of β = 8, and 0.040(3) on one of β = 16."""
    without, with_z = atlas.condensate(0.29, -0.9, z=[0, 0.31]).value
    assert with_z - without == pytest.approx(0.042, abs=0.008)


def test_no_answer_near_the_bound_or_above_warns_of_the_atlas():
    assert not atlas.load().doubts and atlas.load().least_rated_x <= 0.026 + 1e-9


@pytest.mark.parametrize("z", [0, 0.25, 0.4])
def test_the_rate_falls_and_the_condensate_grows_as_y_falls(z):
    for x in np.geomspace(0.025, 0.4, 12):
        y = atlas.load().along("y_c", x, z) - x * np.linspace(0, 0.4, 30) ** 2
        assert (np.diff(atlas.log_kappa_prime(x, y, z=z).value) < 0).all()
        assert (np.diff(atlas.condensate(x, y, z=z).value) > 0).all()


@pytest.mark.parametrize("z", [0, 0.25, 0.4])
def test_a_crossover_has_no_step(z):
    for x in (0.155, 0.2, 0.3, 0.4):
        y = atlas.load().along("y_c", x, z) + np.array([-1e-6, 1e-6])
        assert np.ptp(atlas.log_kappa_prime(x, y, z=z).value) < 0.15


def test_the_manuals_example(capsys):
    exec(*blocks("atlas.md", "python"), names := {})
    assert names["value"][0] < -5 < 1 < names["value"][1]


@cache
def refit():
    (measured := AtlasData()).add(atlas.load().record)
    return Fit(measured)


def on_a_lattice(N, beta, x, y, z):
    """What the fit expects of ln κ′ there, and its error."""
    fit, lattice = refit(), {"a": np.array([4 / beta]), "L": np.array([4 * N / beta])}
    x, lattice["z"] = np.array([x]), np.array([z])
    above = y - fit.y_c(Points.of(x, **lattice))
    lattice |= {"t": coordinate(x, above, above <= 0), "broken": above <= 0}
    points = Points.of(x, w=fit.w(Points.of(x, **lattice)), **lattice)
    return fit.log_kappa_prime(points).item(), fit.rate.covariance(points).item() ** 0.5


@pytest.mark.slow
def test_its_own_measurements_give_it_again():
    for x, y in ((0.03, 0.01), (0.07, 0.2), (0.29, -0.8)):
        continuum, _ = on_a_lattice(1e12, 1e9, x, y, 0.327)
        assert continuum == pytest.approx(atlas.log_kappa_prime(x, y).value, abs=0.06)


@pytest.mark.slow
def test_fresh_runs_agree_with_it(tmp_path):
    """A point of each phase, and one just below a first-order transition."""
    project = Project(tmp_path)
    project.defaults, project.seed = "{z: 0.33}", 2
    project.write(*(row for row in CHECKS if row.split()[0] in ("name", "z1", "z3", "z6")))
    project.run()
    rows = project.summary()
    assert len(rows) == 3
    for row in rows.values():
        N, beta, x, y = (float(row[name]) for name in ("N", "beta", "x", "y"))
        measured, error = float(row["log_kappa_prime"]), float(row["log_kappa_prime_err"])
        expected, doubt = on_a_lattice(N, beta, x, y, 0.33)
        assert abs(measured - expected) < 3 * np.hypot(error, doubt)
        continuum = atlas.log_kappa_prime(x, y, z=0.33)
        artefact = expected - continuum.value
        assert abs(measured - continuum.value) < 3 * np.hypot(error, continuum.error) + abs(
            artefact
        )


def odd_table(rng):
    """Few rows or many, over any range, with couplings or v that wander in and out of the map."""
    rows = rng.choice([2, 3, 5, 30])
    T = np.sort(rng.uniform(50, 200) * (1 + rng.choice([1e-4, 0.05, 3]) * rng.random(rows)))
    steps = rng.normal(rng.choice([0, 1]), 1, (2, rows)).cumsum(axis=1) / rows
    x = np.exp(rng.uniform(-4.4, -0.8) + rng.choice([0, 0.5]) * steps[0])
    y = rng.choice([0.01, 0.3, 5]) * (steps[1] - rng.choice(steps[1])) + 0.0008 / x
    if rng.random() < 0.3:
        return {"T": T, "v": T * np.sqrt(np.maximum(-y, 0)) * rng.choice([1, 5])}
    return {"T": T, "g3sq_over_T": 0.39 + 0 * T, "x": x, "y": y}


@pytest.mark.filterwarnings("error")
def test_any_theory_gets_numbers_with_errors_or_a_cause():
    rng, answered = np.random.default_rng(1), 0
    for _ in range(1000):
        table = odd_table(rng)
        T_n = rng.choice([None, None, table["T"][0], rng.uniform(*table["T"][[0, -1]])])
        try:
            rate = simcore.rate_of(table, T_n)
        except InputError:
            continue
        answered += 1
        causes = [each for each in rate.warnings.split("; ") if "table has no" not in each]
        assert causes or np.isfinite(rate.T_star)
        assert causes or np.isnan(rate.T_n) or np.isfinite(rate.survival)
        for name in ("T_star", "T_c", "T_n", "T_reheat", "log_washout", "survival"):
            assert np.isfinite(getattr(rate, name)) == (getattr(rate, f"{name}_err") >= 0), name
        assert np.isfinite(rate.table[["log_rate_T4", "log_rate_T4_err"]]).all(axis=None)
    assert answered > 400
