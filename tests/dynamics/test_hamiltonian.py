import numpy as np
import pytest

from simcore.dynamics.gauss import Projector, violation
from simcore.dynamics.hamiltonian import kick, measure
from simcore.dynamics.integrator import integrate
from simcore.theory.model import Model
from tests import oracle
from tests.support import HIGGS, PURE, assert_same, known_answer, on_lattice

MODELS = pytest.mark.parametrize("model", [HIGGS, PURE], ids=["higgs", "pure"])
INTEGRATORS = pytest.mark.parametrize("integrator", ["leapfrog", "omelyan2", "omelyan4"])


def evolved(state, model, dt=0.1, steps=3, integrator="leapfrog", **options):
    fields = on_lattice(state, **options)
    integrate(fields, model, dt, steps, integrator)
    return fields.arrays()


def test_known_answer():
    state, known = known_answer()
    model = Model(8, float(known["v2"]), float(known["lam"]))
    for name, value in measure(on_lattice(state), model)._asdict().items():
        assert value == pytest.approx(known[name], abs=1e-12), name
    after = {name: known[f"{name}_after"] for name in state}
    assert_same(evolved(state, model, 0.05, 20), after, 1e-12)
    assert_same(oracle.leapfrog(state, *model.potential, 0.05, 20), after, 1e-12)


@pytest.mark.parametrize(
    ("N", "precision", "vector_bytes", "model"),
    [
        (5, "float64", 32, HIGGS),
        (7, "float32", 32, PURE),
        (6, "float32", 64, HIGGS),
        (6, "float64", 16, HIGGS),
        (8, "float32", 64, HIGGS),
        (8, "float64", 32, PURE),
        (10, "float64", 32, PURE),
        (12, "float32", 64, HIGGS),
        (16, "float64", 64, HIGGS),
        (18, "float64", 32, HIGGS),
    ],
)
def test_every_layout_agrees_with_the_oracle(N, precision, vector_bytes, model):
    state = oracle.random_state(N, model.higgs)
    tolerance = {"float32": 3e-6, "float64": 1e-13}[precision]
    result = evolved(state, model, precision=precision, vector_bytes=vector_bytes)
    assert_same(result, oracle.leapfrog(state, *model.potential, 0.1, 3), tolerance)


@MODELS
def test_force_is_minus_the_gradient_of_the_energy(model):
    state = oracle.random_state(4, model.higgs)
    direction = oracle.random_state(4, model.higgs, seed=5)

    def energy(epsilon):
        moved = {**state, "U": oracle.mul(oracle.exp(epsilon * direction["E"]), state["U"])}
        if model.higgs:
            moved["phi"] = state["phi"] + epsilon * direction["pi"]
        return measure(on_lattice(moved), model).energy * 4**3

    fields = on_lattice(state)
    kick(*fields.parts, *model.potential, 1.0).run()
    force = {name: values - state[name] for name, values in fields.arrays().items()}
    work = np.sum(force["E"] * direction["E"])
    if model.higgs:
        work += 2 * np.sum(force["pi"] * direction["pi"])
    assert work == pytest.approx(-(energy(1e-5) - energy(-1e-5)) / 2e-5, rel=1e-7)
    assert energy(0) == pytest.approx(oracle.energy(state, *model.potential), rel=1e-13)


@MODELS
@pytest.mark.parametrize(
    "symmetry",
    [
        oracle.gauge_transformed,
        oracle.mirrored,
        lambda state: {name: np.roll(v, (1, 2, 5), (0, 1, 2)) for name, v in state.items()},
    ],
    ids=["gauge", "parity", "translation"],
)
def test_symmetries(model, symmetry):
    state = oracle.random_state(6, model.higgs)
    image = measure(on_lattice(symmetry(state)), model)
    assert image == pytest.approx(measure(on_lattice(state), model), abs=1e-13)
    assert_same(evolved(symmetry(state), model), symmetry(evolved(state, model)), 1e-12)


@INTEGRATORS
def test_reversibility(integrator):
    state = oracle.random_state(4)
    there = evolved(state, HIGGS, 0.2, 25, integrator)
    assert np.abs(there["U"] - state["U"]).max() > 0.5
    assert_same(evolved(there, HIGGS, -0.2, 25, integrator), state, 1e-11)


@pytest.mark.parametrize(
    ("integrator", "order"), [("leapfrog", 2), ("omelyan2", 2), ("omelyan4", 4)]
)
def test_order_of_the_energy_error(integrator, order):
    state = oracle.random_state(4)
    start = oracle.energy(state, *HIGGS.potential)
    errors = [
        oracle.energy(evolved(state, HIGGS, 0.8 / n, n, integrator), *HIGGS.potential) - start
        for n in (32, 64)
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.05)


@MODELS
@INTEGRATORS
def test_the_gauss_law_holds_to_rounding(model, integrator):
    state = oracle.random_state(4, model.higgs)
    fields = on_lattice(state)
    assert violation(fields) == pytest.approx(np.sqrt(np.sum(oracle.gauss(state) ** 2) / 4**3))
    Projector(fields).project()
    integrate(fields, model, 0.2, 100, integrator)
    assert np.abs(oracle.gauss(fields.arrays())).max() < 1e-12


def test_the_projection_is_orthogonal_in_the_kinetic_metric():
    state = oracle.random_state(4)
    fields = on_lattice(state)
    Projector(fields).project()
    kept = fields.arrays()
    overlap = sum(w * np.sum(kept[n] * (state[n] - kept[n])) for n, w in (("E", 1), ("pi", 2)))
    assert abs(overlap) < 1e-11
    assert np.abs(oracle.gauss(kept)).max() < 1e-13
