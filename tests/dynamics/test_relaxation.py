"""Over-relaxation and Bödeker's equation sample the weights that they should."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kstest

from simcore.base.statistics.resampling import jackknife
from simcore.dynamics.action import conjugates
from simcore.dynamics.overdamped import Overdamped
from simcore.dynamics.start import initial_fields
from simcore.dynamics.sweeper import Sweeper
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.point.continuum import Continuum
from simcore.theory.model import Model
from simcore.theory.reduction import beta_H_from_v2
from tests import oracle
from tests.support import DATA, assert_same, on_lattice

REFERENCE = pd.read_csv(DATA / "equilibrium.tsv", sep="\t", comment="#")


def means(N, model, updater, updates):
    """Of the plaquette and of |φ|²."""
    rng = np.random.default_rng(N)
    fields = initial_fields(Lattice(N), model, rng, ordered=True)
    update, sums = updater(fields, model, rng), conjugates(fields.U, fields.phi)
    series = np.array([(update(), sums.run())[1] for _ in range(200 + updates)])[200:] / N**3
    blocks = series.reshape(20, -1, 3).mean(axis=1)
    return jackknife(blocks[:, 0] / 3), jackknife(blocks[:, 2])


def sweeping(gauss, stride=9):
    def updater(fields, model, rng):
        sweeper = Sweeper(fields, model, gauss)
        return lambda: (sweeper.stir(rng), sweeper.move(stride, rng.random() < 0.5))

    return updater


def langevin(fields, model, rng):
    motion = Overdamped(fields, model)
    motion.start(rng)
    return lambda: motion.run(rng, 12)


@pytest.mark.parametrize(
    ("row", "stride"), [(0, 9), (1, 4), (1, 9), (1, (-0.25, 3)), (2, (-0.25, 3))]
)
def test_the_adjoint_field_stands_for_the_gauss_law(row, stride):
    known = REFERENCE.iloc[row]
    N, model = int(known["N"]), Model(known["beta"], known["v2"])
    found = means(N, model, sweeping(True, stride), 16000 if N == 4 else 3000)
    for name, (value, error) in zip(("plaquette", "phi2"), found, strict=True):
        assert abs(value - known[name]) < 4 * np.hypot(error, known[f"{name}_err"]), name
        assert error < 0.01 * value


@pytest.mark.parametrize("updater", [sweeping(False), langevin], ids=["sweeps", "langevin"])
def test_the_three_dimensional_condensate_is_the_published_one(updater):
    """⟨R²⟩ = 9.1773(36): see docs/validation.md."""
    model = Continuum(6, 0.11885, -0.23614, improved=False).model
    assert model.v2 == pytest.approx(0.546831, abs=1e-6)
    scale = 2 * model.beta / beta_H_from_v2(model.beta, model.v2, 2 * model.lam)
    assert scale * means(12, model, updater, 3000)[1].value == pytest.approx(9.1773, rel=0.004)


def test_demons_have_the_weight_of_their_energy_and_are_drawn_afresh():
    sweeper, rng = (
        Sweeper(Fields(Lattice(16)), Model(8, 0.3), gauss=False),
        np.random.default_rng(0),
    )
    sweeper.draw(rng)
    first = sweeper.demon.get().ravel().copy()
    sweeper.draw(rng)
    second = sweeper.demon.get().ravel()
    assert kstest(np.append(first, second), "expon").pvalue > 0.001
    assert abs(np.corrcoef(first, second)[0, 1]) < 4 / first.size**0.5


@pytest.mark.parametrize("gauss", [False, True])
def test_a_start_at_the_top_of_a_steep_potential_leaves_no_site_behind(gauss):
    model, rng = Model(5, 0.9, lam=1.3), np.random.default_rng(0)
    fields = initial_fields(Lattice(12), model, rng, ordered=False)
    sweeper = Sweeper(fields, model, gauss)
    for _ in range(80):
        sweeper.stir(rng)
        sweeper.move((-0.25, 3))
    square = (fields.phi.get() ** 2).sum(axis=-1)
    assert square.min() > 0.1 * square.mean()


@pytest.mark.parametrize("more", [0, 1, 3])
def test_stirring_measures_after_each_sweep_of_the_higgs_field(more):
    def sweeper():
        return Sweeper(on_lattice(oracle.random_state(4)), Model(8, 0.3), gauss=False)

    rows = sweeper().stir(np.random.default_rng(0), more)
    assert len(rows) == more + 1
    for sweeps, row in enumerate(rows):
        plain = sweeper()
        plain.stir(np.random.default_rng(0), sweeps)
        np.testing.assert_allclose(row, plain.measure(), rtol=1e-12)
    assert len(set(rows[:, 2])) == more + 1


def test_without_noise_a_sweep_is_its_own_inverse():
    state = oracle.random_state(4)
    fields = on_lattice(state)
    sweeper = Sweeper(fields, Model(8, 0.3), gauss=False)
    sweeper.demon.packed[...] = 1e3
    sweeps = sweeper.scalar_sweeps() + sweeper.link_sweeps()
    for sweep in sweeps:
        sweep.run()
    assert np.abs(fields.U.get() - state["U"]).max() > 0.1
    for sweep in sweeps[::-1]:
        sweep.run()
    assert_same(fields.arrays(), state, 1e-9)


def test_sweeps_do_not_depend_on_the_layout():
    state, moved = oracle.random_state(12), []
    for chequered in (False, True):
        fields = on_lattice(state, vector_bytes=64, chequered=chequered)
        sweeper = Sweeper(fields, Model(8, 0.3), gauss=True)
        sweeper.draw(np.random.default_rng(0))
        sweeper.demon.packed[...] = 1
        sweeper.move_scalars()
        sweeper.move(7)
        moved.append(fields)
    assert moved[0].lattice.split != moved[1].lattice.split
    assert np.abs(moved[0].U.get() - state["U"]).max() > 0.1
    assert_same(*(fields.arrays() for fields in moved), 1e-12)


@pytest.mark.parametrize("eta", [1, 10])
def test_langevin_time_is_that_of_the_gradient_flow(eta):
    """At T ≈ 0 a long wave of the links decays as exp(−k²τ), and one of φ η times as fast."""
    N, model, rng = 32, Model(1e12, 0.0, 1e-9), np.random.default_rng(0)
    wave, k2 = (
        1e-3 * np.cos(2 * np.pi * np.arange(N) / N)[:, None, None],
        4 * np.sin(np.pi / N) ** 2,
    )
    state = Fields(Lattice(N, "float64")).arrays()
    state["U"][..., 1, 1], state["phi"][..., 0] = wave, wave
    motion = Overdamped(fields := on_lattice(state), model, h=0.1, eta=eta)
    motion.start(rng)
    motion.run(rng, 400)
    tau, now = 400 * motion.tau_step, fields.arrays()
    assert -np.log(now["U"][0, :, :, 1, 1].mean() / 1e-3) == pytest.approx(k2 * tau, rel=0.02)
    assert -np.log(now["phi"][0, ..., 0].mean() / 1e-3) == pytest.approx(eta * k2 * tau, rel=0.04)
