"""The Python interface checks what the table checks, and takes NumPy's types."""

import numpy as np
import pytest
import xarray as xr

import simcore
from simcore import Ensemble, Evolution, Model, Window
from simcore.errors import InputError

TINY = {"N": 4, "beta": 6, "t_therm": 4, "t_gap": 2}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Evolution(topology="false"), "topology is 'false'; it must be True or False"),
        (lambda: Evolution(integrator="euler"), "integrator is 'euler'"),
        (lambda: Evolution(sample_interval=0.8), "sample_interval"),
        (lambda: Evolution(t_run=None), "t_run is None; it must be a number"),
        (lambda: Ensemble(8, "6"), "beta is '6'; it must be a number"),
        (lambda: Ensemble(8.5, 6), "N is 8.5; it must be a whole number"),
        (lambda: Ensemble(True, 6), "N is True"),
        (lambda: Ensemble(3, 6), "N is 3; it must be at least 4"),
        (lambda: Ensemble(8, np.array([6, 7])), "it must be a number"),
        (lambda: Ensemble(8, 6, seed=-1), "seed is -1"),
        (lambda: Ensemble(8, 6, seed=10**400), "it must be a finite number"),
        (lambda: Ensemble(8, 6, precision=np.float16), "precision"),
        (lambda: Model("6"), "beta is '6'"),
        (lambda: Window(fit_max=np.nan), "fit_max is nan"),
        (lambda: simcore.thermalise(Ensemble(**TINY), chain=-1), "chain is -1"),
        (lambda: simcore.thermalise(Ensemble(**TINY), threads="2"), "threads is '2'"),
        (lambda: simcore.thermalise(TINY), "it must be a simcore.Ensemble"),
        (lambda: simcore.measure(N=4, beta=6, v2=0.3, t_rn=100), "did you mean 't_run'"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_numpy_values_give_the_same_run_and_it_can_be_saved(tmp_path):
    ensemble = Ensemble(np.int32(4), np.float32(6), precision=np.float64, t_therm=4, t_gap=2)
    assert ensemble.identity == Ensemble(**TINY, precision=np.dtype("f8")).identity
    assert ensemble == Ensemble(**TINY, precision="float64")
    fields = simcore.thermalise(ensemble, np.int64(1))
    run = simcore.evolve(fields, Model(np.float32(6)), Evolution(np.array(8), topology=np.True_))
    run.to_netcdf(tmp_path / "run.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "run.nc"), run)
    assert run["t"].units == "a"
