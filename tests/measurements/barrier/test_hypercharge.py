"""With the U(1) field: against an independent implementation, and one method against another."""

import numpy as np
import pytest

import simcore
from simcore.base.statistics.blocks import Chains
from simcore.base.statistics.resampling import Estimate, pull
from simcore.config.load import load_plan
from simcore.measurements.atlas.data import AtlasData
from simcore.measurements.atlas.hypercharge import Crossing, mean_of
from simcore.measurements.atlas.settings import AtlasRun
from simcore.measurements.atlas.stages import COLLECTED
from simcore.measurements.barrier import chains, shots
from simcore.measurements.barrier.settings import ChainId, Ladder
from simcore.point.continuum import Continuum
from simcore.tasks.local import complete
from simcore.tasks.store import Store


def run(role, N, theory, count):
    rung = Ladder(N, "overdamped").rung(role, theory.model)
    return [chains.run_chain(ChainId(rung, chain)) for chain in range(count)]


def condensate(N, beta, x, y, z, count=4):
    found = AtlasData()
    found.add_chains(beta, run("free", N, Continuum(beta, x, y, z=z), count))
    return Estimate(found.sites[0].condensate, found.sites[0].condensate_err)


def report(*values):
    print(*(f"{v.value:.4f} ± {v.error:.4f}" if isinstance(v, Estimate) else v for v in values))


@pytest.mark.parametrize(
    ("N", "beta", "x", "y", "expected"),
    [
        (10, 5, 0.07, -0.035, (1.033, 0.002)),
        (16, 8, 0.29, -0.9, (1.929, 0.002)),
        pytest.param(28, 16, 0.29, -0.9, (1.941, 0.002), marks=pytest.mark.slow),
        pytest.param(16, 8, 0.07, -0.035, (1.069, 0.004), marks=pytest.mark.slow),
        pytest.param(24, 12, 0.07, -0.035, (1.091, 0.005), marks=pytest.mark.slow),
        pytest.param(16, 8, 0.036, -0.02, (2.812, 0.014), marks=pytest.mark.slow),
    ],
)
def test_the_condensate_is_that_of_an_independent_implementation(N, beta, x, y, expected):
    report(found := condensate(N, beta, x, y, z=0.31, count=8 if N < 16 else 4), expected)
    assert abs(pull(found, Estimate(*expected))) < 3 and found.error < 0.01 * found.value


def test_a_run_along_z_gives_two_rates_at_nearly_one_condensate(tmp_path):
    entry = {"method": "hypercharge", "z": 0.4, "N": 8, "beta": 5, "x": [0.29], "v": [1.2]}
    (asked,) = load_plan({"atlas": {"patches": [entry | {"target_error": 1}]}}).measurements
    complete(asked, store := Store(tmp_path))
    found = store.read(asked, COLLECTED)
    assert found["point_z"].tolist() == [0, 0.4] and found["rate_run"].tolist() == [0, 0]
    assert found["point_condensate"] == pytest.approx(1.2**2 / 2, rel=0.15)
    assert abs(np.diff(found["rate_value"])) < 2  # each term of the action changes by 5 or more


@pytest.mark.slow
def test_y_c_and_the_jump_are_those_of_an_independent_implementation():
    row = simcore.measure(N=20, beta=8, x=0.03, z=0.31, method="transition")
    for name, expected in (("y_c", (0.0362, 0.0006)), ("condensate_jump", (1.87, 0.04))):
        report(found := Estimate(row[name], row[f"{name}_err"]), expected)
        assert abs(pull(found, Estimate(*expected))) < 3 and found.error < 2 * expected[1]


@pytest.mark.slow
def test_what_hypercharge_adds_to_a_large_condensate_has_a_continuum_limit():
    """A wrong counterterm would grow as β, by 0.25 for each 1% at the finest of these lattices."""
    betas, shifts = np.array([6, 8, 12, 16]), []
    for beta in betas.tolist():
        without, with_z = (condensate(2 * beta, beta, 0.036, -0.02, z, 6) for z in (0, 0.31))
        shifts.append(Estimate(with_z.value - without.value, np.hypot(with_z.error, without.error)))
        report(beta, without, with_z, shifts[-1])
    values, errors = np.transpose(shifts)
    line, covariance = np.polyfit(1 / betas**2, values, 1, w=1 / errors, cov="unscaled")
    chi2 = np.sum(((np.polyval(line, 1 / betas**2) - values) / errors) ** 2)
    report("limit", Estimate(line[1], covariance[1, 1] ** 0.5), "chi2", chi2)
    assert chi2 < 11.8 and covariance[1, 1] ** 0.5 < 0.05 * line[1]  # 3σ for two degrees of freedom


@pytest.mark.slow
def test_a_ladder_meets_counted_windings():
    """The U(1) links stand still in the ladder's shots, and move in the counted chains."""
    point, rates = {"N": 10, "beta": 6, "x": 0.3, "y": -0.13, "z": 0.33}, []
    for own in ({"method": "barrier", "target_error": 0.15}, {"configs": 48, "t_run": 1000}):
        row = simcore.measure(**point, **own)
        rates.append(Estimate(row["log_kappa_prime"], row["log_kappa_prime_err"]))
        report(rates[-1], row["warnings"])
    assert abs(pull(*rates)) < 3 and max(rate.error for rate in rates) < 0.2


@pytest.mark.slow
def test_the_derivative_along_z_gives_the_difference_of_two_ladders():
    crossing = Crossing(AtlasRun("hypercharge", 10, 6, "[0.29]", z=0.4), y_without=-0.3, y=-0.24)
    slopes, ends = [], []
    for rung in crossing.rungs[2:4]:
        middle = Chains([chains.run_chain(ChainId(rung, chain)) for chain in range(7)])
        slopes.append(mean_of(middle, crossing.action_slope(middle)))
    for theory in map(crossing.theory, (0, 1)):
        row = simcore.measure(N=10, **vars(theory), method="barrier", target_error=0.25)
        ends.append(Estimate(row["log_top"], row["log_top_err"]))
    integrated, direct = (
        Estimate(first.value - second.value, np.hypot(first.error, second.error))
        for first, second in (slopes, ends[::-1])
    )
    report(integrated, direct)
    assert abs(pull(integrated, direct)) < 3 and direct.error < 0.35 and integrated.value > 1


@pytest.mark.slow
def test_the_flux_does_not_depend_on_the_mobility_of_the_u1_links(monkeypatch):
    fluxes = []
    for mobility in (0.0, 1.0):
        monkeypatch.setattr(shots, "ETA_Y", mobility)
        shooting = Chains(run("shots", 12, Continuum(6, 0.2, -0.3, z=0.33), 24))
        fluxes.append(mean_of(shooting, shooting["flux"]))
    report(*fluxes)
    assert abs(pull(*fluxes)) < 3 and all(flux.error < 0.1 * flux.value for flux in fluxes)
