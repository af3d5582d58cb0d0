"""Stand-ins for `sbatch` and `sacct`, for what Snakemake's Slurm plugin gets wrong.

It asks for more time than the site allows, and such a job waits for ever: our `sbatch` asks for no
more than the limit. It takes a submission that a site's limit refuses for a failed job: our
`sbatch` waits for room. It waits for ever on a job that is `CANCELLED by 1234`, or `PREEMPTED` and
not requeued: our `sacct` calls both CANCELLED. Without accounting it waits for ever too: our
`sacct` then answers from `squeue`, and calls a job that this has forgotten UNKNOWN, so that its
output decides.
"""

import argparse
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from simcore.workflow.slurm_queries import Place, ask, waiting_reasons

LIMIT = re.compile(r"\w*(?:Max|Grp)Submit\w*")
SHARED_LIMIT = re.compile(r"Grp|PerAccount")  # it also counts other people's jobs
WAIT_SECONDS, LONGEST_WAIT_SECONDS = 5, 60
TRIES_WITH_AN_EMPTY_QUEUE = 6
MOST_REFUSALS = 12  # before any job is accepted
QUEUE_SECONDS = 30  # between two questions about why jobs wait


@dataclass
class Notebook:
    """Lists of lines in a folder of the run's own, which the stand-ins and the run share."""

    folder: Path

    def add(self, name: str, line: str = "") -> None:
        with open(self.folder / name, "a", encoding="utf-8") as file:
            print(line, file=file)

    def lines(self, name: str) -> list[str]:
        path = self.folder / name
        return path.read_text(encoding="utf-8").splitlines() if path.exists() else []

    def our_jobs(self) -> list[str]:
        """The options with which `squeue` lists the run's jobs, once there are any."""
        return sorted(set(self.lines("selection")))


def install(folder: Path) -> None:
    """Put them first on this process's PATH. `folder` must be this run's own."""
    found = {name: path for name in ("sbatch", "sacct") if (path := shutil.which(name))}
    if "sacct" in found and not ask(found["sacct"], "--noheader", "--starttime=now").returncode:
        Notebook(folder).add("accounting")
    for name, real in found.items():
        words = [sys.executable, "-m", __name__, name, real, str(folder), str(os.getpid())]
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
        (folder / name).chmod(0o700)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"
    os.environ["SQUEUE_ALL"] = "1"  # hidden partitions too, if the plugin is told to ask `squeue`


def follow(folder: Path, tell: Callable[[str], None]) -> None:
    """Tell each reason for a wait once, for as long as the run lasts."""
    notebook, told = Notebook(folder), set()
    for second in count(1):
        time.sleep(1)
        notes = notebook.lines("notes")
        if second % QUEUE_SECONDS == 0 and (ours := notebook.our_jobs()):
            notes += [f"jobs wait in Slurm's queue. Its reason: {r}" for r in waiting_reasons(ours)]
        for note in notes:
            if note not in told:
                told.add(note)
                tell(note)


def sbatch(real: str, notebook: Notebook, owner: int, arguments: list[str]) -> int:
    script = "" if sys.stdin.isatty() else sys.stdin.read()
    place, name = _place_and_name(arguments)
    done = _submit([real, *_within_limit(arguments, place, notebook)], script, notebook, owner)
    if not done.returncode and (job := re.search(r"^\d+\b", done.stdout, re.MULTILINE)):
        notebook.add("submitted", job[0])
        for option in (f"--name={name}", *(["--clusters=all"] if place.clusters else [])):
            if option not in notebook.our_jobs():
                notebook.add("selection", option)
    elif done.returncode and not notebook.lines("submitted"):
        # A site that takes none of our jobs need not be offered thousands. Snakemake ends in order.
        notebook.add("refused")
        if len(notebook.lines("refused")) >= MOST_REFUSALS:
            os.kill(owner, signal.SIGTERM)
    sys.stdout.write(done.stdout)
    sys.stderr.write(done.stderr)
    return done.returncode


def _place_and_name(arguments: list[str]) -> tuple[Place, str]:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for flags in ("-A --account", "-p --partition", "-M --clusters", "-q --qos", "-J --job-name"):
        parser.add_argument(*flags.split(), default="")
    options = vars(parser.parse_known_args(arguments)[0])
    name = options.pop("job_name")
    return Place(**options), name


def _within_limit(arguments: list[str], place: Place, notebook: Notebook) -> list[str]:
    """The plugin gives the time as `-t MINUTES`. Each place is asked for its limit once a run."""
    if "-t" not in arguments or not arguments[at := arguments.index("-t") + 1].isdecimal():
        return arguments
    limits = dict(map(json.loads, notebook.lines("limits")))
    if (seconds := limits.get(repr(place))) is None:
        notebook.add("limits", json.dumps([repr(place), seconds := place.longest_seconds()]))
    if 60 * int(arguments[at]) <= seconds:
        return arguments
    minutes = max(1, int(seconds // 60))
    note = f"Slurm allows a job {minutes} min here. Work that takes longer goes on in further jobs"
    notebook.add("notes", note)
    return [*arguments[:at], str(minutes), *arguments[at + 1 :]]


def _submit(
    command: list[str], script: str, notebook: Notebook, owner: int
) -> subprocess.CompletedProcess[str]:
    """Wait while a limit on submitted jobs refuses it, and some job's end may make room."""
    in_vain, pause = 0, WAIT_SECONDS
    while True:
        done = subprocess.run(command, input=script, capture_output=True, text=True)
        if not (done.returncode and (limit := LIMIT.search(done.stderr))):
            return done
        clusters = [option for option in notebook.our_jobs() if option.startswith("--clusters")]
        own = ["squeue", "--all", "--noheader", f"--user={os.getuid()}", "--format=%i|", *clusters]
        if SHARED_LIMIT.search(limit[0]):
            pause = min(pause + WAIT_SECONDS, LONGEST_WAIT_SECONDS)
        elif (in_vain := 0 if "|" in ask(*own).stdout else in_vain + 1) > TRIES_WITH_AN_EMPTY_QUEUE:
            return done
        notebook.add("notes", f"jobs wait until Slurm takes more. Its reason: {limit[0]}")
        time.sleep(pause)
        os.kill(owner, 0)  # raises if the run has ended meanwhile


def sacct(real: str, notebook: Notebook, owner: int, arguments: list[str]) -> int:
    accounting = notebook.lines("accounting")
    if "--name" not in arguments:  # not a question about the states of the run's jobs
        if "-j" in arguments and not accounting:
            return 0
        return subprocess.run([real, *arguments]).returncode
    name = arguments[arguments.index("--name") + 1]
    queue = ["squeue", "--all", "--noheader", "--states=all", "--format=%i|%T"]
    queue += [*notebook.our_jobs(), f"--name={name}"]
    try:
        if accounting:
            states = _states(real, *arguments)
            if preempted := [job for job, state in states.items() if state == "PREEMPTED"]:
                queued = _states(*queue)
                states |= {job: queued[job] for job in preempted if job in queued}
        else:
            states = dict.fromkeys(notebook.lines("submitted"), "UNKNOWN") | _states(*queue)
    except subprocess.CalledProcessError as error:
        sys.stderr.write(error.stderr)
        return error.returncode
    for job, state in states.items():
        print(f"{job}|{'CANCELLED' if state == 'PREEMPTED' else state}")
    return 0


def _states(*command: str) -> dict[str, str]:
    """The first word of each job's state."""
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return dict(re.findall(r"^([^|\s]+)\|(\w+)", done.stdout, re.MULTILINE))


if __name__ == "__main__":
    command, real, folder, owner, *arguments = sys.argv[1:]
    stand_in = {"sbatch": sbatch, "sacct": sacct}[command]
    sys.exit(stand_in(real, Notebook(Path(folder)), int(owner), arguments))
