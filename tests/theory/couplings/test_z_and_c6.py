"""The couplings z and c6 of a table."""

import numpy as np
import pytest

from simcore.couplings import read_theory
from simcore.errors import InputError
from simcore.theory.three_d import STANDARD_MODEL_Z
from tests.theory.couplings.samples import in_gev, ratios


def coldest(table, **columns):
    return read_theory(table, columns).theory.epochs[0]


def test_z_is_a_column_or_follows_from_g3psq_or_is_the_standard_models():
    table = ratios()
    assert coldest(table).z == coldest(table.assign(z=np.nan)).z == STANDARD_MODEL_Z
    assert coldest(table.assign(z=0.2)).z == 0.2
    assert coldest(table.assign(z=0.2), z=0).z == 0
    with_u1 = table.assign(g3psq=0.25 * table["g3sq_over_T"] * table["T"])
    assert coldest(with_u1).z == pytest.approx(0.25)
    with pytest.raises(InputError, match=r"column z: it is 0\.3, but g3psq gives 0\.25"):
        coldest(with_u1.assign(z=0.3))


def test_z_enters_the_running_of_the_mass_unless_the_table_has_its_own_g3psq():
    table = in_gev(z=0)
    pure, own = coldest(table, z=0), coldest(table.assign(z=0.3))
    assert pure.y == pytest.approx(ratios()["y"][0])
    f = 0.3 * (3 * own.x - 9 / 8 - 5 / 16 * 0.3)
    assert own.y - pure.y == pytest.approx(-f * np.log(own.g3sq_over_T) / (16 * np.pi**2))
    assert coldest(table.assign(g3psq=0.3 * table["g3sq"]), z=0) == pytest.approx(own._replace(z=0))


def test_x_may_be_negative_only_with_c6():
    table = ratios(x=np.linspace(-0.031, 0.009, 9))
    read = read_theory(table.assign(c6=0.02))
    assert (read.theory.epochs[0].x, read.theory.at(141).c6) == (-0.031, 0.02)
    assert {each.code for each in read.cautions} == {"standard_model_plasma"}
    with pytest.raises(InputError, match=r"column x: x = -0\.031 .* give the column c6"):
        coldest(table)
    with pytest.raises(InputError, match=r"column c6: .* no minimum"):
        coldest(ratios(c6=-0.01))


def test_a_bad_constant_is_not_blamed_on_a_row():
    with pytest.raises(InputError, match=r"-0\.1 is less than 0; give another value"):
        coldest(ratios(), z=-0.1)
