"""The bulky files that no row wants to keep: the fields of rows with `keep_fields` false."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from simcore.tasks.stage import Task
from simcore.tasks.store import Store
from simcore.tasks.units import Unit, units_of


class Transient:
    """A task's last file marks it as done, and stays. Its others go, unless any task keeps them."""

    def __init__(self, tasks: Sequence[Task], others: Iterable[Task], store: Store) -> None:
        """`others` are those of the other configurations that share the store."""
        self.tasks, self.store = tasks, store
        self.dropped = {(task.stage, task.key) for task in tasks if not task.keep}
        if self.dropped:
            self.dropped -= {(task.stage, task.key) for task in (*tasks, *others) if task.keep}

    def files_of(self, unit: Unit) -> list[str]:
        if (unit.stage, unit.task.key) not in self.dropped:
            return []
        return [unit.path(file) for file in unit.stage.writes[:-1]]

    def readers(self, units: Iterable[Unit]) -> dict[str, list[Unit]]:
        """Of each transient file that one of these reads."""
        found = defaultdict(list)
        for unit in units if self.dropped else ():
            for path, source in unit.inputs.items():
                if path in self.files_of(source):
                    found[path].append(unit)
        return dict(found)

    def sweep(self) -> None:
        """Delete those whose readers are all done, which a kill or an earlier release has left."""
        units = (unit for task in self.tasks for unit in units_of(task, self.store))
        for path, readers in self.readers(units).items():
            if os.path.exists(path) and all(os.path.exists(unit.output) for unit in readers):
                with suppress(OSError):
                    Path(path).unlink()
