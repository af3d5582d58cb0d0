import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.dynamics.hamiltonian import drift
from simcore.dynamics.integrator import integrate
from simcore.errors import InputError
from simcore.lattice.field import Field, Fields
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program
from simcore.observables.cooling import velocity
from tests import oracle
from tests.support import HIGGS, on_lattice

LINKS = np.full((4, 4, 4, 3, 4), 0.5)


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


@pytest.mark.parametrize("N", [8, 12, 16, 20, 28])
def test_a_chequered_layout_has_one_colour_in_all_lanes_and_loses_none(N):
    lattice = Lattice(N, vector_bytes=32, chequered=True)
    colour = Field(lattice, 1)
    colour.set(np.indices((N,) * 3).sum(axis=0)[..., None] % 2)
    assert lattice.lanes == 8
    assert not np.ptp(colour.packed, axis=(4, 5, 6)).any()


def test_bad_sizes_and_shapes_are_refused():
    with pytest.raises(InputError, match="smallest"):
        Lattice(3)
    with pytest.raises(InputError, match="shape"):
        Field(Lattice(4), 4).set(np.zeros((4, 4, 4, 3)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Lattice("8"), "N is '8'"),
        (lambda: Lattice(8.5), "whole"),
        (lambda: Lattice(8, "half"), "float32 or float64"),
        (lambda: Lattice(8, threads=0), "threads"),
        (lambda: Fields(8), "simcore.Lattice"),
        (lambda: Fields.from_arrays(Lattice(4), LINKS * 1j, LINKS[..., 1:]), "U: .* real"),
        (lambda: Fields.from_arrays(Lattice(4), LINKS, LINKS), "E: .* shape"),
        (lambda: Fields.from_arrays(Lattice(4), LINKS, [[1], []]), "E: .* array"),
        (lambda: Fields.from_arrays(Lattice(4), LINKS * np.nan, LINKS[..., 1:]), "U .* finite"),
        (lambda: integrate(Fields(Lattice(4)), HIGGS, "0.1", 1), "dt"),
        (lambda: integrate(Fields(Lattice(4)), HIGGS, 0.1, -1), "steps"),
        (lambda: integrate(Fields(Lattice(4)), 8, 0.1, 1), "Model"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_numpy_scalars_and_dtypes_are_accepted():
    lattice = Lattice(np.int64(4), np.float64, np.int32(1))
    assert (type(lattice.N), lattice.precision) == (int, "float64")


@pytest.mark.parametrize("N", [6, 12, 16])
def test_every_other_site_is_taken_in_any_layout(N):
    field = Field(Lattice(N, vector_bytes=32), 1)
    field.set(plain := np.arange(N**3).reshape(N, N, N, 1))
    np.testing.assert_array_equal(field.get(every=2), plain[::2, ::2, ::2])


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
