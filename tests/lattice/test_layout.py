import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.dynamics.hamiltonian import drift
from simcore.errors import InputError
from simcore.lattice.field import Field
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program
from simcore.observables.cooling import velocity
from tests import oracle
from tests.support import on_lattice


@given(st.integers(4, 12), st.sampled_from(["float32", "float64"]), st.sampled_from([16, 32, 64]))
def test_plain_order_survives_any_layout(N, precision, vector_bytes):
    field = Field(Lattice(N, precision, vector_bytes=vector_bytes), 3, 4)
    plain = np.arange(N**3 * 12).reshape(N, N, N, 3, 4)
    field.set(plain)
    np.testing.assert_array_equal(field.get(), plain)
    assert not np.shares_memory(field.get(), field.packed)


def test_lanes_fill_the_register_where_the_size_allows():
    assert [Lattice(N, vector_bytes=64).lanes for N in (4, 6, 7, 8, 24)] == [8, 8, 1, 16, 16]
    assert Lattice(24, "float64", vector_bytes=32).lanes == 4


def test_bad_sizes_and_shapes_are_refused():
    with pytest.raises(InputError, match="smallest"):
        Lattice(3)
    with pytest.raises(InputError, match="shape"):
        Field(Lattice(4), 4).set(np.zeros((4, 4, 4, 3)))


@pytest.mark.parametrize(("precision", "tolerance"), [("float64", 1e-13), ("float32", 2e-5)])
@pytest.mark.parametrize("angle", [0, 0.1, 0.41, 0.43, 1.5, 3.0])
def test_exp_and_log_hold_at_every_angle(precision, tolerance, angle):
    state = oracle.random_state(4, higgs=False)
    state["E"] *= angle / np.linalg.norm(state["E"], axis=-1, keepdims=True)
    fields = on_lattice(state, precision)
    start, recovered = Field(fields.lattice, 3, 4), Field(fields.lattice, 3, 3)
    start.set(state["U"])
    Program([drift(*fields.parts, 1.0), velocity(start, fields.U, recovered)]).run()
    expected = oracle.mul(oracle.exp(state["E"]), state["U"])
    np.testing.assert_allclose(fields.U.get(), expected, rtol=0, atol=tolerance / 10)
    np.testing.assert_allclose(recovered.get(), state["E"], rtol=0, atol=tolerance)
