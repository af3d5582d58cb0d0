import numpy as np
import pandas as pd
import pytest

from simcore.base.statistics.resampling import jackknife
from simcore.errors import SimulationError
from simcore.measurements.ensemble.chain import Chain
from simcore.point.ensemble import Ensemble
from tests import oracle
from tests.support import DATA

THERMALISERS = pytest.mark.parametrize("thermaliser", ["langevin", "heat_bath"])
REFERENCE = pd.read_csv(DATA / "equilibrium.tsv", sep="\t", comment="#")


def finished(ensemble, index=0):
    chain = Chain(ensemble, index)
    while chain.done < ensemble.updates:
        chain.update()
    return chain


def chain_means(ensemble, chains=32):
    records = [finished(ensemble, index).record() for index in range(chains)]
    return {n: [r[n][ensemble.burn_in :].mean() for r in records] for n in records[0].variables}


@pytest.mark.parametrize(
    ("thermaliser", "row"),
    [
        *(("langevin", row) for row in range(len(REFERENCE))),
        pytest.param("heat_bath", 0, marks=pytest.mark.slow),
        *(("heat_bath", row) for row in range(1, len(REFERENCE))),
    ],
)
def test_equilibrium_agrees_with_an_independent_implementation(thermaliser, row):
    """At N = 4, a conserved custodial charge would lower ⟨|φ|²⟩ by 4%, or eight errors.

    Each CPU draws its own sample. With limits of three errors, one CPU in eight would fail one of
    the 24 comparisons by chance.
    """
    known = REFERENCE.iloc[row]
    N, times = int(known["N"]), {"t_therm": 300, "t_gap": 2400 if known["N"] == 4 else 300}
    ensemble = Ensemble(
        N, known["beta"], known["v2"], thermaliser=thermaliser, chain_length=1, **times
    )
    means = chain_means(ensemble)
    for name in ("plaquette", "phi2", "link", "energy"):
        value, error = jackknife(means[name])
        assert abs(value - known[name]) < 4 * np.hypot(error, known[f"{name}_err"]), name
    assert jackknife(means["phi2"]).error < 0.005 * known["phi2"]
    kinetic = np.add(means["electric"], means["scalar_kinetic"]).mean()
    assert known["beta"] * kinetic == pytest.approx(5, rel=0.005)


@THERMALISERS
def test_pure_gauge_has_six_thermal_momenta_per_site(thermaliser):
    means = chain_means(Ensemble(6, 8, thermaliser=thermaliser, t_therm=100, t_gap=300), chains=4)
    assert 8 * np.mean(means["electric"]) == pytest.approx(3, rel=0.015)


@THERMALISERS
@pytest.mark.parametrize("v2", [0.28, None])
def test_the_gauss_law_holds_to_rounding(thermaliser, v2):
    ensemble = Ensemble(4, 6, v2, precision="float64", thermaliser=thermaliser, t_therm=100)
    state = finished(ensemble).fields.arrays()
    assert np.abs(state["E"]).max() > 0.5
    assert np.abs(oracle.gauss(state)).max() < 1e-12


def test_a_rejected_update_restores_the_links():
    ensemble = Ensemble(4, 6, thermaliser="heat_bath", t_therm=60, t_gap=1500, therm_dt=0.8)
    chain = finished(ensemble)
    rejected = np.flatnonzero(chain.record()["accepted"] == 0)
    assert 0 < rejected.size < chain.done / 2
    plaquette = chain.record()["plaquette"]
    np.testing.assert_allclose(plaquette[rejected], plaquette[rejected - 1], rtol=1e-5)


def test_an_exact_vacuum_gives_no_nan():
    chain = Chain(Ensemble(4, 8, 0.28))
    chain.fields.U.set(np.broadcast_to([1, 0, 0, 0], (4, 4, 4, 3, 4)))
    chain.fields.phi.packed[...] = 0
    chain.update()
    assert all(np.isfinite(values).all() for values in chain.fields.arrays().values())


def test_divergence_names_the_step():
    with pytest.raises(SimulationError, match=r"therm_dt = 0\.5"):
        chain = Chain(Ensemble(4, 8, 0.28))
        chain.fields.phi.packed *= 100
        chain.update()
