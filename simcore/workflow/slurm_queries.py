"""What Slurm is asked: about a place to run, about its limit on time, and why jobs wait."""

import getpass
import os
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any, Self

WRONG_PLACE = re.compile(r"invalid (account|partition|entry for --cluster)", re.IGNORECASE)
DURATION = re.compile(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)")  # days-hours:minutes:seconds
ANSWER_SECONDS = 60


def ask(*command: str) -> subprocess.CompletedProcess[str]:
    """A command that is absent, or that does not answer, has failed."""
    try:
        return subprocess.run(
            command, input="", capture_output=True, text=True, timeout=ANSWER_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))


def _seconds(text: str) -> float:
    """Of a duration as Slurm prints it. Any other text, such as UNLIMITED, is no limit."""
    if not (found := DURATION.fullmatch(text.strip())):
        return inf
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


@dataclass(frozen=True)
class Place:
    """Where a job is sent. Each field is named after its option of `sbatch`."""

    account: str = ""
    partition: str = ""
    clusters: str = ""
    qos: str = ""

    @classmethod
    def of(cls, resources: Mapping[str, Any]) -> Self:
        """As Snakemake's plugin reads a job's resources. Of several accounts it takes the first."""
        accounts = re.findall(r"[^,\s]+", str(resources.get("slurm_account") or ""))
        clusters = filter(None, map(resources.get, ("cluster", "clusters", "slurm_cluster")))
        partition = resources.get("slurm_partition") or ""
        return cls(next(iter(accounts), ""), str(partition), str(next(clusters, "")))

    def refusal(self) -> str | None:
        """Slurm's words, if it does not know this place. Nothing is submitted."""
        options = [f"--{name}={value}" for name, value in vars(self).items() if value]
        if not options:
            return None
        done = ask("sbatch", "--test-only", *options, "--wrap=true")
        if done.returncode and WRONG_PLACE.search(done.stderr):
            return f"{' '.join(options)}: {'; '.join(done.stderr.strip().splitlines())}"
        return None

    def longest_seconds(self) -> float:
        """Of a job here. `sbatch` accepts a longer one, which then waits for ever.

        The partition, the user's association and the QOS of either may each set a limit.
        """
        names = {"account": self.account, "cluster": self.clusters}
        chosen = [f"{name}={value}" for name, value in names.items() if value]
        own = _accounts("assoc", f"user={getpass.getuser()}", *chosen, "format=maxwall,defaultqos")
        qos_limits = dict(_accounts("qos", "format=name,maxwall"))
        limits = [limit for limit, _ in own]
        limits += [qos_limits.get(self.qos or default or "normal", "") for _, default in own]
        of_partitions = [
            min(
                _seconds(each.get("MaxTime", "")), _seconds(qos_limits.get(each.get("QoS", ""), ""))
            )
            for each in self._partitions()
        ]
        return min([max(of_partitions, default=inf), *map(_seconds, limits)])

    def _partitions(self) -> list[dict[str, str]]:
        """The settings of those that a job may run in."""
        cluster = [f"--clusters={self.clusters.split(',')[0]}"] if self.clusters else []
        lines = ask("scontrol", *cluster, "--all", "--oneliner", "show", "partition").stdout
        found = [dict(re.findall(r"(\w+)=(\S*)", line)) for line in lines.splitlines()]
        if self.partition:
            return [
                each for each in found if each.get("PartitionName") in self.partition.split(",")
            ]
        return [each for each in found if each.get("Default") == "YES"]


def _accounts(*words: str) -> list[tuple[str, str]]:
    """Two columns from the accounting's database. No rows, where there is none."""
    done = ask("sacctmgr", "--noheader", "--parsable2", "show", *words)
    return re.findall(r"^([^|\n]*)\|([^|\n]*)$", done.stdout, re.MULTILINE)


def seconds_left() -> float:
    """Of the Slurm job that this process runs in. Infinite if there is none."""
    if not (job := os.environ.get("SLURM_JOB_ID")):
        return inf
    lines = ask("squeue", "--all", "--noheader", f"--jobs={job}", "--format=%L").stdout.split()
    return min(map(_seconds, lines), default=inf)


def waiting_reasons(selection: list[str]) -> list[str]:
    """Why the jobs wait that these options of `squeue` select."""
    done = ask("squeue", "--all", "--noheader", "--states=PENDING", "--format=%i|%r", *selection)
    reasons = re.findall(r"^[^|\s]+\|(.+)$", done.stdout, re.MULTILINE)
    return [reason for reason in dict.fromkeys(reasons) if reason != "None"]
