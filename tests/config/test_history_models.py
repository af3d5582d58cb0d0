"""Models, z and c6 in a history on lattices."""

import numpy as np
import pytest

from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.models import StandardModel
from tests.cli.test_models import OWN
from tests.tasks.test_keys import keys_of_first_round
from tests.theory.couplings.samples import in_gev, ratios

LATTICES = [{"N": 16, "beta": 9}]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(OWN)
    table = in_gev(z=0).round(4)
    table.to_csv("gev.csv", index=False)
    table.assign(g3psq=(0.31 * table["g3sq"]).round(4)).to_csv("u1.csv", index=False)
    ratios(c6=0.01).to_csv("c6.csv", index=False)


def scan(couplings, **keys):
    history = {"couplings": couplings, "lattices": LATTICES, **keys}
    return load_plan({"history": history}).points[0].measurements[0].scan


@pytest.mark.parametrize(
    ("couplings", "survey"),
    [
        ("standard_model", "N16-beta9.66739-6e6819ad1df088f4"),
        ("gev.csv", "N16-beta9.66739-f6069c3129353781"),
        ("u1.csv", "N16-beta9.66739-3b38d9dc47db5441"),
    ],
)
def test_without_hypercharge_a_history_has_the_keys_that_release_1_2_gave_it(couplings, survey):
    history = {"couplings": couplings, "z": 0, "lattices": LATTICES}
    assert keys_of_first_round({"history": history})["survey"] == survey
    assert {epoch.z for epoch in scan(couplings, z=0).stops} == {0}


def test_a_model_has_its_own_couplings_range_and_error():
    found = scan("own.py", set={"shift": 0})
    hot, *_, cold = found.stops
    assert 120 < cold.T < 129 and 168 < hot.T < 175
    own = StandardModel().track(cold.T)._replace(z=np.array(0.328))  # a lattice has the z of y = 0
    assert cold == pytest.approx([each.item() for each in own], rel=1e-4)
    assert found.couplings_error == pytest.approx(1.6 / 132, rel=0.2)
    assert scan("sm", z=0.2, couplings_error=0.05).couplings_error == 0.05


@pytest.mark.parametrize(
    ("couplings", "keys", "message"),
    [
        ("smeft", {"set": {"Lambda": 900}}, "history.lattices: a lattice cannot simulate the term"),
        ("c6.csv", {}, "history.lattices: a lattice cannot simulate the term c6"),
        ("smeft", {}, "history.set: SMEFT needs a value of Lambda"),
        ("gev.csv", {"set": {"Lambda": 900}}, "history.set: it needs a model"),
        ("gev.csv", {"z": 0, "columns": {"z": 0}}, "history.z: it is given under `columns` too"),
    ],
)
def test_what_a_lattice_cannot_do_is_told(couplings, keys, message):
    with pytest.raises(InputError, match=message):
        scan(couplings, **keys)
