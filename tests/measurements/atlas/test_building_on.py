"""An atlas takes over the measurements of an earlier one, and adds to them."""

import json
import shutil

import pytest

from simcore import atlas
from simcore.atlas.grid import SHIPPED
from simcore.config.load import load_plan
from simcore.errors import InputError, StorageError
from simcore.measurements.atlas.data import AtlasData
from simcore.measurements.atlas.stages import COLLECTED
from simcore.tasks.local import complete
from simcore.tasks.measurement import nothing_decided
from simcore.tasks.store import Store

HELD = {"method": "ladder", "N": 12, "beta": 6, "x": [0.055], "v": [1.55, 1.8, 2.05]}


def asked(*runs, file=SHIPPED, **others):
    config = {"atlas": {"builds_on": str(file), "patches": list(runs)}, **others}
    return load_plan(config).measurements


def test_only_what_it_lacks_is_measured():
    _, new = asked(HELD | {"x": [0.055, 0.056]})
    assert new.run.x == 0.056
    _, again = asked(HELD, seed=2)
    assert again.run.x == 0.055, "another seed is another measurement"


def test_all_its_measurements_come_over_with_their_commits(tmp_path):
    (earlier,), store, measured = asked(HELD), Store(tmp_path), AtlasData()
    complete(earlier, store)
    measured.add(taken := store.read(earlier, COLLECTED))
    shipped, record = atlas.load().record, measured.record()
    for name in record.variables:
        assert record[name] == pytest.approx(shipped[name], nan_ok=True, rel=0, abs=0), name
    assert record.attrs == {name: shipped.attrs[name] for name in ("doubts", "left_out")}
    assert all(len(run["commit"]) == 40 for run in json.loads(taken.attrs["patches"]))


def test_no_chain_is_counted_twice():
    with pytest.raises(InputError, match=r"builds_on: it holds the ladder at N = 12.*share chains"):
        asked(HELD | {"target_error": 0.1})


def test_the_file_is_known_by_its_content(tmp_path):
    (earlier,), (moved,) = asked(HELD), asked(HELD, file=shutil.copy(SHIPPED, tmp_path))
    assert earlier.tasks(nothing_decided)[0].key == moved.tasks(nothing_decided)[0].key
    (tmp_path / "atlas.nc").write_text("something else")
    with pytest.raises(InputError, match="has changed since"):
        complete(moved, Store(tmp_path))
    with pytest.raises((InputError, StorageError), match=r"atlas\.nc"):
        asked(HELD, file=tmp_path / "atlas.nc")
