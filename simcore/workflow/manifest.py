"""A job's manifest, which lists its units, and its journal, which tells how each has ended.

They live in a folder of the run's own, outside the store. A job that has been through its list
copies its journal to its mark, which is the only file of it that Snakemake knows.

Snakemake imports this module inside every cluster job, so it uses the standard library alone.
"""

import json
import os
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, fields
from enum import StrEnum
from itertools import groupby
from math import ceil
from pathlib import Path
from typing import Any, Self

SCRATCH = Path(".snakemake", "simcore")
RUNS = SCRATCH / "runs"
SUPERSEDED = "superseded"  # a file in the folder of a run that a later one has taken over from
TIME_MARGIN = 3
LOST_MINUTES, LOST_MB = 2, 400
POLL_SECONDS = 0.5
RESERVED = "reserved_threads"  # a resource, since Snakemake tells a cluster job all its resources


@dataclass
class Call:
    """A unit, as a job needs to know it."""

    stage: str
    home: str  # a module whose `MEASUREMENT` has the stage
    arguments: dict[str, Any]
    output: str
    makes: list[str]  # those of its files that are wanted
    after: list[str]  # the outputs of the round's units that it reads from
    log: str
    seconds: float
    forced: bool = False
    points: list[str] = field(default_factory=list)  # the names of those that need it
    chain: int | None = None


@dataclass
class Job:
    run: str
    name: str  # the numbers of its round, and of itself
    calls: list[Call]
    memory_mb: float
    most_threads: int = 1
    after: list[str] = field(default_factory=list)  # the marks of the jobs that it waits for
    transient: dict[str, list[str]] = field(default_factory=dict)  # each file, and its readers
    priority: float = 0.0
    tries: int = 1  # one more attempt follows them, which only records that the job is lost
    latency: float = 0.0  # seconds until another node's file may be expected to show
    submitted: bool = False  # to a cluster

    @property
    def stage(self) -> str:
        """Its rule."""
        return self.calls[0].stage

    @property
    def seconds(self) -> float:
        return sum(call.seconds for call in self.calls)

    def file(self, kind: str) -> str:
        """`kind` is done for the mark, journal, or log."""
        return job_file(self.run, self.name, f"{self.stage}.{kind}")

    @property
    def manifest(self) -> str:
        return job_file(self.run, self.name, "json")

    def description(self) -> str:
        """A line for each folder that it writes to: the points, the units and the files."""
        folders = defaultdict(list)
        for call in self.calls:
            folders[call.stage, os.path.dirname(call.output)].append(call)
        lines = []
        for (stage, folder), calls in folders.items():
            points = dict.fromkeys(name for call in calls for name in call.points)
            chains = sorted(call.chain for call in calls if call.chain is not None)
            what, where = stage, calls[0].output
            if chains:
                what, where = f"{stage} {_named(chains)}", f"{folder}/"
            lines.append(f"    {', '.join(points)}: {what} -> {where}")
        return "\n".join(lines)

    def minutes(self, attempt: int) -> int:
        """With a margin and a minute to start and compile; doubled on each retry."""
        first = ceil(1 + TIME_MARGIN * self.seconds / 60)
        return first * 2 ** (attempt - 1) if attempt <= self.tries else LOST_MINUTES

    def megabytes(self, attempt: int) -> int:
        return attempt * round(self.memory_mb) if attempt <= self.tries else LOST_MB

    def write(self) -> None:
        path = Path(self.manifest)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(self, default=_plain), encoding="utf-8")

    @classmethod
    def read(cls, path: str | Path) -> Self:
        stored = json.loads(Path(path).read_text(encoding="utf-8"))
        return cls(**{**stored, "calls": [Call(**call) for call in stored["calls"]]})


def _named(chains: list[int]) -> str:
    """As in `chains 0-3, 7`."""
    spans = [[c for _, c in run] for _, run in groupby(enumerate(chains), lambda p: p[1] - p[0])]
    listed = ", ".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)
    return f"chains {listed}" if len(chains) > 1 else f"chain {listed}"


def _plain(value: Any) -> Any:
    """Settings go by their fields alone: they may have cached more."""
    if isinstance(value, Path):
        return str(value)
    return {each.name: getattr(value, each.name) for each in fields(value)}


def job_file(run: str, name: str, suffix: str) -> str:
    return f"{RUNS}/{run}/{name}.{suffix}"


class State(StrEnum):
    STARTED = "started"
    DONE = "done"
    FOUND = "found"  # its files were there already
    FAILED = "failed"
    PAUSED = "paused"  # at its job's time limit. The next round goes on from its checkpoint


@dataclass
class JournalEntry:
    output: str
    state: State
    cause: str = ""

    @property
    def ended(self) -> bool:
        return self.succeeded or self.state == State.FAILED

    @property
    def succeeded(self) -> bool:
        return self.state in (State.DONE, State.FOUND)

    def line(self) -> str:
        """It opens with a line break, so that half a line from a kill spoils no other."""
        return "\n" + json.dumps(vars(self))


def read_journal(path: str) -> dict[str, JournalEntry]:
    """The last entry of each unit, from a journal or a mark."""
    entries = {}
    with suppress(OSError):
        for line in Path(path).read_text(encoding="utf-8", errors="replace").splitlines():
            with suppress(ValueError):
                entry = JournalEntry(**json.loads(line))
                entries[entry.output] = entry
    return entries


def absent_after(seconds: float, paths: Iterable[str]) -> list[str]:
    """Wait for files that another node wrote, and return those that never show."""
    deadline, absent = time.monotonic() + seconds, list(paths)
    while (absent := [p for p in absent if not os.path.exists(p)]) and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
        for folder in set(map(os.path.dirname, absent)):
            with suppress(OSError):
                os.listdir(folder)  # makes a network disk forget that they were absent
    return absent
