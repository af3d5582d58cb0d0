"""The manual's toy measurement, added as the manual says, runs through Snakemake."""

import shutil

import pytest
import xarray as xr

from simcore.errors import InputError
from simcore.tasks.stage import Stage, Task
from tests.support import ROOT, blocks


def test_a_measurement_is_one_new_folder(project, tmp_path):
    source, before = tmp_path / "source", project.summary()
    for name in ("simcore", "workflow", "profiles", "envs"):
        shutil.copytree(ROOT / name, source / name)
    shutil.copy(ROOT / "Snakefile", source)
    (folder := source / "simcore/measurements/peak").mkdir()
    (folder / "__init__.py").write_text(*blocks("../CONTRIBUTING.md", "python"))
    project.source, project.environment["PYTHONPATH"] = source, str(source)

    project.write("name\tbeta\tpeak\tpeak_chains", "a\t6\ttrue\t3", "b\t8")
    jobs = project.run()
    assert (jobs["peak"], jobs["equilibrate"], jobs["evolve"]) == (1, 1, 0)
    chains = project.path("store/equilibrate").glob("N4-beta6*/fields-*.nc")
    largest = max((xr.load_dataset(path)["phi"] ** 2).sum("quaternion").max() for path in chains)
    rows = project.summary()
    assert (float(rows["a"].pop("phi2_peak")), rows["b"].pop("phi2_peak")) == (largest, "")
    assert rows == before
    assert "2 of 2 points done" in project.simcore("status")
    assert "store/peak" not in project.simcore("clean")
    project.write("name\tbeta", "a\t6", "b\t8")
    assert "store/peak/N4-beta6" in project.simcore("clean")


def test_a_task_without_a_lattice_is_told_what_it_lacks():
    def toy(output):
        pass

    with pytest.raises(InputError, match="stage toy: its settings, or a parent's, must have N"):
        _ = Task(Stage(toy)).key


def test_one_line_outside_its_own_modules_names_the_lyapunov_measurement():
    own = ("lyapunov", "migrations")
    files = [*ROOT.glob("simcore/**/*.py"), *ROOT.glob("workflow/*/*"), ROOT / "Snakefile"]
    files = [path for path in files if not any(word in str(path.relative_to(ROOT)) for word in own)]
    lines = [line for path in files for line in path.read_text(encoding="utf-8").splitlines()]
    (line,) = [line for line in lines if "lyapunov" in line.lower() or "twin" in line.lower()]
    assert "diffusion" in line
