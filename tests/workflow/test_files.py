"""The files for people are current, and the user's own are never lost."""

import io
import json

import pytest

from simcore.cli.main import main
from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.workflow import run, users


def test_a_named_file_follows_an_edit_and_the_users_files_are_kept(project):
    mine = {"summary.csv": "mine", "report.html": "my page", "figures/kappa_vs_beta.png": "x"}
    for name, content in (mine | {"figures/other.png": "y"}).items():
        project.path(name).write_text(content)
    project.write("name\tbeta", "renamed\t6")
    project.target = "results/summary.csv"
    assert project.run() == {"summary": 1}
    assert list(project.summary()) == ["renamed"]
    assert "copied to results/kept" in project.output
    kept = [path.read_text() for path in project.path("kept").rglob("*.*")]
    assert sorted(kept) == sorted(mine.values())
    assert project.path("figures/other.png").exists()
    assert not project.path("points/b.png").exists()


def test_a_named_report_follows_an_edit_of_beta(project):
    project.write("name\tbeta", "a\t7")
    project.target = "results/report.html"
    jobs = project.run("--dry-run")
    assert (jobs["evolve"], jobs["summary"], jobs["html_report"]) == (2, 1, 1)


def test_touch_deletes_nothing_and_hides_no_edit(project):
    before = project.summary()
    project.write("name\tbeta", "renamed\t6", "b\t8")
    project.run("--touch")
    assert project.summary() == before
    assert project.run("--dry-run")["summary"] == 1


def test_what_follows_a_forced_job_is_redone_even_if_the_run_stops_there(project):
    forced = project.run("--dry-run", "--forcerun", "evolve")
    assert (forced["evolve"], forced["average"], forced["fit"], forced["summary"]) == (4, 2, 2, 1)
    (path,) = project.path("store/evolve").glob("N4-beta6*/trajectories-0.nc")
    project.target = str(path.relative_to(project.folder))
    assert project.run("--force") == {"evolve": 1}
    project.target = "all"
    jobs = project.run("--dry-run")
    assert (jobs["evolve"], jobs["average"], jobs["fit"], jobs["summary"]) == (0, 1, 1, 1)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def shared_store(tmp_path, monkeypatch):
    """Starts a run of a configuration, and makes empty folders for its simulations."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SIMCORE_PLAN", "")

    def ran(name, *betas):
        (tmp_path / f"{name}.csv").write_text(
            "name,N,beta,v2\n" + "".join(f"b{b},4,{b},0.3\n" for b in betas)
        )
        (file := tmp_path / f"{name}.yaml").write_text(f"points: {name}.csv")
        store = run.PlanStore(load_plan(*configuration(file, [])))
        run.start(store, users.record_path(store.store, [file], []))
        for task in store.every_task():
            (tmp_path / store.folder_of(task.stage, task.key)).mkdir(parents=True, exist_ok=True)

    return ran


def stored(folder):
    return sorted(path.name.split("-")[1] for path in folder.glob("results/store/evolve/*"))


def test_clean_removes_only_what_every_configuration_has_dropped(shared_store, tmp_path, capsys):
    shared_store("one", 5, 6, 7)
    shared_store("other", 7, 8)
    shared_store("one", 5)
    (tmp_path / "results/store/evolve/N4-beta9-of-an-earlier-release").mkdir()
    assert main(["clean", "--configfile=one.yaml", "--remove"]) == 0
    assert stored(tmp_path) == ["beta5", "beta7", "beta8", "beta9"]
    assert "spared" in capsys.readouterr().out
    assert main(["clean", "--configfile=one.yaml", "--remove", "--all", "--keep=other.yaml"]) == 0
    assert stored(tmp_path) == ["beta5", "beta7", "beta8"]


def test_a_damaged_record_makes_clean_spare_more(shared_store, tmp_path):
    shared_store("other", 6)
    (record,) = tmp_path.glob("results/store/configurations/*")
    record.write_text(record.read_text()[:-5])
    shared_store("one", 5, 6, 7)
    shared_store("one", 5)
    assert main(["clean", "--configfile=one.yaml", "--remove"]) == 0
    assert stored(tmp_path) == ["beta5", "beta6"]


@pytest.mark.parametrize(("answer", "left"), [("", 2), ("n\n", 2), ("y\n", 1)])
def test_clean_asks_at_a_terminal(shared_store, tmp_path, monkeypatch, answer, left):
    shared_store("one", 5, 6)
    shared_store("one", 5)
    monkeypatch.setattr("sys.stdin", Terminal(answer))
    assert main(["clean", "--configfile=one.yaml", "--remove"]) == 0
    assert len(stored(tmp_path)) == left


def test_what_release_1_presented_is_copied_and_withdrawn(shared_store, tmp_path):
    (old := tmp_path / "results/store/plan/0123").mkdir(parents=True)
    (old / "products.json").write_text(json.dumps(["summary.csv", "gone.png"]))
    (tmp_path / "results/gone.png").write_text("a figure")
    shared_store("one", 5)
    assert not (tmp_path / "results/gone.png").exists()
    assert [path.read_text() for path in tmp_path.glob("results/kept/gone-*")] == ["a figure"]
