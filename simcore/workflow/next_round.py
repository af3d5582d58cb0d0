"""Plans each round from the store: all that is missing, as far as the choices made so far tell."""

import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from simcore.base.record import Record
from simcore.errors import SimcoreError
from simcore.measurements.registry import MEASUREMENTS, STAGES
from simcore.tasks.costs import Machine
from simcore.tasks.measurement import Measurement, Undecided
from simcore.tasks.stage import SHEET, Task, total_cost, with_ancestors
from simcore.tasks.units import Unit, missing_units, outputs_of
from simcore.workflow import users
from simcore.workflow.request import Request
from simcore.workflow.run import PlanStore
from simcore.workflow.selection import possible_stages
from simcore.workflow.transient import Transient


@dataclass
class Round:
    transient: Transient
    units: dict[str, Unit] = field(default_factory=dict)  # by output
    wanted: set[str] = field(default_factory=set)  # the files that they are run for
    forced: set[str] = field(default_factory=set)  # the outputs that exist, but do not count
    held_back: list[Unit] = field(default_factory=list)  # by --until or --omit-from
    points: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by output
    later_seconds: float = 0.0  # a guess at the rounds to come


@dataclass
class Outlook:
    """Of one measurement."""

    measurement: Measurement
    known: list[Task]
    next: list[Task]  # its last tasks, or the one that makes its next choice
    decided: bool

    @property
    def stages(self) -> set[str]:
        return {task.stage.name for task in self.known}

    @property
    def later_stages(self) -> frozenset[str]:
        """Those that it may come to."""
        return frozenset() if self.decided else possible_stages(type(self.measurement))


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
        outlooks = list(map(self._outlook, self.store.plan.every_measurement))
        known = [task for outlook in outlooks for task in outlook.known]
        planned = Round(Transient(known, self._tasks_of_others(), self.store))
        self._add(planned, self.request.files, "the command line")
        for outlook, name in zip(outlooks, self._names(), strict=True):
            if self.request.measurements:
                self._add_measurement(planned, outlook, name)
        planned.forced = self.stale.intersection(planned.units)
        return planned

    def omitted(self) -> set[str]:
        """The stages and files of `--omit-from` that this plan has, or may come to have."""
        omitted = self.request.selection.omitted
        outlooks = map(self._outlook, self.store.plan.every_measurement if omitted else ())
        used = set().union(*(outlook.stages | outlook.later_stages for outlook in outlooks))
        return {name for name in omitted if name in used or name not in STAGES}

    def _names(self) -> list[str]:
        """For each measurement, that of its point, or else its key in the configuration."""
        plan, keys = self.store.plan, {kind: key for key, kind in MEASUREMENTS.items()}
        of_points = [point.name for point in plan.points for _ in point.measurements]
        return [*of_points, *(keys[type(each)] for each in plan.measurements)]

    def _add_measurement(self, planned: Round, outlook: Outlook, name: str) -> None:
        request, until = self.request, self.request.selection.until
        tasks = outlook.known if request.whole else outlook.next
        tasks = [task for task in tasks if request.diagnostics or SHEET not in task.stage.writes]
        on_the_way = bool(until & (outlook.later_stages - outlook.stages))
        complete = self._add(planned, outputs_of(tasks, self.store), name, on_the_way)
        if complete and not outlook.decided:
            so_far = total_cost(outlook.known, Machine()).seconds
            planned.later_seconds += max(0, outlook.measurement.cost(Machine()).seconds - so_far)

    def _add(
        self, planned: Round, files: dict[str, Unit], name: str, on_the_way: bool = False
    ) -> bool:
        """Whether the round makes all of these files."""
        units = missing_units(files, lambda path: not self.request.whole and self.present(path))
        kept = self.request.selection.kept(units, on_the_way)
        if any(unit.output in self.failed for unit in kept):
            return False
        planned.wanted.update(files, *(unit.inputs for unit in units))
        planned.held_back += set(units).difference(kept)
        for unit in kept:
            planned.units.setdefault(unit.output, unit)
            planned.points[unit.output].append(name)
        return len(kept) == len(units)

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
            return Outlook(measurement, with_ancestors(consulted), undecided.tasks, decided=False)
        except SimcoreError as error:
            if str(error) not in self.errors:
                self.errors.append(str(error))
            return Outlook(measurement, with_ancestors(consulted), [], decided=True)
        return Outlook(measurement, with_ancestors(consulted + last), last, decided=True)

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
