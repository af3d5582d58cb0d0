"""Stand-ins for `sbatch` and `sacct`, for two things that Snakemake's Slurm plugin cannot do.

It takes a submission that a site's limit refuses for a failed job: our `sbatch` waits for room.
Without accounting it waits for ever, on `sacct` or on a job that `squeue` has forgotten: our
`sacct` then answers from `squeue`, and calls such a job UNKNOWN, so that its output decides.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

LIMIT = re.compile(r"(Max|Grp)Submit")
WAIT_SECONDS = 5
TRIES_WITH_AN_EMPTY_QUEUE = 6


def _run(*command: str, script: str | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=script, capture_output=True, text=True)


def install(folder: Path) -> None:
    """Put them first on this process's PATH. `folder` must be this run's own."""
    found = {name: path for name in ("sbatch", "sacct") if (path := shutil.which(name))}
    if "sacct" in found and not _run(found["sacct"], "--noheader", "--starttime=now").returncode:
        del found["sacct"]
    for name, real in found.items():
        words = [sys.executable, "-m", __name__, name, real, str(folder), str(os.getpid())]
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
        (folder / name).chmod(0o700)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"


def sbatch(real: str, submitted: Path, owner: int, arguments: list[str]) -> int:
    script, tries = "" if sys.stdin.isatty() else sys.stdin.read(), 0
    while (done := _run(real, *arguments, script=script)).returncode and LIMIT.search(done.stderr):
        queue = _run("squeue", "--noheader", f"--user={os.getuid()}").stdout
        if (tries := 0 if queue else tries + 1) > TRIES_WITH_AN_EMPTY_QUEUE:
            break  # no job of ours will make room
        time.sleep(WAIT_SECONDS)
        os.kill(owner, 0)  # raises if the run has ended meanwhile
    if not done.returncode and (job := re.search(r"^\d+\b", done.stdout, re.MULTILINE)):
        with open(submitted, "a") as file:
            print(job[0], file=file)
    sys.stdout.write(done.stdout)
    sys.stderr.write(done.stderr)
    return done.returncode


def sacct(real: str, submitted: Path, owner: int, arguments: list[str]) -> int:
    if "--name" not in arguments:  # not a question about the run's jobs
        return subprocess.run([real, *arguments]).returncode
    jobs = submitted.read_text().split() if submitted.exists() else []
    name = arguments[arguments.index("--name") + 1]
    done = _run("squeue", "--noheader", "--states=all", "--format=%i|%T", f"--name={name}")
    if not done.returncode:
        listed = set(re.findall(r"^\d+", done.stdout, re.MULTILINE))
        sys.stdout.write(done.stdout + "".join(f"{j}|UNKNOWN\n" for j in jobs if j not in listed))
    return done.returncode


if __name__ == "__main__":
    command, real, folder, owner, *arguments = sys.argv[1:]
    stand_in = {"sbatch": sbatch, "sacct": sacct}[command]
    sys.exit(stand_in(real, Path(folder, "submitted"), int(owner), arguments))
