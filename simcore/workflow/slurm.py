"""Stand-ins for `sbatch` and `sacct`, for what Snakemake's Slurm plugin gets wrong.

It takes a submission that a site's limit refuses for a failed job: our `sbatch` waits for room.
It waits for ever on a job that is `CANCELLED by 1234`, or `PREEMPTED` and not requeued: our `sacct`
calls both CANCELLED. Without accounting it waits for ever too: our `sacct` then answers from
`squeue`, and calls a job that this has forgotten UNKNOWN, so that its output decides.
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

LIMIT = re.compile(r"(Max|Grp)Submit")
WAIT_SECONDS = 5
TRIES_WITH_AN_EMPTY_QUEUE = 6
MOST_REFUSALS = 12  # before any job is accepted
PLACE = {"slurm_account": "--account", "slurm_partition": "--partition"}  # by their resources
WRONG_PLACE = re.compile(r"invalid (account|partition)", re.IGNORECASE)


def _run(*command: str, script: str | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=script, capture_output=True, text=True)


def install(folder: Path) -> None:
    """Put them first on this process's PATH. `folder` must be this run's own."""
    found = {name: path for name in ("sbatch", "sacct") if (path := shutil.which(name))}
    if "sacct" in found and not _run(found["sacct"], "--noheader", "--starttime=now").returncode:
        (folder / "accounting").touch()
    for name, real in found.items():
        words = [sys.executable, "-m", __name__, name, real, str(folder), str(os.getpid())]
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
        (folder / name).chmod(0o700)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"
    os.environ["SQUEUE_ALL"] = "1"  # hidden partitions too, if the plugin is told to ask `squeue`


def refusal(place: tuple[object, ...]) -> str | None:
    """Slurm's words, if it does not know these values of `PLACE`. Nothing is submitted."""
    options = [
        f"{flag}={value}" for flag, value in zip(PLACE.values(), place, strict=True) if value
    ]
    if not (options and shutil.which("sbatch")):
        return None
    done = _run("sbatch", "--test-only", *options, "--wrap=true", script="")
    if done.returncode and WRONG_PLACE.search(done.stderr):
        return f"{' '.join(options)}: {'; '.join(done.stderr.strip().splitlines())}"
    return None


def sbatch(real: str, submitted: Path, owner: int, arguments: list[str]) -> int:
    script, tries = "" if sys.stdin.isatty() else sys.stdin.read(), 0
    while (done := _run(real, *arguments, script=script)).returncode and LIMIT.search(done.stderr):
        queue = _run("squeue", "--all", "--noheader", f"--user={os.getuid()}").stdout
        if (tries := 0 if queue else tries + 1) > TRIES_WITH_AN_EMPTY_QUEUE:
            break  # no job of ours will make room
        time.sleep(WAIT_SECONDS)
        os.kill(owner, 0)  # raises if the run has ended meanwhile
    if not done.returncode and (job := re.search(r"^\d+\b", done.stdout, re.MULTILINE)):
        with open(submitted, "a") as file:
            print(job[0], file=file)
    elif done.returncode and not submitted.exists():
        _count_refusal(submitted.with_name("refused"), owner)
    sys.stdout.write(done.stdout)
    sys.stderr.write(done.stderr)
    return done.returncode


def _count_refusal(tally: Path, owner: int) -> None:
    """A site that takes none of our jobs need not be offered thousands. Snakemake ends in order."""
    with open(tally, "a") as file:
        print(file=file)
    if tally.stat().st_size >= MOST_REFUSALS:
        os.kill(owner, signal.SIGTERM)


def sacct(real: str, submitted: Path, owner: int, arguments: list[str]) -> int:
    accounting = submitted.with_name("accounting").exists()
    if "--name" not in arguments:  # not a question about the states of the run's jobs
        if "-j" in arguments and not accounting:
            return 0
        return subprocess.run([real, *arguments]).returncode
    name = arguments[arguments.index("--name") + 1]
    queue = ["squeue", "--all", "--noheader", "--states=all", "--format=%i|%T", f"--name={name}"]
    try:
        if accounting:
            states = _states(real, *arguments)
            if preempted := [job for job, state in states.items() if state == "PREEMPTED"]:
                queued = _states(*queue)
                states |= {job: queued[job] for job in preempted if job in queued}
        else:
            jobs = submitted.read_text().split() if submitted.exists() else []
            states = dict.fromkeys(jobs, "UNKNOWN") | _states(*queue)
    except subprocess.CalledProcessError as error:
        sys.stderr.write(error.stderr)
        return error.returncode
    for job, state in states.items():
        print(f"{job}|{'CANCELLED' if state == 'PREEMPTED' else state}")
    return 0


def _states(*command: str) -> dict[str, str]:
    """The first word of each job's state."""
    (done := _run(*command)).check_returncode()
    return dict(re.findall(r"^([^|\s]+)\|(\w+)", done.stdout, re.MULTILINE))


if __name__ == "__main__":
    command, real, folder, owner, *arguments = sys.argv[1:]
    stand_in = {"sbatch": sbatch, "sacct": sacct}[command]
    sys.exit(stand_in(real, Path(folder, "submitted"), int(owner), arguments))
