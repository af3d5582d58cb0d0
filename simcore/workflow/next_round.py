"""Plans each round from the store: all that is missing, as far as the choices made so far tell."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field

from simcore.base.record import Record
from simcore.errors import SimcoreError
from simcore.tasks.costs import Machine
from simcore.tasks.measurement import Measurement, Undecided
from simcore.tasks.stage import SHEET, Task, total_cost, with_ancestors
from simcore.tasks.units import Unit, missing_units, outputs_of
from simcore.workflow import users
from simcore.workflow.request import Request
from simcore.workflow.run import PlanStore
from simcore.workflow.transient import Transient


@dataclass
class Round:
    transient: Transient
    units: dict[str, Unit] = field(default_factory=dict)  # by output
    wanted: set[str] = field(default_factory=set)  # the files that they are run for
    forced: set[str] = field(default_factory=set)  # the outputs that exist, but do not count
    later_seconds: float = 0.0  # a guess at the rounds to come


@dataclass
class Outlook:
    """Of one measurement."""

    known: list[Task]
    next: list[Task]  # its last tasks, or the one that makes its next choice
    decided: bool


class Planner:
    def __init__(self, store: PlanStore, request: Request) -> None:
        self.store, self.request = store, request
        self.stale = set(request.stale)
        self.made: set[str] = set()  # outputs, in this run
        self.failed: set[str] = set()
        self.errors: list[str] = []  # of measurements that cannot say what comes next
        self._choices: dict[str, Record] = {}

    def present(self, path: str) -> bool:
        return path not in self.stale and os.path.exists(path)

    def succeeded(self, unit: Unit) -> None:
        self.made.add(unit.output)
        self.stale.difference_update(map(unit.path, unit.stage.writes))

    def next_round(self) -> Round:
        """A measurement that needs a unit that has failed is left where it stands."""
        measurements = self.store.plan.every_measurement
        outlooks = list(map(self._outlook, measurements))
        known = [task for outlook in outlooks for task in outlook.known]
        planned = Round(Transient(known, self._tasks_of_others(), self.store))
        self._add(planned, self.request.files)
        for measurement, outlook in zip(measurements, outlooks, strict=True):
            tasks = [t for t in outlook.next if self.request.sheets or SHEET not in t.stage.writes]
            if not self.request.measurements:
                break
            if self._add(planned, outputs_of(tasks, self.store)) and not outlook.decided:
                so_far = total_cost(outlook.known, Machine()).seconds
                planned.later_seconds += max(0, measurement.cost(Machine()).seconds - so_far)
        planned.forced = self.stale.intersection(planned.units)
        return planned

    def _add(self, planned: Round, files: dict[str, Unit]) -> bool:
        units = missing_units(files, self.present)
        if any(unit.output in self.failed for unit in units):
            return False
        planned.wanted.update(files, *(unit.inputs for unit in units))
        for unit in units:
            planned.units.setdefault(unit.output, unit)
        return True

    def _outlook(self, measurement: Measurement) -> Outlook:
        consulted: list[Task] = []

        def decided(task: Task) -> Record:
            if task.optional:
                return self.store.decided(task)
            consulted.append(task)
            return self._choice(task)

        try:
            last = measurement.tasks(decided)
        except Undecided as undecided:
            return Outlook(with_ancestors(consulted), undecided.tasks, decided=False)
        except SimcoreError as error:
            if str(error) not in self.errors:
                self.errors.append(str(error))
            return Outlook(with_ancestors(consulted), [], decided=True)
        return Outlook(with_ancestors(consulted + last), last, decided=True)

    def _choice(self, task: Task) -> Record:
        """A damaged one is made again, once."""
        path = self.store.outputs(task)[0]
        if not self.present(path):
            raise Undecided(task)
        if path not in self._choices:
            try:
                self._choices[path] = self.store.decided(task)
            except SimcoreError as error:
                if not hasattr(error, "damaged") or path in self.made:
                    raise
                self.stale.add(path)
                raise Undecided(task) from None
        return self._choices[path]

    def _tasks_of_others(self) -> Iterator[Task]:
        for plan in users.other_plans(self.store.store, self.store.record):
            for measurement in plan.every_measurement:
                yield from self.store.known_tasks(measurement)
