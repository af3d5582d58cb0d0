"""What the rules that releases 1.0 and 1.1 copied ask about a plan: one job for each unit."""

import os
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from inspect import signature
from math import ceil
from pathlib import Path
from typing import Any, Self

from simcore.base.record import Record
from simcore.config.plan import Plan
from simcore.errors import PREFIX, SimcoreError
from simcore.lattice.geometry import slab_count
from simcore.measurements import MEASUREMENTS, NAMES, STAGES
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Measurement, Undecided
from simcore.tasks.stage import SHEET, Task, with_ancestors
from simcore.workflow.manifest import TIME_MARGIN
from simcore.workflow.packing import SMALLEST_THREADED_N
from simcore.workflow.run import PLAN_VARIABLE, PlanStore, read_plan

SHORT_JOB_SECONDS = 120
REMEDY = "Delete Snakefile and workflow/, and use `simcore run`, which has today's"
OUTDATED = f"note: these rules are from an earlier release, and can end a run early. {REMEDY}"


def _forget_those_without_rules(plan: Plan) -> None:
    """The copied Snakefile includes a file of rules for each of `MEASUREMENTS`."""
    asked = set(map(type, plan.every_measurement))
    for name in MEASUREMENTS.keys() - set(NAMES):
        if MEASUREMENTS.pop(name) in asked:
            sys.exit(f"{PREFIX}the copied rules do not know the measurement {name}. {REMEDY}")


class Jobs(PlanStore):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.machine = Machine()
        self.allocation: int | None = None  # the CPUs of the cluster job that this is
        self.tasks: dict[tuple[str, str], Task] = {}
        self._large_outputs: list[str] = []
        self._kept: set[str] = set()
        self._awaited: set[str] = set()
        for measurement in plan.every_measurement:
            self._learn(self.known_tasks(measurement))

    @classmethod
    def load(
        cls,
        config: Mapping[str, Any],
        files: Sequence[Any],
        remote: bool,
        entries: Sequence[str] = (),
    ) -> Self:
        """Exits with a message if the input is bad: Snakemake would add a traceback."""
        try:
            if remote and PLAN_VARIABLE in os.environ:
                jobs = cls(Plan.read(Path(os.environ[PLAN_VARIABLE])))
                jobs.allocation = int(os.environ.get("SLURM_CPUS_PER_TASK", 0))
                _forget_those_without_rules(jobs.plan)
                return jobs
        except SimcoreError as error:
            sys.exit(f"{PREFIX}{error}")
        plan = read_plan(config, files, entries)
        _forget_those_without_rules(plan)
        if not remote:
            print(OUTDATED, file=sys.stderr)
        return cls(plan)

    def _learn(self, tasks: list[Task]) -> None:
        continued = {parent.key for task in tasks if task.stage.by_chain for parent in task.parents}
        for task in tasks:
            address = task.stage.name, task.key
            if task.chains >= self.tasks.get(address, task).chains:
                self.tasks[address] = task
            if task.keep and task.stage.by_chain:
                self._kept.add(task.key)
            if self._threaded(task) and task.key not in continued:
                self._large_outputs = list({*self._large_outputs, *self.outputs(task)})

    def wanted(self, sheets: bool = True) -> list[str]:
        """The last files of every measurement, or its mark if it has choices still to make."""
        files = set()
        for index, measurement in enumerate(self.plan.every_measurement):
            try:
                files.update(self._last_files(measurement.tasks(self.decided), sheets))
            except Undecided:
                files.add(self.mark(index))
        return sorted(files)

    def settled(self, measurement: Measurement) -> bool:
        try:
            return bool(measurement.tasks(self.decided))
        except (Undecided, SimcoreError):
            return False

    def downstream(self, forced: Collection[str]) -> set[tuple[str, str]]:
        """The tasks that read, at any remove, from one of these rules or files."""
        rules, files = {name.removesuffix("_transient") for name in forced}, set(map(Path, forced))

        def redone(task: Task) -> bool:
            written = (Path(p) for file in task.stage.writes for p in self.outputs(task, file))
            return task.stage.name in rules or not files.isdisjoint(written)

        found: set[tuple[str, str]] = set()
        for task in with_ancestors(self.tasks.values()) if forced else ():
            if any((p.stage.name, p.key) in found or redone(p) for p in task.parents):
                found.add((task.stage.name, task.key))
        return found

    def outdated(self, tasks: Collection[tuple[str, str]]) -> list[str]:
        """Those of the measurements' last files that belong to these tasks."""
        files = {path for address in tasks for path in self.outputs(self.tasks[address])}
        return sorted(files.intersection(self.wanted())) if files else []

    def mark(self, index: int | str) -> str:
        return f"{self.folder}/settled-{index}"

    def settle(self, measurement: Measurement, wait: Callable[[Task], Any]) -> list[str]:
        """Its last files. `wait` raises until Snakemake has run the task that makes a choice."""

        def decided(task: Task) -> Record:
            if task.optional:
                return self.decided(task)
            if task.key in self._awaited or not os.path.exists(self.outputs(task)[0]):
                self._awaited.add(task.key)
                self._learn(with_ancestors([task]))
                wait(task)
            return self.decided(task)

        last = measurement.tasks(decided)
        self._learn(with_ancestors(last))
        return self._last_files(last)

    def _last_files(self, tasks: list[Task], sheets: bool = True) -> list[str]:
        return [p for t in tasks if sheets or SHEET not in t.stage.writes for p in self.outputs(t)]

    def output(self, stage: str, position: int = 0) -> str:
        return self.path(STAGES[stage], "{key}", STAGES[stage].writes[position], "{chain}")

    def log(self, stage: str) -> str:
        job = "{chain}" if STAGES[stage].by_chain else stage if STAGES[stage].beside else "job"
        return f"{self.folder_of(STAGES[stage], '{key}')}/logs/{job}.log"

    def needs(self, stage: str, key: str, chain: int, kind: str | None = None) -> list[str]:
        """The files that a job reads, or those of one kind."""
        task = self.tasks[stage, key]
        files = [file for file in task.stage.reads if kind in (None, file.kind)]
        return [path for file in files for path in self.inputs(task, file, chain)]

    def kept(self, keep: bool) -> str:
        """A pattern for the keys whose bulky files are kept, or for the others."""
        dropped = {task.key for task in self.tasks.values() if not task.keep} - self._kept
        listed = f"(?:{'|'.join(sorted(dropped)) or 'none'})"
        return f"(?!{listed}/)[^/]+" if keep else listed

    def _threaded(self, task: Task) -> bool:
        large = task.setting("N") >= SMALLEST_THREADED_N
        return large and "threads" in signature(task.stage.run).parameters

    def _large_jobs_left(self, enough: int) -> int:
        """Now, and not as the run began. The count stops at `enough`."""
        left: list[str] = []
        while self._large_outputs and len(left) < enough:
            if not os.path.exists(path := self._large_outputs.pop()):
                left.append(path)
        self._large_outputs += left
        return len(left)

    def threads_of(self, stage: str, key: str, cores: int | None) -> int:
        """Independent chains use cores best, so a lattice gets threads only if cores are spare."""
        if not self._threaded(task := self.tasks[stage, key]):
            return 1
        cores = cores or self.plan.max_threads
        spare = self.allocation or cores // max(1, self._large_jobs_left(cores))
        most = min(spare, self.plan.max_threads, slab_count(task.setting("N") // 2))
        return 1 << max(0, most.bit_length() - 1)

    def cost(self, stage: str, key: str) -> Cost:
        return STAGES[stage].cost(self.tasks[stage, key], self.machine)

    def minutes(self, stage: str, key: str, attempt: int) -> int:
        """With a margin and a minute to start and compile; doubled on each retry."""
        return ceil(1 + TIME_MARGIN * self.cost(stage, key).seconds / 60) * 2 ** (attempt - 1)

    def megabytes(self, stage: str, key: str, attempt: int) -> int:
        return attempt * round(self.cost(stage, key).memory_mb)

    def group(self, stage: str, key: str) -> str | None:
        """A failed group loses all its output, so only the short jobs of one task share one."""
        return f"{stage}-{key}" if self.cost(stage, key).seconds < SHORT_JOB_SECONDS else None
