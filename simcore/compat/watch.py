"""The progress of a run through the rules that release 1.1 copied."""

import os
from collections import Counter
from pathlib import Path

from simcore.compat.jobs import Jobs
from simcore.measurements import STAGES
from simcore.storage import progress
from simcore.tasks.costs import PRESENTATION_SECONDS
from simcore.tasks.stage import total_cost
from simcore.workflow.ending import ending


class Watch:
    """The logger plugin tells it of the jobs that start and end."""

    def __init__(self, jobs: Jobs) -> None:
        self.store = self.jobs = jobs
        self.done = 0.0
        self.running: dict[int, tuple[str, str]] = {}  # the rule and the last file, by job
        self._left: dict[str, float] = {}  # seconds, by last file
        self._seen: set[str] = set()
        self._tasks = 0
        self._unknown = 0.0

    def started(self, job: int, rule: str, wildcards: dict[str, str]) -> None:
        path, name = rule, rule.removesuffix("_transient")
        if stage := STAGES.get(name):
            key = wildcards["key"]
            path = self.jobs.path(stage, key, stage.writes[-1], wildcards.get("chain", 0))
            self._left[path] = self.jobs.cost(name, key).seconds
            self._seen.add(path)
        self.running[job] = name, path

    def ended(self, job: int) -> None:
        _, path = self.running.pop(job, ("", ""))
        self.done += self._left.pop(path, 0)

    def _look_ahead(self) -> None:
        """Again whenever a choice has brought new tasks."""
        jobs, tasks = self.jobs, list(self.jobs.tasks.values())
        if len(tasks) == self._tasks:
            return
        self._tasks, self._unknown = len(tasks), 0.0
        for task in tasks:
            for path in set(jobs.outputs(task)) - self._seen:
                self._seen.add(path)
                if not os.path.exists(path):
                    self._left[path] = task.stage.cost(task, jobs.machine).seconds
        for measurement in jobs.plan.every_measurement:
            if not jobs.settled(measurement):
                known = total_cost(jobs.known_tasks(measurement), jobs.machine).seconds
                self._unknown += max(0, measurement.cost(jobs.machine).seconds - known)

    def fraction(self) -> float:
        self._look_ahead()
        paths = [path for _, path in self.running.values() if path in self._left]
        partly = sum(self._left[path] * (progress.running(Path(path)) or 0) for path in paths)
        left = sum(self._left.values()) + self._unknown + PRESENTATION_SECONDS
        return (self.done + partly) / (self.done + left)

    def activity(self) -> str:
        counts = Counter(rule for rule, _ in self.running.values())
        return ", ".join(f"{count} {rule}" for rule, count in sorted(counts.items()))

    def failures(self) -> dict[str, str]:
        """Snakemake itself reports them."""
        return {}

    def ending(self) -> str:
        return ending(self.store)
