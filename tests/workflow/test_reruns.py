"""Only what changed runs again. Each test starts from a copy that has no `.snakemake`."""

import os
import shutil

import pytest

from tests.support import ROOT, TABLE, Project

PRESENTING = {"summary": 1, "figures": 1, "html_report": 1, "all": 1}
ANALYSING = {"average": 1, "fit": 1, "sheet": 1, **PRESENTING}
SIMULATING = {"derive": 1, "equilibrate": 2, "evolve": 2, **ANALYSING}


def test_a_second_run_does_nothing(finished):
    assert (finished.jobs["equilibrate"], finished.jobs["evolve"]) == (4, 4)
    assert list(finished.summary()) == ["a", "b"]
    assert finished.run() == {}


def test_an_edited_row_reruns_alone_and_its_revert_simulates_nothing(project):
    before = project.summary()
    project.write("name\tbeta", "a\t6", "b\t9")
    assert project.run() == SIMULATING
    assert project.summary()["a"] == before["a"]
    assert project.summary()["b"]["beta"] == "9.0"
    project.write(*TABLE)
    assert project.run() == PRESENTING
    assert project.summary() == before

    listing = project.simcore("clean")
    assert listing.count("N4-beta9") == 5
    assert "beta8" not in listing
    assert len(list(project.path("store").glob("*/N4-beta9*"))) == 5
    project.simcore("clean", "--remove")
    assert not list(project.path("store").glob("*/N4-beta9*"))
    assert project.run() == {}


@pytest.mark.slow
def test_more_configurations_run_only_the_new_ones(project, tmp_path_factory):
    project.write("name\tbeta\tconfigs", "a\t6\t3")
    assert project.run() == {"equilibrate": 1, "evolve": 1, **ANALYSING}
    assert project.summary()["a"]["configs"] == "3"
    assert not project.path("points/b.png").exists()

    afresh = Project(tmp_path_factory.mktemp("afresh"))
    afresh.write("name\tbeta\tconfigs", "a\t6\t3")
    afresh.run("--cores", "1")
    assert afresh.summary() == project.summary()


def test_a_new_window_simulates_nothing(project):
    before = project.summary()
    project.write("name\tbeta\tfit_max", "a\t6\t80", "b\t8")
    assert project.run() == {"fit": 1, "sheet": 1, **PRESENTING}
    assert project.summary()["a"]["kappa"] != before["a"]["kappa"]


def test_a_new_t_run_repeats_no_equilibration(project):
    project.write("name\tbeta\tt_run", "a\t6\t120", "b\t8")
    assert project.run() == {"evolve": 2, **ANALYSING}


def test_the_scheduler_sleeps_until_a_job_ends(project):
    project.path("summary.nc").unlink()
    project.run("--verbose")
    assert project.output.count("Resources before job selection") == len(project.rules()) == 4


def test_order_names_and_spelling_simulate_nothing(project):
    before = project.summary()
    project.write("BETA\tname\tt_run", "8.0\tsecond\t100.0", "6e0\tfirst")
    assert project.run() == PRESENTING
    assert list(project.summary().items()) == [("second", before["b"]), ("first", before["a"])]
    assert sorted(p.name for p in project.path("points").iterdir()) == ["first.png", "second.png"]


def test_touched_and_moved_results_simulate_nothing(finished, tmp_path):
    moved = finished.copy(tmp_path, results="elsewhere")
    for age, stage in enumerate(("equilibrate", "evolve", "average", "fit", "sheet")):
        for path in moved.path(f"store/{stage}").rglob("*"):
            os.utime(path, (1.6e9 - 1000 * age,) * 2)  # each older than its inputs
    assert moved.run() == PRESENTING
    assert moved.summary() == finished.summary()


@pytest.mark.slow
def test_an_edited_plot_is_redrawn_and_simulates_nothing(project, tmp_path):
    for name in ("simcore", "workflow"):
        shutil.copytree(ROOT / name, tmp_path / "edited" / name)
    style = tmp_path / "edited/simcore/storage/figures.py"
    style.write_text(style.read_text().replace('"font.size": 12', '"font.size": 14'))
    project.environment["PYTHONPATH"] = str(tmp_path / "edited")
    before = project.path("figures/kappa_vs_beta.png").read_bytes()
    assert project.run() == {"sheet": 2, **PRESENTING}
    assert project.path("figures/kappa_vs_beta.png").read_bytes() != before


@pytest.mark.slow
def test_a_new_seed_changes_the_results(project):
    before, project.seed = project.summary(), 2
    project.write(*TABLE[:2])
    assert project.run() == SIMULATING
    assert project.summary()["a"]["kappa"] != before["a"]["kappa"]


@pytest.mark.slow
def test_fields_that_are_not_kept(finished, tmp_path):
    project = Project(tmp_path)
    project.write("name\tbeta\tkeep_fields", "a\t6\tno")
    project.run()
    assert not list(project.path("store").rglob("fields-*"))
    assert project.summary()["a"] == finished.summary()["a"]
    shutil.rmtree(tmp_path / ".snakemake")
    assert project.run() == {}
    project.write("name\tbeta\tkeep_fields\tfit_max", "a\t6\tno\t80")
    assert project.run("--dry-run") == {"fit": 1, "sheet": 1, **PRESENTING}
    project.write("name\tbeta\tkeep_fields\tt_run", "a\t6\tno\t120")
    assert project.run() == {"equilibrate": 2, "evolve": 2, **ANALYSING}
