"""What passes between Snakemake's Slurm plugin and a site. Slurm's commands are scripts here."""

import io
import os
import subprocess
from math import inf

import pytest

from simcore.workflow import slurm
from simcore.workflow.slurm_queries import Place, seconds_left

QUESTION = ["sacct", "-X", "--parsable2", "--noheader", "--format=JobIdRaw,State", "--name", "run"]
PARTITIONS = """cat <<E
PartitionName=long Default=NO QoS=N/A MaxTime=UNLIMITED
PartitionName=day Default=YES QoS=N/A MaxTime=1-00:00:00
PartitionName=short Default=NO QoS=N/A MaxTime=00:30:00
PartitionName=debug Default=NO QoS=debug MaxTime=UNLIMITED
E"""
ACCOUNTS = """case "$*" in
*assoc*account=poor*) echo "02:00:00|";;
*assoc*) echo "|";;
*) printf 'normal|\\ndebug|00:10:00\\n';;
esac"""


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """Puts these scripts in the place of Slurm's commands. Each notes its arguments in a file."""
    for name in ("site", "ours"):
        (tmp_path / name).mkdir()
    monkeypatch.setenv("PATH", f"{tmp_path / 'site'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)

    def commands(**scripts):
        silent = dict.fromkeys(("squeue", "scontrol", "sacctmgr"), "true")
        for name, script in {"sbatch": "echo 1", **silent, **scripts}.items():
            (path := tmp_path / "site" / name).write_text(
                f'#!/bin/sh\necho "$@" >> {name}.calls\n{script}\n'
            )
            path.chmod(0o700)

    return commands


@pytest.fixture
def submit(commands, tmp_path, monkeypatch):
    """Our `sbatch`, without its pauses. Gives its status, the real one's calls, and the notes."""
    monkeypatch.setattr(slurm.time, "sleep", lambda seconds: None)
    monkeypatch.setattr("sys.stdin", io.StringIO())

    def submit(options, **scripts):
        commands(**scripts)
        notebook = slurm.Notebook(tmp_path / "ours")
        status = slurm.sbatch("sbatch", notebook, os.getpid(), options.split())
        calls = (tmp_path / "sbatch.calls").read_text().splitlines()
        return status, calls, " ".join(notebook.lines("notes"))

    return submit


@pytest.fixture
def site(commands, tmp_path, monkeypatch):
    """Installs the stand-ins over these commands, and submits job 1."""

    def site(**scripts):
        commands(**scripts)
        monkeypatch.setenv("SQUEUE_ALL", "")
        slurm.install(tmp_path / "ours")
        subprocess.run(["sbatch"], stdin=subprocess.DEVNULL, check=True)
        return subprocess.run(QUESTION, capture_output=True, text=True)

    return site


@pytest.mark.parametrize(
    ("accounted", "queued", "told"),
    [
        ("CANCELLED by 1234", "", "CANCELLED"),
        ("PREEMPTED", "", "CANCELLED"),
        ("PREEMPTED", "1|PREEMPTED", "CANCELLED"),
        ("PREEMPTED", "1|PENDING", "PENDING"),
        ("OUT_OF_MEMORY", "", "OUT_OF_MEMORY"),
        ("RUNNING", "", "RUNNING"),
    ],
)
def test_a_job_that_will_not_run_again_has_failed(site, accounted, queued, told):
    assert site(sacct=f"echo '1|{accounted}'", squeue=f"echo '{queued}'").stdout == f"1|{told}\n"


def test_without_accounting_a_job_on_a_hidden_partition_is_alive(site):
    hidden = 'case "$*" in *--all*) echo "1|RUNNING";; esac'
    assert site(sacct="exit 1", squeue=hidden).stdout == "1|RUNNING\n"


def test_without_accounting_a_forgotten_job_is_unknown(site):
    assert site(sacct="exit 1").stdout == "1|UNKNOWN\n"


def test_a_controller_that_does_not_answer_loses_no_job(site):
    answer = site(sacct="exit 1", squeue="exit 1")
    assert (answer.returncode, answer.stdout) == (1, "")


@pytest.mark.parametrize(
    ("place", "minutes"),
    [
        ("", 1440),
        ("-p short", 30),
        ("-p short,day", 1440),
        ("-p long", 4041),
        ("-p debug", 10),
        ("-p long --qos=debug", 10),
        ("-p long -A poor", 120),
    ],
)
def test_no_job_asks_for_more_time_than_its_place_allows(submit, place, minutes):
    status, (call,), notes = submit(f"{place} -t 4041", scontrol=PARTITIONS, sacctmgr=ACCOUNTS)
    assert status == 0 and call.endswith(f"-t {minutes}")
    assert (f"allows a job {minutes} min" in notes) == (minutes < 4041)


@pytest.mark.parametrize(("told", "seconds"), [("4:05", 245), ("1-02:00:00", 93600), ("", inf)])
def test_a_job_learns_the_time_that_it_has_left(commands, monkeypatch, told, seconds):
    commands(squeue=f"echo {told}")
    monkeypatch.setenv("SLURM_JOB_ID", "1")
    assert seconds_left() == seconds


def test_the_reason_why_jobs_wait_is_told(submit, tmp_path):
    submit("--job-name run", squeue="echo '1|None'; echo '2|QOSMaxCpuPerUserLimit'")

    def tell(note):
        raise SystemExit(note)

    with pytest.raises(SystemExit, match=r"wait in Slurm's queue.*QOSMaxCpuPerUserLimit"):
        slurm.follow(tmp_path / "ours", tell)


@pytest.mark.parametrize(
    ("limit", "shared"),
    [
        ("AssocGrpSubmitJobsLimit", True),
        ("MaxSubmitJobsPerAccount", True),
        ("QOSMaxSubmitJobPerUserLimit", False),
    ],
)
def test_with_an_empty_queue_only_a_limit_that_others_fill_is_waited_for(submit, limit, shared):
    full = f"test $(wc -l < sbatch.calls) -gt 20 && echo 1 && exit; echo {limit} >&2; exit 1"
    status, calls, notes = submit("", sbatch=full)
    assert (status == 0, len(calls) == 21) == (shared, shared)
    assert limit in notes


@pytest.mark.parametrize(
    ("resources", "accepted"),
    [
        ({"slurm_cluster": "other", "slurm_partition": "far"}, True),
        ({"slurm_account": "a,b"}, True),
        ({"slurm_partition": "far"}, False),
        ({"slurm_account": "c"}, False),
    ],
)
def test_a_place_is_tried_as_the_plugin_would_name_it(commands, resources, accepted):
    commands(
        sbatch="""case "$*" in
        *"--account=a "*|*--partition=far*--clusters=other*) ;;
        *) echo "Invalid account or account/partition combination" >&2; exit 1;;
        esac"""
    )
    assert (Place.of(resources).refusal() is None) == accepted
