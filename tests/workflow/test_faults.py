"""Bad input, failing points, damaged files and kills."""

import os
import random
import re
import shutil
import signal
import subprocess
import time
from base64 import urlsafe_b64encode
from contextlib import suppress
from itertools import count

import pytest

from tests.support import Project, assert_same_file


def test_bad_input_starts_no_job_and_loses_nothing(project):
    before = project.summary()
    project.write("name\tbeta", "a\t6", "b\t-8")
    assert project.run(check=False) == {}
    assert not project.rules()
    assert "points.tsv, row 3, column beta" in project.output
    assert "Traceback" not in project.output
    assert project.summary() == before


def test_a_failing_point_costs_the_others_nothing(project):
    before = project.summary()
    project.write("name\tbeta\tdt\tintegrator", "bad\t0.5\t0.38\tleapfrog", "b\t8", "new\t7")
    project.run(check=False)
    rows = project.summary()
    assert list(rows) == ["bad", "b", "new"]
    assert rows["bad"]["kappa"] == ""
    assert "diverged" in rows["bad"]["warnings"]
    assert rows["b"] == before["b"]
    assert rows["new"]["configs"] == "2"
    assert not project.path("report.html").exists()
    status = project.simcore("status")
    assert "failed: the" in status
    assert "2 of 3 points done" in status


def test_a_truncated_result_is_named_and_then_redone(project):
    before = project.summary()
    (path,) = project.path("store/evolve").glob("N4-beta6*/trajectories-1.nc")
    path.write_bytes(path.read_bytes()[:-500])
    shutil.rmtree(*project.path("store/average").glob("N4-beta6*"))
    project.run(check=False)
    assert "trajectories-1.nc is damaged" in project.output
    assert project.run()["evolve"] == 1
    assert project.summary() == before


def test_a_kill_between_a_file_and_snakemakes_note_of_it(project):
    """Snakemake then holds the file incomplete. Were it rerun, what is missing would be skipped."""
    before = project.summary()
    (path,) = project.path("store/equilibrate").glob("N4-beta6*/parameters.nc")
    markers = project.folder / ".snakemake/incomplete"
    markers.mkdir(parents=True)
    marker = urlsafe_b64encode(bytes(path.relative_to(project.folder))).decode()
    (markers / marker).write_text('{"external_jobid": null}')
    project.path("summary.csv").unlink()
    assert "derive" not in project.run("--rerun-incomplete")
    assert project.summary() == before


def test_names_and_folders_stay_text(finished, tmp_path):
    folder = tmp_path / 'my "runs" é'
    folder.mkdir()
    project = Project(folder, results="it's $(touch x) β; [1]")
    names = ["../$(touch x) `touch x` {N}", "=<script>alert(1)</script> β"]
    project.write("name\tbeta", f"{names[0]}\t6", f"{names[1]}\t8")
    project.run()
    expected = finished.summary()
    assert project.summary() == {names[0]: expected["a"], f"'{names[1]}": expected["b"]}
    assert not list(tmp_path.rglob("x"))
    assert len(list(project.path("points").iterdir())) == 2
    page = project.path("report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "=&lt;script&gt;alert(1)&lt;/script&gt; β" in page
    assert project.run() == {}


def start(project):
    return subprocess.Popen(
        project.command("--cores", "2"),
        cwd=project.folder,
        env=project.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    return process.wait() == -signal.SIGKILL


def long_project(folder):
    folder.mkdir()
    project = Project(folder, config="checkpoint_seconds: 0.1")
    project.write("name\tN\tbeta\tchain_length\tt_therm\ttopology", "a\t12\t6\t2\t1000\ttrue")
    project.defaults = "{v2: 0.28, configs: 4, t_run: 600}"
    return project


def assert_same_results(project, other):
    assert project.summary() == other.summary()
    files = [path.relative_to(other.path("")) for path in other.path("store").glob("*/*/*.nc")]
    assert len(files) == 9
    for name in files:
        assert_same_file(project.path(name), other.path(name))


@pytest.mark.slow
def test_kills_in_both_simulating_stages(tmp_path):
    whole, cut = long_project(tmp_path / "whole"), long_project(tmp_path / "cut")
    whole.run()
    for stage in ("equilibrate", "evolve"):
        process = start(cut)
        try:
            while process.poll() is None and not any(cut.path("store").glob(f"{stage}/*/*/state*")):
                time.sleep(0.01)
        finally:
            assert kill(process)
        assert re.search(rf"running: .*{stage} \d+%", cut.simcore("status"))
    cut.run()
    assert_same_results(cut, whole)


@pytest.mark.slow
def test_twenty_kills_at_random_moments(tmp_path):
    """Each run goes on from what the last kill left, until one ends. Then a new folder is begun.

    A kill comes once a random number of new files have appeared, so a slow machine moves none.
    """
    whole = long_project(tmp_path / "whole")
    whole.run()
    rng, kills, folders = random.Random(0), 0, count()
    while kills < 20:
        cut = long_project(tmp_path / str(next(folders)))
        while kills < 20 and killed_after(cut, rng.randrange(1, 6), rng.uniform(0, 0.3)):
            kills += 1
        cut.run()
        assert_same_results(cut, whole)


def killed_after(project, changes, delay):
    """Whether the run was still going `delay` after new files had appeared so many times."""

    def files():
        return {(root, name) for root, _, names in os.walk(project.path("")) for name in names}

    seen, process = files(), start(project)
    try:
        while process.poll() is None and changes:
            time.sleep(0.05)
            if not seen.issuperset(now := {f for f in files() if not f[1].startswith(".")}):
                seen, changes = seen | now, changes - 1
        time.sleep(delay)
    finally:
        killed = kill(process)
    assert killed or process.returncode == 0
    return killed
