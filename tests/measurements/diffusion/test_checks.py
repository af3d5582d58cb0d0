import numpy as np
import pytest
import xarray as xr

from simcore.measurements.diffusion.checks import warnings
from simcore.measurements.diffusion.settings import Window


@pytest.fixture
def healthy():
    rng, t = np.random.default_rng(0), np.arange(200.0)

    def near(value, spread=1e-3):
        return "chain", rng.normal(value, spread, 16)

    data = {f"{n}{s}": near(0.3) for n in ("plaquette", "phi2", "link") for s in ("", "_early")}
    data |= {"link_spread": near(0.01), "kinetic": near(0.5, 1e-4), "accepted": near(0.9)}
    data |= {"energy_drift": near(1e-5, 0), "gauss_violation": near(1e-5, 0)}
    data["Q2"] = ("chain", "lag"), 0.05 + rng.normal(0.01, 0.01, (16, 200)).cumsum(-1)
    return xr.Dataset(data, {"lag": t, "chain": np.arange(16)}, {"N": 24, "beta": 10})


def test_a_healthy_point_has_no_warning(healthy):
    assert warnings(healthy, Window()) == []


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda d: d.isel(chain=slice(4)), "few_chains"),
        (lambda d: d.assign(Q2=d.Q2 + 2 * (1 - np.exp(-d.lag / 40))), "unstable_window"),
        (lambda d: d.assign(gauss_violation=d.gauss_violation + 0.01), "gauss_violation"),
        (lambda d: d.assign(link=d.link + 0.13 * (d.chain < 2)), "mixed_phases"),
        (lambda d: d.assign(link=d.link + 0.01 * (d.chain % 2)), "mixed_phases"),
        (lambda d: d.assign(accepted=d.accepted / 9), "low_acceptance"),
        (lambda d: d.assign(energy_drift=d.energy_drift + 0.01), "energy_drift"),
        (lambda d: d.assign(large_residues=d.link / 10, residue_largest=d.link), "large_residues"),
    ],
)
def test_each_fault_is_named(healthy, spoil, expected):
    assert expected in [warning.code for warning in warnings(spoil(healthy), Window())]


def test_a_sentence_names_what_was_found(healthy):
    assert "too few chains (4)" in warnings(healthy.isel(chain=slice(4)), Window())[0]
    drifting = healthy.assign(phi2_early=healthy.phi2_early + 0.01)
    (told,) = warnings(drifting, Window())
    assert "(phi2) had not settled" in told and told.endswith("raise t_therm")
    cold = healthy.assign(kinetic=healthy.kinetic * 0.97)
    (told,) = warnings(cold, Window())
    assert "(temperature) had not settled" in told
