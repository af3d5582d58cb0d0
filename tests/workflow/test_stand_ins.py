"""What Snakemake's Slurm plugin is told about its jobs. Slurm's commands are scripts here."""

import os
import subprocess

import pytest

from simcore.workflow import slurm

QUESTION = ["sacct", "-X", "--parsable2", "--noheader", "--format=JobIdRaw,State", "--name", "run"]


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Installs the stand-ins over these commands, and submits job 1."""

    def site(**scripts):
        for name in ("site", "ours"):
            (tmp_path / name).mkdir()
        for name, script in {"sbatch": "echo 1", "squeue": "true", **scripts}.items():
            (tmp_path / "site" / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / "site" / name).chmod(0o700)
        monkeypatch.setenv("PATH", f"{tmp_path / 'site'}{os.pathsep}{os.environ['PATH']}")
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
