import numpy as np
import pytest

from simcore.dynamics.sphaleron import plant_sphaleron
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.measurements.barrier.settings import Rung
from simcore.measurements.barrier.top_chains import TopChain
from simcore.observables.cooling import Cooler
from simcore.observables.height import (
    DECAYED_ENERGY_TIMES_N,
    MOST_REVERSAL,
    USUAL_REST,
    Height,
    energy_slice,
)
from simcore.observables.topology import CooledPath
from simcore.observables.vacuum import Descent
from simcore.point.continuum import Continuum
from tests import oracle
from tests.support import on_lattice


@pytest.mark.parametrize("N", [8, 12])
def test_a_sphaleron_stands_half_way_in_any_gauge(N):
    fields = Fields(Lattice(N))
    assert Height(fields.U, 1.5)() == 0
    plant_sphaleron(fields, N / 3)
    state = fields.arrays()
    nudge = oracle.random_state(N, size=0.02)["U"]
    state["U"] = oracle.mul(nudge, state["U"])
    versions = state, oracle.gauge_transformed(state), oracle.mirrored(state)
    n, moved, mirrored = (Height(on_lattice(each, "float32").U, 1.5)() for each in versions)
    assert abs(n) == pytest.approx(0.5, abs=0.06)
    assert moved == pytest.approx(n, abs=1e-3)
    assert abs(mirrored) == pytest.approx(abs(n), abs=0.02)
    density = energy_slice(fields.U, 1.5)
    assert density[N // 2, N // 2] == density.max() > 5 * density[0, 0]


def test_the_cheap_height_is_the_calibrated_one():
    x = 2 * np.pi * np.arange(12) / 12
    A = np.zeros((12, 12, 12, 3, 3))
    A[..., 1, 0], A[..., 2, 0] = 0.1 * np.cos(x)[:, None, None], 0.1 * np.sin(x)[:, None, None]
    U = on_lattice({"U": oracle.exp(A), "E": 0 * A}, "float32").U
    calibrated = CooledPath(U, 1.5).above_vacuum()
    assert abs(calibrated) > 0.05
    assert Height(U, 1.5)() == pytest.approx(calibrated, rel=0.2)


def on_the_top(rung, updates):
    """The links after each move of a chain on the top, whether it is accepted or not."""
    chain, rng = TopChain(rung, 0), np.random.default_rng(0)
    chain.plant()
    chain.tuning["stride"] = 8
    for _ in range(updates):
        chain.update(rng)
        chain.save()
        chain.sweeper.stir(rng)
        chain.sweeper.move((0.0, 1))
        yield chain.height
        chain.restore()


def test_an_early_answer_is_on_the_right_side_of_the_top():
    rung = Rung(12, "overdamped", role="top", **vars(Continuum(6.75, 0.3, -0.6).model))
    full, early, precise = np.abs(
        [(height(), height(0.35, False), height(0.35)) for height in on_the_top(rung, 300)]
    ).T
    assert 0.2 < np.mean(full > 0.35) < 0.8
    assert np.mean(early != full) > 0.3
    np.testing.assert_array_equal(early > 0.35, full > 0.35)
    np.testing.assert_array_equal(precise[full > 0.35], full[full > 0.35])
    # Near a vacuum the sign of n, along which the rest is guessed, may be the wrong one.
    widest = (USUAL_REST + MOST_REVERSAL) * DECAYED_ENERGY_TIMES_N
    assert np.all(np.abs(early - full) <= np.where(full > 0.1, 0.06, widest))


@pytest.mark.parametrize(("beta", "y"), [(9, 0.0), (6, -0.8)], ids=["smooth", "rough"])
def test_rolling_down_finds_the_n_that_the_flow_does(beta, y):
    rung = Rung(12, "overdamped", role="top", **vars(Continuum(beta, 0.3, y).model))
    descent, pairs = Descent(Cooler(Lattice(6))), []
    for height in on_the_top(rung, 300):
        height.blocker.run()
        height.cool.run()
        descent.links.set(height.links.get())
        pairs.append((abs(height()), abs(descent.run())))
    rolled, flowed = np.array(pairs).T
    differences = (rolled - flowed)[np.abs(flowed - 0.35) < 0.05]
    assert differences.size > 20
    assert abs(differences.mean()) < 0.015 and differences.std() < 0.012


def test_blocking_a_large_lattice_again_leaves_n_as_it_is(monkeypatch):
    """Both ways go on to the vacuum, since where each would stop moves n by 0.01 too."""
    monkeypatch.setattr("simcore.observables.height.VACUUM_ENERGY_TIMES_N", 0.05)
    rung, differences = Rung(32, role="top", beta=13, v2=0.26273), []
    for height in on_the_top(rung, 12):
        n, coarser, height.legs.coarser = height(), height.legs.coarser, None
        differences.append(abs(n - height()))
        height.legs.coarser = coarser
    assert 0 < max(differences) < 0.01
