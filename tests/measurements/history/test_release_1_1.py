"""A results folder of release 1.1, with a ladder and a history, is taken up as it is."""

import tarfile

import pytest

import simcore
from tests.support import DATA, Project, read_csv

TABLE = "T,g3sq_over_T,x,y,H_over_T\n100,0.39,0.3,-0.22,2e-8\n101,0.39,0.3,-0.14,2e-8\n"
HISTORY = "history: {couplings: t.csv, z: 0, lattices: [{N: 12, beta: 7}], target_error: 2}\n"


def chains(project):
    files = [*project.path("store").glob("rung/*/*.nc"), *project.path("store").glob("walk/*/*.nc")]
    return {path: path.stat().st_mtime_ns for path in files}


def test_no_chain_runs_again_and_the_rate_is_the_old_one_with_its_corrections(tmp_path):
    with tarfile.open(DATA / "format-2-history.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    (tmp_path / "t.csv").write_text(TABLE)
    (tmp_path / "h.yaml").write_text(HISTORY)
    project = Project(tmp_path)
    stored, old = chains(project), simcore.load_rate(project.path(""))
    assert "tables are of an earlier release" in old.warnings

    command = project.command("--cores", "2")
    project.call([word if word != "my.yaml" else "h.yaml" for word in command])
    assert len(stored) > 20 and chains(project) == stored
    new = simcore.load_rate(project.path(""))
    assert new.log_rate_T4(100) == pytest.approx(old.log_rate_T4(100), abs=old.log_error(100))
    assert new.T_star == pytest.approx(100.59, abs=0.14)

    (end,) = read_csv(project.path("tables/freeze_out.csv"))
    for told in (new.warnings, end["warnings"]):
        assert "the box is small for the sphaleron" in told
        assert "the table has no sigma_over_T" in told
