"""A results folder of an earlier release, with a ladder and a history, is taken up as it is."""

import tarfile

import pytest

import simcore
from simcore.measurements.barrier.stages import ANALYSED
from tests.support import DATA, Project, read_csv

TABLE = "T,g3sq_over_T,x,y,H_over_T\n100,0.39,0.3,-0.22,2e-8\n101,0.39,0.3,-0.14,2e-8\n"
HISTORY = "history: {couplings: t.csv, z: 0, lattices: [{N: 12, beta: 7}], target_error: %g}\n"


def chains(project):
    files = [*project.path("store").glob("rung/*/*.nc"), *project.path("store").glob("walk/*/*.nc")]
    return {path: path.stat().st_mtime_ns for path in files}


def unpacked(name, folder, target_error):
    with tarfile.open(DATA / name) as archive:
        archive.extractall(folder, filter="data")
    (folder / "t.csv").write_text(TABLE)
    (folder / "h.yaml").write_text(HISTORY % target_error)
    return Project(folder)


def run(project):
    command = project.command("--cores", "2")
    project.call([word if word != "my.yaml" else "h.yaml" for word in command])


def test_no_chain_of_1_1_runs_again_and_the_rate_is_the_old_one_with_its_corrections(tmp_path):
    project = unpacked("format-2-history.tar.xz", tmp_path, target_error=2)
    stored, old = chains(project), simcore.load_rate(project.path(""))
    assert "tables are of an earlier release" in old.warnings

    run(project)
    assert len(stored) > 20 and chains(project) == stored
    new = simcore.load_rate(project.path(""))
    assert new.log_rate_T4(100) == pytest.approx(old.log_rate_T4(100), abs=old.log_error(100))
    assert new.T_star == pytest.approx(100.59, abs=0.14)

    (end,) = read_csv(project.path("tables/freeze_out.csv"))
    for told in (new.warnings, end["warnings"]):
        assert "the box is small for the sphaleron" in told
        assert "the table has no sigma_over_T" in told


def test_a_ladder_of_1_2_keeps_its_chains_and_rates_and_gets_wider_errors(tmp_path):
    project = unpacked("release-1.2-history.tar.xz", tmp_path, target_error=0.3)
    stored, earlier = chains(project), set(project.path("store").glob("survey/*/*.nc"))
    run(project)
    assert len(earlier) == 3 and chains(project) == stored
    (added,) = set(project.path("store").glob("survey/*/*.nc")) - earlier
    old = max(map(ANALYSED.read, earlier), key=lambda analysis: analysis.attrs["rounds"])
    new = ANALYSED.read(added)
    assert new["log_Gamma"] == pytest.approx(old["log_Gamma"])
    assert new["log_Gamma_err"] == pytest.approx(1.1 * old["log_Gamma_err"])
