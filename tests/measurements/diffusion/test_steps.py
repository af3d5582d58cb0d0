"""The automatic step, and what a row that names its own keeps."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import simcore
from simcore.measurements.diffusion.settings import Evolution
from simcore.point.ensemble import check_step
from simcore.theory.model import Model

TRANSITION = {"N": 12, "beta": 8, "v2": 0.402}


def step(evolution):
    return evolution.integrator, evolution.dt, evolution.interval


def test_a_named_step_keeps_the_other_defaults_of_release_1():
    stiff = Model(8, 5.0, 2.0)
    assert step(Evolution(dt=0.1).suited_to(stiff)) == ("omelyan2", 0.1, 0.4)
    assert step(Evolution(integrator="leapfrog").suited_to(stiff)) == ("leapfrog", 0.2, 0.4)
    assert Evolution(sample_interval=0.2).suited_to(stiff).in_release_1 == Evolution(
        dt=0.2, sample_interval=0.2
    )


def test_the_automatic_step_divides_a_given_sampling_interval():
    assert step(Evolution().suited_to(Model(12, 0.26))) == ("omelyan4", 0.5, 0.5)
    assert step(Evolution(sample_interval=0.6).suited_to(Model(12))) == ("omelyan4", 0.3, 0.6)


@given(st.floats(0.5, 1000), st.floats(-100, 100), st.floats(0.001, 50), st.floats(100, 1e7))
def test_the_automatic_step_is_valid_at_any_couplings(beta, v2, lam, t_run):
    evolution = Evolution(t_run, topology=True).suited_to(model := Model(beta, v2, lam))
    check_step("dt", 1.5 * evolution.dt, evolution.integrator, model)
    evolution.check_rounded()


def test_the_second_order_step_draws_a_warning_at_the_transition(tmp_path):
    point = {**TRANSITION, "configs": 10, "chain_length": 1, "t_run": 1500}
    old, new = (simcore.measure(tmp_path, **point, **step) for step in ({"dt": 0.2}, {}))
    assert "leave their starting ensemble (phi2 by -" in old["warnings"]
    assert "starting ensemble" not in new["warnings"]


@pytest.mark.slow
def test_the_default_step_leaves_the_transition_where_it_is(tmp_path):
    point = {**TRANSITION, "configs": 48, "chain_length": 4, "t_gap": 150, "t_run": 2000}
    default = simcore.measure(tmp_path, **point)
    fine = simcore.measure(tmp_path, **point, integrator="omelyan4", dt=default["dt"] / 4)
    assert default["phi2_trajectory"] == pytest.approx(fine["phi2_trajectory"], abs=0.002)
