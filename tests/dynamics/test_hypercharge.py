"""The U(1) links: their action and force against plain NumPy, and one sampler against another."""

import numpy as np
import pytest

from simcore.base.statistics.resampling import jackknife, pull
from simcore.dynamics.hamiltonian import kick, measure
from simcore.dynamics.hypercharge import kick_hypercharge
from simcore.dynamics.integrator import integrate
from simcore.dynamics.overdamped import Overdamped
from simcore.dynamics.start import initial_fields
from simcore.dynamics.sweeper import Sweeper
from simcore.errors import InputError
from simcore.lattice.geometry import Lattice
from simcore.observables.hypercharge import HyperchargeEnergy
from simcore.theory.model import Model
from tests import oracle
from tests.oracle import at, mul
from tests.support import on_lattice

MODEL = Model(6, 0.75, 0.8, z=0.6)


def about_k(angle):
    return oracle.exp(angle[..., None] * [0, 0, 1])


def random_state(N):
    rng = np.random.default_rng(2)
    return oracle.random_state(N) | {"theta": rng.normal(0, 0.5, (N, N, N, 3))}


def lattice_of(state, **options):
    theta = state["theta"]
    others = {name: values for name, values in state.items() if name != "theta"}
    return on_lattice(others | {"w": np.stack([np.cos(theta), np.sin(theta)], -1)}, **options)


def energy(state):
    U, phi, theta = state["U"], state["phi"], np.moveaxis(state["theta"], -1, 0)
    total = oracle.energy(state, *MODEL.potential)
    for m, n in ((0, 1), (1, 2), (2, 0)):
        total += (
            np.sum(1 - np.cos(theta[m] + at(theta[n], m) - at(theta[m], n) - theta[n])) / MODEL.z
        )
        bare = mul(U[..., m, :], at(phi, m))
        total += np.sum((mul(bare, about_k(theta[m])) - phi) ** 2 - (bare - phi) ** 2)
    return total


@pytest.mark.parametrize("N", [4, 5])
def test_the_energy_is_the_plain_sum_and_invariant_under_both_gauge_groups(N):
    state = random_state(N)
    alpha = np.random.default_rng(3).normal(0, 2, (N, N, N))
    moved = oracle.gauge_transformed(state)
    moved |= {name: mul(moved[name], about_k(alpha)) for name in ("phi", "pi")}
    moved["theta"] = state["theta"] + np.stack([alpha - at(alpha, m) for m in range(3)], -1)
    for each in (state, moved):
        assert N**3 * measure(lattice_of(each), MODEL).energy == pytest.approx(energy(state), 1e-12)


def test_every_force_is_the_derivative_of_the_energy():
    state = random_state(4)
    state |= {name: 0 * state[name] for name in ("E", "pi")}
    fields = lattice_of(state)
    kick(*fields.parts, *MODEL.potential, 1.0, fields.w).run()
    kick_hypercharge(fields.U, fields.w, fields.e, fields.phi, MODEL.z, 1.0).run()
    kicked, rng = fields.arrays(), np.random.default_rng(4)
    forces = {"U": kicked["E"], "phi": 2 * kicked["pi"], "theta": kicked["e"][..., 0] / MODEL.z}
    for name, force in forces.items():
        step = rng.normal(0, 1e-5, force.shape)
        ends = [
            mul(oracle.exp(side * step), state["U"]) if name == "U" else state[name] + side * step
            for side in (1, -1)
        ]
        change = (energy(state | {name: ends[0]}) - energy(state | {name: ends[1]})) / 2
        assert -np.sum(force * step) == pytest.approx(change, rel=1e-6)


def samples(start, updates):
    """By update: ⟨|φ|²⟩, and the U(1) field's energy a site, plain and quiet."""
    rng = np.random.default_rng(5)
    fields = initial_fields(Lattice(4, "float64"), MODEL, rng, ordered=True)
    update, hypercharge, found = start(fields, rng), HyperchargeEnergy(fields, MODEL), []
    for _ in range(100 + updates):
        update()
        found.append([measure(fields, MODEL).phi2, *np.divide(hypercharge(), 4**3)])
    return np.array(found[100:])


def mean(values):
    return jackknife(values.reshape(25, -1, *values.shape[1:]).mean(axis=1))


@pytest.fixture(scope="module")
def swept():
    def start(fields, rng):
        sweeper = Sweeper(fields, MODEL, gauss=False)
        return lambda: (sweeper.stir(rng), sweeper.move((-0.25, 1)))

    return samples(start, 14000)


def test_exact_sweeps_and_bodekers_equation_sample_one_weight(swept):
    def start(fields, rng):
        motion = Overdamped(fields, MODEL, h=0.15, eta=3)
        motion.start(rng)
        return lambda: motion.run(rng, 50)

    exact, evolved = mean(swept), mean(samples(start, 3000))
    assert np.all(abs(pull(exact, evolved)) < 3.5)
    assert np.all(evolved.error < 0.004 * evolved.value)


def test_the_quiet_estimator_has_the_plain_mean_and_far_less_noise(swept):
    _, plain, quiet = swept.T
    difference = mean(plain - quiet)
    assert abs(difference.value) < 3.5 * difference.error < 0.01 * plain.mean()
    assert quiet.std() < plain.std() / 3


def test_the_papers_theory_refuses_hypercharge():
    fields = lattice_of(random_state(4))
    with pytest.raises(InputError, match="SU\\(2\\) alone"):
        integrate(fields, MODEL, 0.1, 1)
    with pytest.raises(InputError, match="whether there is a U\\(1\\) field"):
        Overdamped(fields, Model(6, 0.75, 0.8))
