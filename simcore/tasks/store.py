"""Where the files of tasks live in a results folder, and what is there.

A path under `store/` holds its task's key. What exists there is therefore up to date, whatever the
names, the order of the rows or the time stamps.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from simcore.base.record import Record
from simcore.errors import PREFIX, DiskError, StorageError
from simcore.tasks.measurement import Measurement, Undecided
from simcore.tasks.stage import File, Stage, Task, with_ancestors


class Store:
    """Paths are text, as Snakemake and the manifests of jobs take them."""

    def __init__(self, results: str | Path) -> None:
        self.results = Path(results)
        self.store = self.results / "store"

    def product(self, name: str) -> str:
        """A file for people: a table, a figure, the report."""
        return f"{self.results}/{name}"

    def folder_of(self, stage: Stage, key: str) -> str:
        return f"{self.store}/{stage.beside or stage.name}/{key}"

    def path(self, stage: Stage, key: str, file: File, chain: int = 0) -> str:
        return f"{self.folder_of(stage, key)}/{file.name.format(chain=chain)}"

    def outputs(self, task: Task, file: File | None = None) -> list[str]:
        """That file of each chain; by default the one that is written last."""
        file = file or task.stage.writes[-1]
        return [self.path(task.stage, task.key, file, chain) for chain in range(task.chains)]

    def decided(self, task: Task) -> Record:
        if not os.path.exists(path := self.outputs(task)[0]):
            raise Undecided(task)
        return task.stage.writes[-1].read(Path(path))

    def known_tasks(self, measurement: Measurement) -> list[Task]:
        """All of them, or as many as the choices made so far tell."""
        consulted: list[Task] = []

        def decided(task: Task) -> Record:
            if not task.optional or os.path.exists(self.outputs(task)[0]):
                consulted.append(task)
            return self.decided(task)

        last: list[Task] = []
        try:
            last = measurement.tasks(decided)
        except DiskError:  # the later tasks may well exist, and `clean` must not take them
            raise
        except (Undecided, StorageError):
            pass
        return with_ancestors(consulted + last)

    def result(self, measurement: Measurement, file: File | None = None) -> tuple[Path, File]:
        """That file of the measurement's last tasks; by default the first."""
        try:
            tasks = measurement.tasks(self.decided)
        except Undecided as missing:
            raise StorageError(f"{self.outputs(missing.task)[0]} does not exist") from None
        task = next(task for task in tasks if file is None or file in task.stage.writes)
        return Path(self.outputs(task, file)[0]), file or task.stage.writes[-1]

    def read(self, measurement: Measurement, file: File | None = None) -> Record:
        path, file = self.result(measurement, file)
        return file.read(path)

    def failure(self, measurement: Measurement) -> str | None:
        """The cause that a failed job left in its log. A new attempt clears the log."""
        tasks = self.known_tasks(measurement)
        return self.logged_cause(self.folder_of(task.stage, task.key) for task in tasks)

    def logged_cause(self, folders: Iterable[str]) -> str | None:
        for folder in folders:
            for log in sorted(Path(folder).glob("logs/*.log")):
                with suppress(OSError):
                    for line in log.read_text(encoding="utf-8", errors="replace").splitlines():
                        if line.startswith(PREFIX):
                            return line.removeprefix(PREFIX)
        return None
