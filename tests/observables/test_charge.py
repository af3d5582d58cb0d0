import numpy as np
import pytest

from simcore.measurements.lyapunov.distance import distances
from simcore.observables.charge import charge
from tests import oracle
from tests.support import known_answer, on_lattice

BOTH = pytest.mark.parametrize("improve", [False, True], ids=["clover", "improved"])


def test_known_answer():
    state, known = known_answer()
    assert charge(on_lattice(state)) == pytest.approx(known["charge"], abs=1e-12)
    assert charge(on_lattice(state), True) == pytest.approx(known["improved_charge"], abs=1e-12)


@BOTH
@pytest.mark.parametrize(
    ("N", "precision", "tolerance"), [(5, "float64", 1e-13), (8, "float32", 1e-6)]
)
def test_against_the_oracle(improve, N, precision, tolerance):
    state = oracle.random_state(N, higgs=False)
    found = charge(on_lattice(state, precision, vector_bytes=64), improve)
    assert found == pytest.approx(oracle.charge(state, improve), abs=tolerance)


@BOTH
def test_gauge_invariant_and_odd_under_parity(improve):
    state = oracle.random_state(6, higgs=False)
    q = charge(on_lattice(state), improve)
    assert abs(q) > 0.01
    assert charge(on_lattice(oracle.gauge_transformed(state)), improve) == pytest.approx(
        q, abs=1e-13
    )
    assert charge(on_lattice(oracle.mirrored(state)), improve) == pytest.approx(-q, abs=1e-13)


def test_uniform_abelian_fields():
    """Flux θ through each xy plaquette and E along z: Σq = N³ E B/2π², with B → θ."""
    N, E = 8, 0.3
    theta, (x, y, _) = 2 * np.pi / N**2, np.indices((N, N, N))
    angle, electric = np.zeros((2, N, N, N, 3, 3))
    angle[..., 1, 2], angle[..., 0, 2] = theta * x, -theta * N * y * (x == N - 1)
    electric[..., 2, 2] = E
    fields, unit = on_lattice({"U": oracle.exp(angle), "E": electric}), N**3 * E / (2 * np.pi**2)
    assert charge(fields) == pytest.approx(unit * np.sin(theta), rel=1e-12)
    improved = 5 / 3 * np.sin(theta) - np.sin(2 * theta) / 3
    assert charge(fields, True) == pytest.approx(unit * improved, rel=1e-12)


def test_distances_ignore_the_gauge():
    state = oracle.random_state(4, higgs=False)
    other = oracle.gauge_transformed({**state, "E": 2 * state["E"]})
    expected = 3 * np.sum(state["E"] ** 2) / 4**3, 0
    assert distances(on_lattice(state), on_lattice(other)) == pytest.approx(expected, abs=1e-13)
