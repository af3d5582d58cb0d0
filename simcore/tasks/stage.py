"""A stage is one kind of job. A task is a stage with its settings and the tasks that it reads."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, TypeVar

from simcore.base.columns import Settings, digest
from simcore.base.record import Meanings, Record
from simcore.base.resources import PACKAGE, PROJECT
from simcore.errors import InputError
from simcore.storage import netcdf
from simcore.tasks.costs import Cost, Machine, together

Folder = Annotated[Path, "holds one file for each chain"]
S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class File:
    """With `{chain}` in its name, its stage runs one job for each chain."""

    kind: str
    name: str
    variables: Meanings = field(default_factory=dict, compare=False)

    def write(self, path: Path, record: Record) -> None:
        """As a sealed NetCDF file, whole or not at all."""
        netcdf.write(path, self.kind, replace(record, meanings=self.variables))

    def read(self, path: Path) -> Record:
        """Checked against its seal and its kind."""
        return netcdf.read(path, self.kind)


SHEET = File("sheet", "sheet.png")


@cache
def presentation_digest() -> str:
    """Of the code that draws and tabulates: editing it redraws, and simulates nothing."""
    packages = ("base/statistics", "freeze_out", "atlas", "measurements", "workflow/presentation")
    sources = [path for name in packages for path in (PACKAGE / name).rglob("*.py")]
    sources += [*PACKAGE.glob("data/*.tsv"), *PROJECT.glob("workflow/report/*.j2")]
    sources += [PACKAGE / "storage/figures.py", PACKAGE / "base/version.py"]
    return digest([source.read_text(encoding="utf-8") for source in sorted(sources)])


@dataclass(frozen=True, eq=False)
class Stage:
    """The name of `run` is that of its rule and of its folder in the store. Its paths are those
    of `reads` and then those of `writes`. Raise `version` when results change beyond rounding."""

    run: Callable[..., None]
    reads: tuple[File, ...] = ()
    writes: tuple[File, ...] = ()
    version: int | tuple[Any, ...] | Callable[[], str] = 1
    cost: Callable[[Task, Machine], Cost] = lambda task, machine: Cost()  # of one unit
    beside: str | None = None  # the stage that shares this one's folder and key
    local: bool = False  # so light that a cluster's login node may run it

    @property
    def name(self) -> str:
        return self.run.__name__

    @property
    def description(self) -> str:
        """The first line of the docstring of `run`, and where its files go."""
        does = (self.run.__doc__ or "").strip().partition("\n")[0]
        files = ", ".join(file.name for file in self.writes)
        return f"{does} Makes {files} in store/{self.beside or self.name}/".strip()

    @property
    def by_chain(self) -> bool:
        return "{chain}" in self.writes[0].name


@dataclass(frozen=True, eq=False)
class Task:
    """A stage with its settings, and the tasks whose files it reads."""

    stage: Stage
    settings: Settings | None = None
    parents: tuple[Task, ...] = ()
    chains: int = 1  # of a stage that runs by chain
    keep: bool = True  # or let its bulky file go once it has been read
    optional: bool = False  # it is only looked for, and never run

    @cached_property
    def key(self) -> str:
        """A digest of all that fixes the result. What is stored under it is up to date."""
        version = self.stage.version() if callable(self.stage.version) else self.stage.version
        inputs = list(version) if isinstance(version, tuple) else [version]
        for parent in self.parents:
            if parent.stage.beside == self.stage.name:
                return parent.key
            inputs.append(parent.key)
            if parent.stage.by_chain and not self.stage.by_chain:  # it gathers that many chains
                inputs.append(parent.chains)
        inputs += [self.settings.significant] if self.settings else []
        return f"N{self.setting('N')}-beta{self.setting('beta'):g}-{digest(*inputs)[:16]}"

    def lineage(self) -> Iterable[Settings]:
        """Its own settings, then those of its first parent, and so on."""
        task: Task | None = self
        while task:
            yield from filter(None, [task.settings])
            task = task.parents[0] if task.parents else None

    def find(self, kind: type[S]) -> S:
        return next(settings for settings in self.lineage() if isinstance(settings, kind))

    def setting(self, name: str) -> Any:
        for settings in self.lineage():
            if hasattr(settings, name):
                return getattr(settings, name)
        raise InputError(f"stage {self.stage.name}: its settings, or a parent's, must have {name}")

    def sources(self, file: File) -> list[Task]:
        """The parents that write `file`; failing those, the nearest ancestors that do."""
        tasks = self.parents
        while tasks and not any(file in task.stage.writes for task in tasks):
            tasks = tuple(dict.fromkeys(parent for task in tasks for parent in task.parents))
        return [task for task in tasks if file in task.stage.writes]


def with_ancestors(tasks: Iterable[Task]) -> list[Task]:
    """Each once, after all that it needs."""
    found: dict[tuple[Stage, str, int], Task] = {}

    def visit(task: Task) -> None:
        if (address := (task.stage, task.key, task.chains)) not in found:
            for parent in task.parents:
                visit(parent)
            found[address] = task

    for task in tasks:
        visit(task)
    return list(found.values())


def total_cost(tasks: Iterable[Task], machine: Machine) -> Cost:
    """With their ancestors."""
    costs = [(task.chains, task.stage.cost(task, machine)) for task in with_ancestors(tasks)]
    return together(Cost(n * c.seconds, c.memory_mb, n * c.disk_mb) for n, c in costs)
