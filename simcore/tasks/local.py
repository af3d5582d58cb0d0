"""Runs a measurement's jobs one after another in this process, into the workflow's store."""

import os
from inspect import isclass, signature
from pathlib import Path
from typing import Any

from simcore.base.columns import Settings
from simcore.base.record import Record
from simcore.tasks.measurement import Measurement
from simcore.tasks.stage import SHEET, Folder, Task
from simcore.tasks.store import Store


def complete(measurement: Measurement, store: Store, threads: int = 1) -> None:
    """Whatever is missing of its results, but for its sheet."""

    def decided(task: Task) -> Record:
        _make(task, store, threads, store.outputs(task))
        return store.decided(task)

    for task in measurement.tasks(decided):
        if SHEET not in task.stage.writes:
            _make(task, store, threads, store.outputs(task))


def _make(task: Task, store: Store, threads: int, wanted: list[str]) -> None:
    """Run those of the task's jobs that write a missing file of `wanted`."""
    missing = {path for path in wanted if not os.path.exists(path)}
    for chain in range(task.chains if missing else 0):
        written = [store.path(task.stage, task.key, file, chain) for file in task.stage.writes]
        if missing.intersection(written):
            read = [store.inputs(task, file, chain) for file in task.stage.reads]
            for file, paths in zip(task.stage.reads, read, strict=True):
                for source in task.sources(file):
                    _make(source, store, threads, paths)
            given = {"chain": chain, "chains": max(map(len, read), default=0), "threads": threads}
            task.stage.run(**_arguments(task, [*read, *([path] for path in written)], given))


def _arguments(task: Task, paths: list[list[str]], given: dict[str, int]) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for name, parameter in signature(task.stage.run, eval_str=True).parameters.items():
        kind = parameter.annotation
        if kind == list[Path]:
            arguments[name] = list(map(Path, paths.pop(0)))
        elif kind in (Path, Folder):
            first = Path(paths.pop(0)[0])
            arguments[name] = first if kind is Path else first.parent
        elif isclass(kind) and issubclass(kind, Settings):
            arguments[name] = task.find(kind)
        elif name in given:
            arguments[name] = given[name]
    return arguments
