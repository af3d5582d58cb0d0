"""The cluster profile on a real Slurm of one node, which soon forgets its finished jobs.

The daemons live in namespaces of their own, with no network but loopback and a private /etc/slurm.
"""

import os
import re
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager

import pytest

from simcore.atlas import load
from tests.support import ROOT, SMALL_ATLAS, Project, assert_same_file, in_every_job

pytestmark = pytest.mark.slurm

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
NodeName={host} NodeAddr=127.0.0.1 CPUs={cpus} RealMemory=16000
PartitionName=test Nodes=ALL Default=YES State=UP
PartitionName=minute Nodes=ALL MaxTime=1 State=UP
SlurmUser=root
AuthInfo=socket=/etc/slurm/munge.socket
StateSaveLocation=/etc/slurm/state
SlurmdSpoolDir=/etc/slurm/spool
SlurmctldPidFile=/etc/slurm/controller.pid
SlurmdPidFile=/etc/slurm/node.pid
JobCompType=jobcomp/filetxt
JobCompLoc=/etc/slurm/completed
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MailProg=/bin/true
MinJobAge=2
"""
ACCOUNTING = """\
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=/etc/slurm/munge.socket
AccountingStorageEnforce=associations,limits
"""
DATABASE = """\
AuthInfo=socket=/etc/slurm/munge.socket
DbdHost=localhost
SlurmUser=root
PidFile=/etc/slurm/database.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StorageUser=root
"""
# Name lookups ignore loopback unless it has a second address.
ISOLATE = """
ip link set lo up; ip address add 127.0.0.2/8 dev lo; mount --bind "$0" /etc/slurm; cd /etc/slurm
exec munged --foreground --key-file=key --socket=$PWD/munge.socket --pid-file=munge.pid \
    --seed-file=seed --log-file=munge.log
"""
SLOW_UPDATES = """
import time
from simcore.storage.checkpoint import Checkpoints
def tick(self, *arguments, tick=Checkpoints.tick):
    time.sleep("history" in self.output.name)
    tick(self, *arguments)
Checkpoints.tick = tick
"""


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "Slurm did not start"
        time.sleep(0.2)


def succeeds(*command):
    return not subprocess.run(command, capture_output=True).returncode


@contextmanager
def cluster(folder, accounting=False):
    """The words that run a command inside it, and its list of completed jobs."""
    folder.chmod(0o755)
    host = socket.gethostname().split(".")[0]
    (folder / "slurm.conf").write_text(
        CONFIGURATION.format(host=host, cpus=2) + ACCOUNTING * accounting
    )
    (folder / "key").write_bytes(os.urandom(64))
    (folder / "key").chmod(0o600)
    with ExitStack() as stack:

        def daemon(*command):
            process = stack.enter_context(subprocess.Popen(command))
            stack.callback(process.terminate)
            return process.pid

        pid = daemon("unshare", "--net", "--mount", "sh", "-ec", ISOLATE, folder)
        wait_until((folder / "munge.socket").exists)
        inside = ["nsenter", f"--target={pid}", "--net", "--mount", "--wd=."]
        if accounting:
            (folder / "slurmdbd.conf").write_text(DATABASE)
            (folder / "slurmdbd.conf").chmod(0o600)
            data = ["--no-defaults", "--user=root", f"--datadir={folder}/data"]
            assert succeeds("mariadb-install-db", *data)
            server = ["--bind-address=127.0.0.1", f"--socket={folder}/sql", "--skip-grant-tables"]
            daemon(*inside, "mariadbd", *data, *server)
            wait_until((folder / "sql").exists)
            daemon(*inside, "slurmdbd", "-D")
            add = [*inside, "sacctmgr", "--immediate", "add"]
            wait_until(lambda: succeeds(*add, "cluster", "test"))
        daemon(*inside, "slurmctld", "-D", "-i")
        daemon(*inside, "slurmd", "-D")
        state = [*inside, "sinfo", "--noheader", "--format=%t"]
        wait_until(lambda: subprocess.run(state, capture_output=True).stdout.strip() == b"idle")
        stack.callback(subprocess.run, [*inside, "scancel", "--partition=test,minute"])
        yield inside, folder / "completed"


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("slurm")) as running:
        yield running


@pytest.fixture(scope="module")
def accounted(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("accounting"), accounting=True) as running:
        yield running


@pytest.fixture(params=["slurm", "accounted"])
def either(request):
    return request.getfixturevalue(request.param)


def submitting(inside, project, *options):
    return [*inside, *project.command("--profile", ROOT / "profiles/slurm", *options)]


def through(inside, project, *options, check=True):
    return project.call(["timeout", "1800", *submitting(inside, project, *options)], check)


def four_targets(folder):
    project = Project(folder)
    project.defaults = "{N: 6, v2: 0.4, configs: 4, t_run: 200, target_error: 0.2, max_configs: 16}"
    project.write("name\tbeta", "a\t5", "b\t5.5", "c\t6", "d\t4.5")
    return project


def history(folder):
    lattices = "[{N: 8, beta: 5}, {N: 12, beta: 6.75}]"
    keys = f"couplings: standard_model, T_min: 146, T_max: 164, lattices: {lattices}"
    project = Project(folder, config=f"history: {{{keys}, target_error: 3}}")
    project.write("name\tbeta", "a\t6")
    return project


@pytest.mark.parametrize("make", [four_targets, history])
def test_rounds_give_the_local_summary_after_a_kill_of_snakemake(slurm, tmp_path, make):
    """The jobs that the kill leaves behind run on, and race with those of the second run."""
    project = make(tmp_path)
    command = submitting(slurm[0], project)
    with subprocess.Popen(command, cwd=tmp_path, env=project.environment) as run:
        while run.poll() is None and not any(tmp_path.glob(".snakemake/simcore/runs/*/*.journal")):
            time.sleep(0.05)
        run.kill()
    assert not project.path("summary.csv").exists()
    assert "never awaited" not in through(slurm[0], project)
    rows, project.results = project.summary(), "local"
    project.run()
    assert rows == project.summary()


@pytest.mark.parametrize(
    ("resource", "words"),
    [
        ("slurm_account=my-project", "Invalid account or account/partition combination"),
        ("slurm_partition=short", "Invalid partition name specified"),
        ("constraint=absent", "Invalid feature specification"),
    ],
)
def test_a_refusal_ends_the_run_with_slurms_own_words(accounted, tmp_path, resource, words):
    project = four_targets(tmp_path)
    command = submitting(accounted[0], project, "--default-resources", resource)
    done = subprocess.run(
        command, cwd=tmp_path, env=project.environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode
    assert words in done.stderr
    assert words in "".join(path.read_text() for path in tmp_path.glob(".snakemake/log/*"))


def test_the_summary_is_the_local_one_and_a_failing_point_holds_back_no_other(slurm, tmp_path):
    inside, completed = slurm
    project = Project(tmp_path)
    header = "name\tbeta\tconfigs\ttarget_error\tmax_configs\tdt\tintegrator"
    project.write(header, "a\t6\t4", "b\t8\t2\t0.01\t18", "bad\t0.5\t2\t\t\t0.38\tleapfrog")
    completed.write_text("")
    through(inside, project, "--retries", "0", check=False)
    rows, project.results = project.summary(), "local"
    project.run(check=False)
    local = project.summary()
    for bad in (rows["bad"], local["bad"]):  # its figures are those of whichever chain failed first
        assert bad.pop("warnings").startswith("no result: the evolution diverged")
    assert rows == local
    assert [row["configs"] for row in rows.values()] == ["4", "18", ""]
    jobs = completed.read_text().splitlines()
    assert all("ProcCnt=1 " in job for job in jobs)
    assert 0 < len(jobs) < 12, "24 chains, with one job for each stage of each round"


def test_the_rungs_and_shots_of_a_ladder_give_the_local_rate(slurm, tmp_path):
    project = Project(tmp_path)
    project.defaults = "{model: pure_gauge, method: barrier, target_error: 2}"
    project.write("name\tN\tbeta", "a\t8\t8.4")
    through(slurm[0], project, "--retries", "0")
    rows, project.results = project.summary(), "local"
    project.run()
    assert rows == project.summary()
    assert rows["a"]["log_kappa_top"]


def test_an_atlas_is_made_and_one_is_asked_as_on_a_laptop(slurm, tmp_path):
    atlas = f"atlas: {{patches: [{', '.join(SMALL_ATLAS)}]}}"
    project = Project(tmp_path, config=f"{atlas}\nhistory: {{couplings: standard_model}}")
    project.write("name\tbeta", "a\t6")
    through(slurm[0], project, "--retries", "0")
    project.results = "local"
    project.run()
    for name in ("atlas.nc", "tables/freeze_out.nc"):
        assert_same_file(tmp_path / "results" / name, project.path(name))


def test_lifts_refine_the_shipped_atlas_as_on_a_laptop(slurm, tmp_path):
    lifts = "{method: lifts, N: 8, beta: 6, x: [0.3], v: [1.2], target_error: 3}"
    shipped = ROOT / "simcore/data/atlas.nc"
    project = Project(tmp_path, config=f"atlas: {{builds_on: '{shipped}', patches: [{lifts}]}}")
    project.write("name\tbeta", "a\t6")
    through(slurm[0], project, "--retries", "0")
    project.results = "local"
    project.run()
    assert_same_file(tmp_path / "results/atlas.nc", project.path("atlas.nc"))
    before, after = (load(path).record["point_x"].size for path in (shipped, project.path("")))
    assert after > before


def test_accounting_is_used_and_a_submit_limit_costs_no_retry(accounted, tmp_path):
    inside, _ = accounted
    project = Project(tmp_path)
    project.write("name\tbeta", "a\t6", "b\t8")
    limit = [*inside, "sacctmgr", "--immediate", "modify", "user", "root", "set"]
    project.call([*limit, "MaxSubmitJobs=1"])
    try:
        sleep = [*inside, "sbatch", "--output=/dev/null", "--wrap=sleep 30"]
        project.call(sleep)
        wait_until(lambda: not succeeds(*sleep))
        assert "MaxSubmit" in project.call(sleep, check=False)
        said = through(inside, project, "--retries", "0", "--verbose")
    finally:
        project.call([*limit, "MaxSubmitJobs=-1"])
    assert "command=sacct" in said
    assert "Trying to restart" not in said
    assert [row["configs"] for row in project.summary().values()] == ["2", "2"]


def test_a_cancelled_job_is_retried_with_more_time_and_resumes(either, tmp_path):
    inside, completed = either
    project = Project(tmp_path, config="checkpoint_seconds: 0.2")
    project.write("name\tN\tbeta\tconfigs\tt_run", "a\t16\t6\t1\t20000")
    command = submitting(inside, project)
    completed.write_text("")
    with subprocess.Popen(command, cwd=tmp_path, env=project.environment) as run:
        while run.poll() is None and not any(project.path("store").glob("evolve/*/*/state.nc")):
            time.sleep(0.05)
        project.call([*inside, "scancel", "--partition=test"])
    assert run.returncode == 0
    jobs = [dict(w.split("=", 1) for w in j.split() if "=" in w) for j in completed.open()]
    cancelled = [job["JobState"] for job in jobs].index("CANCELLED")
    assert int(jobs[cancelled + 1]["TimeLimit"]) == 2 * int(jobs[cancelled]["TimeLimit"])
    through_slurm, project.results = project.summary(), "local"
    project.run()
    assert project.summary() == through_slurm


def test_a_chain_that_outlasts_its_partitions_time_limit_goes_on_in_further_jobs(slurm, tmp_path):
    """A pause after each update makes the chain last over 70 s on any machine."""
    inside, completed = slurm
    project = Project(tmp_path)
    project.write("name\tbeta\tconfigs\tt_therm", "a\t6\t1\t140")
    project.target, project.results = "local/summary.csv", "local"
    project.run()
    local, project.target, project.results = project.summary(), "results/summary.csv", "results"
    in_every_job(project, SLOW_UPDATES)
    completed.write_text("")
    said = through(inside, project, "--set-resources", "equilibrate:slurm_partition=minute")
    assert "Slurm allows a job 1 min here" in said
    assert "1 equilibrate reached the time limit" in said
    jobs = [job for job in completed.read_text().splitlines() if "Partition=minute" in job]
    assert len(jobs) > 1
    assert all("JobState=COMPLETED" in job and "TimeLimit=1 " in job for job in jobs)
    assert project.summary() == local


def test_a_threaded_job_uses_the_cpus_that_it_was_given(slurm, tmp_path):
    """The node has as many CPUs as there are chains, and the login node has one."""
    inside, completed = slurm
    project = Project(tmp_path, config="max_threads: 2")
    project.write("name\tN\tbeta\tconfigs", "a\t48\t10\t2")
    completed.write_text("")
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    through([*inside, *one_core], project, "--printshellcmds", "--slurm-keep-successful-logs")
    assert "ProcCnt=2 " in completed.read_text()
    logs = "".join(
        path.read_text() for path in tmp_path.glob(".snakemake/slurm_logs/rule_e*/*/*.log")
    )
    assert set(re.findall(r"--threads (\d+)", logs)) == {"2"}
