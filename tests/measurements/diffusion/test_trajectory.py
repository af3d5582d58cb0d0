import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import simcore
from simcore.dynamics.integrator import integrate
from simcore.errors import InputError, SimulationError
from simcore.lattice import target
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.ensemble.chain import Chain
from simcore.observables.charge import charge
from simcore.point.ensemble import Ensemble
from tests import oracle
from tests.support import HIGGS, PURE, assert_same, on_lattice


def test_Q_is_the_integral_of_the_charge():
    state = oracle.random_state(4)
    evolution = Evolution(t_run=1, dt=0.1, sample_interval=0.2, integrator="leapfrog")
    run = simcore.evolve(on_lattice(state), HIGGS, evolution)
    q = [oracle.charge(oracle.leapfrog(state, *HIGGS.potential, 0.1, n)) for n in range(0, 11, 2)]
    assert run["Q"].sel(t=1).item() == pytest.approx(np.trapezoid(q, dx=0.2), abs=1e-13)
    assert run["energy_drift"] == pytest.approx(abs(run["energy"][-1] / run["energy"][0] - 1))
    assert run["t"].attrs["units"] == "a"


@pytest.mark.parametrize("higgs", [True, False])
@pytest.mark.parametrize(
    ("integrator", "steps"), [("omelyan4", 1), ("omelyan4", 2), ("omelyan2", 1), ("leapfrog", 1)]
)
@pytest.mark.parametrize(("N", "has_parity"), [(4, True), (6, False)])
def test_sampling_within_merged_kicks_agrees_with_whole_steps(
    N, has_parity, higgs, integrator, steps
):
    """Past a monitor, where the kicks are parted, and against the separate clover kernel."""
    state, model, dt = oracle.random_state(N, higgs), HIGGS if higgs else PURE, 0.02
    sampled, plain = on_lattice(state), on_lattice(state)
    assert sampled.lattice.has_parity == has_parity
    run = simcore.evolve(sampled, model, Evolution(52 * steps * dt, dt, integrator, steps * dt))
    q = [charge(plain)]
    for _ in range(52):
        integrate(plain, model, dt, steps, integrator)
        q.append(charge(plain))
    np.testing.assert_allclose(run["Q"][1:], cumulative_trapezoid(q, dx=steps * dt), atol=1e-12)
    assert_same(sampled.arrays(), plain.arrays(), 1e-12)


def prefetch(monkeypatch, streams):
    """With or without prefetching, and with threads on lattices that are small enough to test."""
    monkeypatch.setattr("simcore.lattice.geometry.CACHED_BYTES", 0 if streams else 1e9)
    monkeypatch.setattr("simcore.lattice.geometry.SMALLEST_THREADED_N", 16)


@pytest.mark.parametrize("thermaliser", ["langevin", "heat_bath"])
def test_threads_and_prefetching_change_no_bit(thermaliser, monkeypatch):
    ensemble = Ensemble(32, 8, 0.26, thermaliser=thermaliser, t_therm=2, t_gap=2)
    runs = []
    for threads, streams in ((1, False), (2, False), (1, True), (2, True), (3, True)):
        prefetch(monkeypatch, streams)
        fields = simcore.thermalise(ensemble, threads=threads)
        assert fields.lattice.threads == threads
        runs.append(
            simcore.evolve(
                fields, ensemble.model, Evolution(2, 0.5, "omelyan4", 0.5, topology=threads == 3)
            )
        )
    for run in runs[1:]:
        for name in runs[0].data_vars:
            np.testing.assert_array_equal(run[name], runs[0][name])


def test_threads_and_prefetching_change_no_bit_of_the_topology(monkeypatch):
    ensemble = Ensemble(16, 8, 0.26, t_therm=4, t_gap=2)
    runs = []
    for threads, streams in ((1, False), (1, True), (2, True)):
        prefetch(monkeypatch, streams)
        fields = simcore.thermalise(ensemble, threads=threads)
        assert (fields.lattice.threads, fields.lattice.streams) == (threads, streams)
        runs.append(simcore.evolve(fields, ensemble.model, Evolution(8, topology=True)))
    assert runs[0]["N_CS"].std() > 0
    assert all(run.equals(runs[0]) for run in runs[1:])


def test_streams_depend_on_seed_point_and_chain_alone():
    def links(chain=0, **changes):
        settings = {"N": 4, "beta": 8, "v2": 0.28, "t_therm": 4, "t_gap": 2, **changes}
        return simcore.thermalise(Ensemble(**settings), chain).U.get()

    np.testing.assert_array_equal(links(), links(beta=8.0))
    for other in (links(chain=2), links(seed=2), links(beta=8.000001)):
        assert np.abs(other - links()).max() > 0.1


def test_each_update_has_the_stream_of_its_number():
    chain = Chain(Ensemble(4, 8))
    for number in (2, 1, 2):
        assert chain._rewound(number).random(5).tolist() == chain.stream(number).random(5).tolist()
    assert not set(chain.stream(1).random(100)) & set(chain.stream(2).random(100))


def test_records_name_what_made_them():
    chain = Chain(Ensemble(4, 8))
    run = simcore.evolve(chain.fields, PURE, Evolution(1))
    assert chain.record().attrs["generator"].startswith("Philox4x32-10")
    for attrs, what in ((chain.record().attrs, "chain"), (run.attrs, "trajectory")):
        assert attrs[f"{what}_cpu"] == target.cpu()[0]
        assert attrs[f"{what}_lanes"] == chain.fields.lattice.lanes


def test_an_unstable_step_is_refused_and_a_divergence_named():
    state = oracle.random_state(4)
    with pytest.raises(InputError, match=r"dt = 0\.6 is unstable"):
        simcore.evolve(on_lattice(state), HIGGS, Evolution(dt=0.6, integrator="leapfrog"))
    with pytest.raises(SimulationError, match=r"dt = 0\.5 is too large"):
        simcore.evolve(on_lattice({**state, "phi": 10 * state["phi"]}), HIGGS, Evolution(dt=0.5))
