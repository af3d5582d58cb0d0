"""An atlas takes over the measurements of an earlier one, and adds to them."""

import json
import shutil

import numpy as np
import pytest
import yaml

from simcore import atlas
from simcore.atlas.grid import SHIPPED
from simcore.config.load import load_plan
from simcore.errors import InputError, StorageError
from simcore.measurements.atlas.data import AtlasData
from simcore.measurements.atlas.stages import COLLECTED
from simcore.tasks.local import complete
from simcore.tasks.measurement import nothing_decided
from simcore.tasks.store import Store
from tests.support import ROOT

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


def test_runs_that_are_no_longer_listed_can_be_dropped(tmp_path):
    config = yaml.safe_load((ROOT / "config/atlas.yaml").read_text(encoding="utf-8"))["atlas"]
    changed = next(e for e in config["patches"] if (e["method"], e["x"]) == ("differences", [0.05]))
    changed["barrier_depth"] = 4
    config |= {"builds_on": str(SHIPPED), "drop_unlisted": True}
    earlier, new = load_plan({"atlas": config}).measurements
    assert (new.run.x, new.run.barrier_depth) == (0.05, 4)
    complete(earlier, store := Store(tmp_path))

    def rates(record):
        at = record["rate_point"]
        columns = (record[f"point_{name}"][at].round(6) for name in ("N", "beta", "x", "y"))
        return set(
            zip(*columns, record["rate_value"], np.diag(record["rate_covariance"]), strict=True)
        )

    kept, before = rates(store.read(earlier, COLLECTED)), rates(atlas.load().record)
    assert kept == {each for each in before if each[:3] != (24, 6, 0.05)} != before
    config["patches"] = [each for each in config["patches"] if each["method"] != "line"]
    with pytest.raises(InputError, match=r"line at N = 12.* cannot be told from the others"):
        load_plan({"atlas": config})


def test_the_file_is_known_by_its_content(tmp_path):
    (earlier,), (moved,) = asked(HELD), asked(HELD, file=shutil.copy(SHIPPED, tmp_path))
    assert earlier.tasks(nothing_decided)[0].key == moved.tasks(nothing_decided)[0].key
    (tmp_path / "atlas.nc").write_text("something else")
    with pytest.raises(InputError, match="has changed since"):
        complete(moved, Store(tmp_path))
    with pytest.raises((InputError, StorageError), match=r"atlas\.nc"):
        asked(HELD, file=tmp_path / "atlas.nc")
