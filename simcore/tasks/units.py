"""A unit is one call of a stage's function: one chain of a task, or a task without chains."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from inspect import isclass, signature
from pathlib import Path
from typing import Any

from simcore.base.columns import Settings
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.stage import File, Folder, Stage, Task
from simcore.tasks.store import Store


@cache
def parameters(stage: Stage) -> dict[str, Any]:
    """The type of each parameter of its function."""
    found = signature(stage.run, eval_str=True).parameters
    return {name: parameter.annotation for name, parameter in found.items()}


def is_settings(kind: Any) -> bool:
    return isclass(kind) and issubclass(kind, Settings)


@dataclass(frozen=True, eq=False)
class Unit:
    task: Task
    chain: int
    store: Store

    @property
    def stage(self) -> Stage:
        return self.task.stage

    def path(self, file: File) -> str:
        return self.store.path(self.stage, self.task.key, file, self.chain)

    @cached_property
    def output(self) -> str:
        """The file that it writes last, by which it is known."""
        return self.path(self.stage.writes[-1])

    @property
    def log(self) -> str:
        if self.stage.by_chain:
            name = str(self.chain)
        else:
            name = self.stage.name if self.stage.beside else "job"
        return f"{self.store.folder_of(self.stage, self.task.key)}/logs/{name}.log"

    def sources(self, file: File) -> list["Unit"]:
        """Those that write it: a chain reads its own chain's file, any other unit every chain's."""
        found = []
        for source in self.task.sources(file):
            if self.stage.by_chain and source.stage.by_chain:
                found.append(Unit(source, self.chain, self.store))
            else:
                found += units_of(source, self.store)
        return found

    @cached_property
    def inputs(self) -> dict[str, "Unit"]:
        """Each file that it reads, and the unit that writes it."""
        return {unit.path(file): unit for file in self.stage.reads for unit in self.sources(file)}

    def cost(self, machine: Machine) -> Cost:
        """A stage estimates the last chain of a task, and later chains may be longer."""
        task = replace(self.task, chains=self.chain + 1) if self.stage.by_chain else self.task
        return self.stage.cost(task, machine)

    def arguments(self, **options: Any) -> dict[str, Any]:
        """For the stage's function, with those of `options` that it takes."""
        read = [[unit.path(file) for unit in self.sources(file)] for file in self.stage.reads]
        paths = iter([*read, *([self.path(file)] for file in self.stage.writes)])
        options |= {"chain": self.chain, "chains": max(map(len, read), default=0)}
        arguments: dict[str, Any] = {}
        for name, kind in parameters(self.stage).items():
            if kind == list[Path]:
                arguments[name] = list(map(Path, next(paths)))
            elif kind is Path:
                arguments[name] = Path(next(paths)[0])
            elif kind == Folder:
                arguments[name] = Path(next(paths)[0]).parent
            elif is_settings(kind):
                arguments[name] = self.task.find(kind)
            elif name in options:
                arguments[name] = options[name]
        return arguments


def units_of(task: Task, store: Store) -> list[Unit]:
    return [Unit(task, chain, store) for chain in range(task.chains)]


def missing_units(files: dict[str, Unit], present: Callable[[str], bool]) -> list[Unit]:
    """What must run to have these files, each given with its writer. Needs come first."""
    found: dict[str, Unit] = {}

    def visit(wanted: dict[str, Unit]) -> None:
        for path, unit in wanted.items():
            if unit.output not in found and not present(path):
                visit(unit.inputs)
                found[unit.output] = unit

    visit(files)
    return list(found.values())


def outputs_of(tasks: Iterable[Task], store: Store) -> dict[str, Unit]:
    return {unit.output: unit for task in tasks for unit in units_of(task, store)}
