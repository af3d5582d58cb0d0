import numpy as np
import pytest
from simcore.analysis.lyapunov import exponent
from simcore.simulation.twins import twin_distances

import simcore
from simcore.errors import InputError, SimulationError
from simcore.settings import Ensemble, Evolution, Twins
from tests import oracle
from tests.support import HIGGS, on_lattice


def test_Q_is_the_integral_of_the_charge():
    state = oracle.random_state(4)
    evolution = Evolution(t_run=1, dt=0.1, sample_interval=0.2, integrator="leapfrog")
    run = simcore.evolve(on_lattice(state), HIGGS, evolution)
    q = [oracle.charge(oracle.leapfrog(state, *HIGGS.potential, 0.1, n)) for n in range(0, 11, 2)]
    assert run["Q"].sel(t=1).item() == pytest.approx(np.trapezoid(q, dx=0.2), abs=1e-13)
    assert run["energy_drift"] == pytest.approx(abs(run["energy"][-1] / run["energy"][0] - 1))
    assert run["t"].attrs["units"] == "a"


@pytest.mark.parametrize("thermaliser", ["langevin", "heat_bath"])
def test_threads_and_cache_blocking_change_no_bit(thermaliser, monkeypatch):
    ensemble = Ensemble(32, 8, 0.26, thermaliser=thermaliser, t_therm=2, t_gap=2)
    runs = []
    for threads, cached in ((1, 1e9), (2, 1e9), (1, 0), (2, 0), (3, 0)):
        monkeypatch.setattr("simcore.lattice.geometry.CACHED_BYTES", cached)
        fields = simcore.thermalise(ensemble, threads=threads)
        assert fields.lattice.threads == threads
        runs.append(simcore.evolve(fields, ensemble.model, Evolution(1.6, topology=threads == 3)))
    for run in runs[1:]:
        for name in runs[0].data_vars:
            np.testing.assert_array_equal(run[name], runs[0][name])


def test_threads_and_cache_blocking_change_no_bit_of_the_topology(monkeypatch):
    ensemble = Ensemble(16, 8, 0.26, t_therm=4, t_gap=2)
    runs = []
    for threads, cached in ((1, 1e9), (1, 0), (2, 0)):
        monkeypatch.setattr("simcore.lattice.geometry.CACHED_BYTES", cached)
        fields = simcore.thermalise(ensemble, threads=threads)
        assert (fields.lattice.threads, fields.lattice.depth > 1) == (threads, cached == 0)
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


def test_an_unstable_step_is_refused_and_a_divergence_named():
    state = oracle.random_state(4)
    with pytest.raises(InputError, match=r"dt = 0\.7 is unstable"):
        simcore.evolve(on_lattice(state), HIGGS, Evolution(dt=0.7))
    with pytest.raises(SimulationError, match=r"dt = 0\.5 is too large"):
        simcore.evolve(on_lattice({**state, "phi": 10 * state["phi"]}), HIGGS, Evolution(dt=0.5))


def test_the_lyapunov_exponent_is_about_one_over_beta():
    distances = twin_distances(Twins(N=8, beta=8, pairs=4))
    electric, magnetic = (exponent(distances.to_xarray()[name]).value for name in ("D_E", "D_M"))
    assert 8 * electric == pytest.approx(1.2, abs=0.15)
    assert magnetic == pytest.approx(electric, rel=0.03)
