"""Every run reaches its results: whichever job is late, fails or dies, and in every round."""

import logging
import os
import shutil
from types import SimpleNamespace

import pytest
from snakemake.settings.types import DAGSettings, MaxJobsPerTimespan, SchedulingSettings

import simcore
from simcore.workflow.main import MainRun, drop_default_rate_limit
from tests.support import Project, assert_same_file, in_every_job

POINT = {"N": 4, "v2": 0.28, "configs": 2, "chain_length": 1, "t_therm": 20, "t_gap": 4}
# Jobs end a while after they have written their files, as every job seems to on a cluster: some at
# random, and always those that fit one of the rows.
LINGER = """
import atexit, random, re, time
words = re.sub(r"runs/[^/]*|results[^ ]*/plan/[^/]*", "", " ".join(sys.orig_argv[1:]))
def after_a_fit(event, arguments):
    if event == "os.rename" and re.search("beta5-.*fit.nc", str(arguments[1])):
        atexit.register(time.sleep, {seconds})
sys.addaudithook(after_a_fit)
atexit.register(time.sleep, random.Random(f"{seed} {{words}}").choice([0, 0, {seconds}]))
"""
# The job dies as it is about to store a file whose path has these parts.
DIE = """
def die(event, arguments):
    if event == "os.rename" and all(part in str(arguments[1]) for part in {parts}):
        if not os.path.exists("died") or {always}:
            open("died", "w").close()
            os.kill(os.getpid(), 9)
sys.addaudithook(die)
"""
COUNT_FIELDS = """
import glob
def count(event, arguments):
    if event == "os.rename" and "trajectories-" in str(arguments[1]):
        with open("counts", "a") as file:
            print(len(glob.glob("results/store/equilibrate/*/fields-*.nc")), file=file)
sys.addaudithook(count)
"""
OUT_OF_TIME = """
from simcore.storage import deadline
if not os.path.exists("paused"):
    open("paused", "w").close()
    deadline.passed = lambda: True
"""


def test_rows_with_targets_finish_while_random_jobs_linger(tmp_path):
    """Python makes the first round's chains, since it starts no processes."""
    project, betas = Project(tmp_path), (5, 6, 7)
    for beta in betas:
        simcore.measure(project.path(""), **{**POINT, "configs": 15}, t_run=100, beta=beta)
    rows = (f"b{beta}\t{beta}\t0.01\t{12 + beta}" for beta in betas)
    project.write("name\tbeta\ttarget_error\tmax_configs", *rows)
    in_every_job(project, LINGER.format(seed=1, seconds=4))
    project.target = "results/summary.csv"
    assert project.run("--cores", "4")["choose"] == 6
    for beta, row in zip(betas, project.summary().values(), strict=True):
        plain = simcore.measure(**{**POINT, "configs": 12 + beta}, t_run=100, beta=beta)
        assert (float(row["kappa"]), int(row["configs"])) == (plain["kappa"], 12 + beta)


@pytest.mark.slow
def test_targets_ladders_and_a_history_have_the_same_bits_while_jobs_linger(tmp_path):
    lattices = "[{N: 8, beta: 5}, {N: 8, beta: 5.5}]"
    keys = f"couplings: standard_model, T_min: 146, T_max: 164, lattices: {lattices}"
    project = Project(tmp_path, config=f"history: {{{keys}, target_error: 3}}")
    project.defaults = "{N: 8, model: pure_gauge}"
    project.write(
        "name,N,beta,method,target_error,max_configs,chain_length,configs,t_run",
        *(f"t{beta},4,{beta},,0.01,{14 + beta},1,2,100" for beta in (4, 5, 6)),
        *(f"l{beta},8,{beta},barrier,3" for beta in (8.2, 8.4)),
    )
    project.run()
    late = Project(tmp_path, "late", project.extra)
    late.defaults = project.defaults
    in_every_job(late, LINGER.format(seed=2, seconds=6))
    late.run("--cores", "6")
    assert late.summary() == project.summary()
    assert len(late.summary()) == 7
    files = list(project.path("store").glob("*/*/*.nc"))
    assert len(files) == len(list(late.path("store").glob("*/*/*.nc")))
    for path in files:
        assert_same_file(path, late.path(path.relative_to(project.path(""))))


def test_points_that_fail_or_kill_their_job_hold_back_no_other_and_leave_no_fields(tmp_path):
    project = Project(tmp_path)
    project.write(
        "name,beta,keep_fields,target_error,max_configs,dt,integrator",
        "killer,7,no",
        "bad,0.5,no,,,0.38,leapfrog",
        "good,6,no,0.01,18",
    )
    in_every_job(project, DIE.format(parts=("beta7", "trajectories-0"), always=True))
    project.run("--cores", "1", check=False)
    killer, bad, good = project.summary().values()
    assert killer["warnings"].startswith("no result: its job was killed")
    assert bad["warnings"].startswith("no result: the evolution diverged")
    assert good["configs"] == "18"
    left = [path.parent.name for path in project.path("store").rglob("fields-*")]
    assert [name.split("-")[1] for name in left] == ["beta7"] * 2, "those not yet evolved"


def test_a_killed_job_is_retried_and_repeats_no_finished_unit(project):
    project.write("name\tbeta\tconfigs\tkeep_fields", "a\t7\t3\tno")
    in_every_job(project, DIE.format(parts=("trajectories-1",), always=False) + COUNT_FIELDS)
    project.target = "results/summary.csv"
    work = project.run("--retries", "1")
    assert project.rules().count("evolve") == 2
    assert (work["equilibrate"], work["evolve"]) == (3, 3)
    assert (project.folder / "counts").read_text().split() == ["7", "6", "5"], "four are kept"
    plain = simcore.measure(**{**POINT, "configs": 3}, t_run=100, beta=7)
    assert float(project.summary()["a"]["kappa"]) == plain["kappa"]


def test_chains_that_outlast_their_jobs_go_on_in_later_rounds(finished, project):
    """The first job has time for one update only, as under a cluster's limit."""
    for stage in ("evolve", "average", "fit"):
        shutil.rmtree(*project.path(f"store/{stage}").glob("N4-beta6*"))
    in_every_job(project, OUT_OF_TIME)
    project.target = "results/summary.csv"
    assert project.run()["evolve"] == 2
    assert "1 evolve reached the time limit of a job" in project.output
    assert project.rules().count("round") > 1
    assert project.summary() == finished.summary()


def test_touch_and_a_dry_run_leave_the_store_as_it_is_and_a_run_sweeps_it(project):
    def files():
        return set(project.path("store").rglob("*"))

    project.write("name\tbeta\tkeep_fields", "a\t6\tno", "b\t8\tyes")
    for stage in ("evolve", "average", "fit"):
        for path in project.path(f"store/{stage}").glob("N4-beta6*/*[!0].nc"):
            path.unlink()
    before = files()
    project.run("--touch")
    assert project.run("--dry-run")["evolve"] == 1
    assert {path for path in files() ^ before if "plan" not in path.parts} == set()
    project.target = "results/summary.csv"
    assert project.run()["equilibrate"] == 0
    kept = [path.parent.name.split("-")[1] for path in project.path("store").rglob("fields-*")]
    assert kept == ["beta8"] * 2


def test_a_run_that_ends_without_its_targets_fails(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    (tmp_path / "p.csv").write_text("N,beta,v2\n4,6,0.3")
    workflow = SimpleNamespace(
        **dict.fromkeys(("execution_settings", "scheduling_settings", "touch")),
        non_local_exec=False,
        configfiles=[],
        config_settings=SimpleNamespace(config_args=[]),
        dag_settings=DAGSettings(),
        resource_settings=SimpleNamespace(cores=1, nodes=None),
        executor_plugin=SimpleNamespace(name="local"),
        get_rule=lambda name: SimpleNamespace(),
    )
    run = MainRun(workflow, {"points": "p.csv"}, logging.getLogger("run"))

    def never_ends(number):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        run.settle(never_ends)
    run.start([])
    with pytest.raises(SystemExit, match="ended before its results were made"):
        run.succeed()


def test_only_the_default_rate_limit_is_dropped_and_any_snakemake_will_do():
    default, own = (
        SchedulingSettings(max_jobs_per_timespan=MaxJobsPerTimespan(n)) for n in (100, 5)
    )
    for settings in (default, own, object(), None):
        drop_default_rate_limit(settings)
    assert (default.max_jobs_per_timespan, own.max_jobs_per_timespan.max_jobs) == (None, 5)
