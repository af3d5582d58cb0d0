"""How far a run has got, by the estimated cost of its jobs, and what it has found."""

import os
from collections import Counter
from contextlib import suppress
from pathlib import Path

from simcore.errors import SimcoreError
from simcore.measurements import MEASUREMENTS, STAGES
from simcore.presentation import products
from simcore.storage import progress
from simcore.tasks.costs import PRESENTATION_SECONDS
from simcore.tasks.stage import total_cost
from simcore.workflow.jobs import Jobs

MOST_ROWS, MOST_COLUMNS = 40, 9


class Watch:
    """The logger plugin tells it of the jobs that start and end."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.done = jobs, 0.0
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
        self.done += self._left.pop(self.running.pop(job, ("", ""))[1], 0)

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

    def ending(self) -> str:
        """The rates, the warnings and the report's path, if they belong to this plan."""
        lines: list[str] = []
        with suppress(OSError, SimcoreError):
            lines += self._rates()
        if os.path.exists(self.jobs.stamp):
            lines += [line for name in self._own_tables() for line in self._table(name)]
            if os.path.exists(report := self.jobs.product(products.REPORT)):
                lines += [f"Report: {report}"]
        return "\n".join(lines)

    def _rates(self) -> list[str]:
        from simcore.presentation.summary import tabulate_points
        from simcore.storage.tables import as_text

        points = [point for point in self.jobs.plan.points if not point.extra]
        if not points:
            return []
        frame = tabulate_points(points[:MOST_ROWS], self.jobs, partial=True)
        rates = [name for kind in MEASUREMENTS.values() for name in kind.HEADLINE]
        shown = ["name", "N", "beta", *(n + err for n in rates for err in ("", "_err"))]
        columns = [name for name in dict.fromkeys(shown) if name in frame]
        lines = ["", as_text(frame[columns].dropna(axis=1, how="all")), ""]
        warned = frame[frame["warnings"] != ""]
        lines += [f"warning: {row.name}: {row.warnings}" for row in warned.itertuples()]
        if (more := len(points) - MOST_ROWS) > 0:
            lines += [f"{more} more rows, and their warnings, are in the summary"]
        return lines

    def _own_tables(self) -> list[str]:
        names = [name for each in self.jobs.plan.every_measurement for name in each.ENDING]
        return [self.jobs.product(f"tables/{name}.nc") for name in dict.fromkeys(names)]

    def _table(self, path: str) -> list[str]:
        from simcore.storage.tables import as_text, read_netcdf

        if not os.path.exists(path) or (frame := read_netcdf(Path(path))).empty:
            return []
        notes = [f"warning: {text}" for text in dict.fromkeys(frame.get("warnings", ())) if text]
        brief = frame.iloc[:, :MOST_COLUMNS].drop(columns="warnings", errors="ignore")
        return ["", as_text(brief.dropna(axis=1, how="all")), "", *notes]
