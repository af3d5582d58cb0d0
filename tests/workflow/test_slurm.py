"""The cluster profile on a real Slurm of one node.

The daemons live in namespaces of their own, with no network but loopback and a private /etc/slurm.
"""

import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from tests.support import ROOT, Project, read_csv

pytestmark = pytest.mark.slurm

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
NodeName={host} NodeAddr=127.0.0.1 CPUs={cpus} RealMemory=16000
PartitionName=test Nodes=ALL Default=YES State=UP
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
MinJobAge=43200
"""
# Name lookups ignore loopback unless it has a second address.
ISOLATE = """
ip link set lo up; ip address add 127.0.0.2/8 dev lo; mount --bind "$0" /etc/slurm; cd /etc/slurm
exec munged --foreground --key-file=key --socket=$PWD/munge.socket --pid-file=munge.pid \
    --seed-file=seed --log-file=munge.log
"""


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "Slurm did not start"
        time.sleep(0.2)


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    """The words that run a command inside the cluster, and its list of completed jobs."""
    folder = tmp_path_factory.mktemp("slurm")
    folder.chmod(0o755)
    host = socket.gethostname().split(".")[0]
    (folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, cpus=os.cpu_count()))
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
        daemon(*inside, "slurmctld", "-D", "-i")
        daemon(*inside, "slurmd", "-D")
        state = [*inside, "sinfo", "--noheader", "--format=%t"]
        wait_until(lambda: subprocess.run(state, capture_output=True).stdout.strip() == b"idle")
        stack.callback(subprocess.run, [*inside, "scancel", "--partition=test"])
        yield inside, folder / "completed"


def test_the_quick_config_gives_the_local_summary(slurm, tmp_path):
    inside, completed = slurm
    project = Project(tmp_path)
    quick = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "all"]
    quick += ["--configfile", ROOT / "config/quick.yaml"]
    project.call([*inside, *quick, "--profile", ROOT / "profiles/slurm"])
    project.call([*quick, "--cores", "all", "--config", "results=local"])
    assert read_csv(tmp_path / "results/quick/summary.csv") == read_csv(
        tmp_path / "local/summary.csv"
    )
    jobs = completed.read_text().splitlines()
    assert all("JobState=COMPLETED" in job and "ProcCnt=1 " in job for job in jobs)
    chains = list(tmp_path.glob("local/store/evolve/*/*.nc"))
    assert 0 < len(jobs) < len(chains), "short jobs are grouped"


def test_a_cancelled_job_is_retried_with_more_time_and_resumes(slurm, tmp_path):
    inside, completed = slurm
    project = Project(tmp_path, config="checkpoint_seconds: 0.2")
    project.write("name\tN\tbeta\tconfigs\tt_run", "a\t16\t6\t1\t20000")
    command = [*inside, *project.command("--profile", ROOT / "profiles/slurm")]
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


def test_a_large_lattice_gets_more_threads_than_the_login_node_has(slurm, tmp_path):
    inside, completed = slurm
    project = Project(tmp_path, config="max_threads: 2")
    project.write("name\tN\tbeta\tconfigs", "a\t48\t10\t1")
    completed.write_text("")
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    project.call([*inside, *one_core, *project.command("--profile", ROOT / "profiles/slurm")])
    assert completed.read_text().count("ProcCnt=2 ") == 2
