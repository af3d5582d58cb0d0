"""Files of format version 1 open whole, are found at their addresses, and serve every stage."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from simcore.config.plan import Plan
from simcore.measurements.diffusion.analyse import average, fit
from simcore.measurements.diffusion.evolve import evolve
from simcore.measurements.ensemble.derive import ensemble_from
from simcore.storage import netcdf
from simcore.tasks.store import Store
from simcore.workflow.presentation.summary import summary
from tests.support import DATA

OLD = DATA / "format-1"
(ASKED,) = Plan.read(OLD / "plan.json").every_measurement
TASKS = {task.stage.name: task for task in Store("results").known_tasks(ASKED)}


def assert_holds(path, old):
    """The flow's longer steps move the cooled path a little, and no winding."""
    new = xr.load_dataset(path)
    for name, values in xr.load_dataset(OLD / old).variables.items():
        tolerance = 2e-3 if old.startswith("traj") and name in ("N_CS", "residue") else 1e-9
        if values.dtype.kind == "f":
            np.testing.assert_allclose(new[name], values, 1e-7, tolerance, err_msg=name)
        elif name != "warnings":  # their words may change
            np.testing.assert_array_equal(new[name], values, err_msg=name)


@pytest.mark.parametrize("path", sorted(OLD.glob("*.nc")), ids=lambda path: path.name)
def test_every_kind_opens_whole(path):
    stored = xr.load_dataset(path)
    assert stored.attrs["format_version"] == 1
    xr.testing.assert_equal(netcdf.read(path, stored.attrs["kind"]).to_xarray(), stored)


def test_stored_results_keep_their_addresses():
    assert TASKS["equilibrate"].key == "N4-beta8-b815744e5a2f3d53"
    assert TASKS["evolve"].key == "N4-beta8-20cf8f5529959fd8"
    assert ensemble_from(netcdf.read(OLD / "parameters.nc", "parameters").attrs) == ASKED.ensemble


def test_stored_fields_evolve_to_the_stored_trajectory(tmp_path):
    evolve(OLD / "fields-0.nc", tmp_path / "runs.nc", ASKED.evolution)
    assert_holds(tmp_path / "runs.nc", "trajectories-0.nc")


def test_a_stored_checkpoint_is_taken_up(tmp_path, monkeypatch):
    (tmp_path / "runs.nc.work").mkdir()
    shutil.copy(OLD / "state.nc", tmp_path / "runs.nc.work")
    monkeypatch.setattr(
        "simcore.measurements.diffusion.evolve.take_fields", lambda *_: pytest.fail("restarted")
    )
    evolve(OLD / "fields-0.nc", tmp_path / "runs.nc", ASKED.evolution)
    assert_holds(tmp_path / "runs.nc", "trajectories-0.nc")


def test_stored_chains_give_the_stored_summary(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    average(OLD, OLD, 1, tmp_path / "average.nc", ASKED.origins)
    assert_holds("average.nc", "average.nc")
    fitted = Path(Store("results").outputs(TASKS["fit"])[0])
    fit(OLD / "average.nc", fitted, ASKED.window)
    assert_holds(fitted, "fit.nc")
    summary(OLD / "plan.json")
    assert_holds("results/summary.nc", "summary.nc")
