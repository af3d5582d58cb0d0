"""How far a run has got, by the estimated cost of its units, and which of them have failed."""

import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from simcore.errors import PREFIX
from simcore.storage import progress
from simcore.tasks.costs import PRESENTATION_SECONDS
from simcore.workflow.ending import ending
from simcore.workflow.manifest import Job, State, read_journal
from simcore.workflow.run import PlanStore

STOPPED = (
    "Stopped before the summary, as --until or --omit-from asked. `simcore status` shows what is "
    "stored"
)


class Progress:
    """The logger plugin tells it of the jobs that start and end, and displays it."""

    def __init__(self, store: PlanStore, find: Callable[[str, str], Job]) -> None:
        self.store, self.find = store, find
        self.running: dict[int, Job | str] = {}  # by Snakemake's number; other rules by name
        self._planned = self._later = 0.0  # seconds
        self._ended: dict[str, float] = {}  # seconds, by job
        self._failures: dict[str, str] = {}
        self.stops_early = False  # as --until or --omit-from asks

    def plan(self, jobs: list[Job], later_seconds: float) -> None:
        self._planned = sum(self._ended.values()) + sum(job.seconds for job in jobs)
        self._later = later_seconds

    def started(self, number: int, rule: str, wildcards: dict[str, str]) -> None:
        if wildcards.keys() == {"run", "job"}:
            job = self.find(wildcards["run"], wildcards["job"])
            self._ended.pop(job.name, None)
            self.running[number] = job
        else:
            self.running[number] = rule

    def ended(self, number: int) -> None:
        if isinstance(job := self.running.pop(number, None), Job):
            self._ended[job.name] = self._done_of(job)

    def _done_of(self, job: Job) -> float:
        """In seconds."""
        journal, seconds = read_journal(job.file("journal")), 0.0
        for call in job.calls:
            if entry := journal.get(call.output):
                if entry.state == State.STARTED:
                    seconds += call.seconds * (progress.running(Path(call.output)) or 0)
                elif entry.ended:
                    seconds += call.seconds
                if entry.state == State.FAILED:
                    self._failures.setdefault(f"{PREFIX}{entry.cause}", call.log)
        return seconds

    def fraction(self) -> float:
        partly = sum(self._done_of(job) for job in self.running.values() if isinstance(job, Job))
        done = sum(self._ended.values()) + partly
        return done / (self._planned + self._later + PRESENTATION_SECONDS)

    def failures(self) -> dict[str, str]:
        """Each cause that has been seen, and its log."""
        return self._failures

    def activity(self) -> str:
        counts = Counter(getattr(job, "stage", job) for job in self.running.values())
        return ", ".join(f"{count} {rule}" for rule, count in sorted(counts.items()))

    def ending(self) -> str:
        if self.stops_early and not os.path.exists(self.store.stamp):
            return STOPPED
        return ending(self.store)
