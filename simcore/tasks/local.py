"""Runs a measurement's units one after another in this process, into the workflow's store."""

import os

from simcore.base.record import Record
from simcore.tasks.measurement import Measurement
from simcore.tasks.stage import SHEET, Task
from simcore.tasks.store import Store
from simcore.tasks.units import missing_units, outputs_of


def complete(measurement: Measurement, store: Store, threads: int = 1) -> None:
    """Whatever is missing of its results, but for its diagnostics."""

    def make(tasks: list[Task]) -> None:
        for unit in missing_units(outputs_of(tasks, store), os.path.exists):
            unit.stage.run(**unit.arguments(threads=threads))

    def decided(task: Task) -> Record:
        if not task.optional:
            make([task])
        return store.decided(task)

    make([task for task in measurement.tasks(decided) if SHEET not in task.stage.writes])
