"""A chain is stopped if it diverges or fails to cool, and not for starting hot."""

import pytest

from simcore import Ensemble, thermalise
from simcore.errors import SimulationError
from simcore.measurements.ensemble.chain import Chain


@pytest.mark.parametrize(("beta", "v2"), [(900, 0.4), (20, 2.5)])
def test_a_start_on_top_of_the_potential_cools_to_equilibrium(beta, v2):
    chain = Chain(Ensemble(4, beta, v2, chain_length=1), index=1)
    while not chain.configurations:
        chain.update()
    energy = beta * chain.record()["energy"]
    assert energy[0] > 50
    assert energy[-30:].mean() == pytest.approx(10.3, rel=0.25)  # 20 quadratic terms a site


def test_a_chain_that_has_not_cooled_gives_no_configuration():
    with pytest.raises(SimulationError, match=r"far above equilibrium.*raise t_therm"):
        thermalise(Ensemble(4, 1000, 3, t_therm=4, t_gap=2), chain=1)


def test_a_chain_whose_energy_jumps_has_diverged():
    chain = Chain(Ensemble(4, 8, 0.28))
    chain.update()
    chain.fields.phi.packed[...] *= 30
    with pytest.raises(SimulationError, match="diverged"):
        chain.update()
