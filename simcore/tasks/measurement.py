"""A measurement is its stages and its columns in the summary. A point asks for measurements."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, ClassVar, Self

from simcore.base.columns import Settings
from simcore.base.record import Record
from simcore.errors import InputError
from simcore.point.continuum import Continuum
from simcore.point.ensemble import Ensemble
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.stage import File, S, Stage, Task, total_cost

Decided = Callable[[Task], Record]
Read = Callable[[File], Record]


class Undecided(Exception):
    """What a measurement does next depends on `task`, which has not run."""

    def __init__(self, task: Task, *others: Task) -> None:
        self.task, self.tasks = task, [task, *others]  # the others may run beside it


@dataclass
class Cells:
    """The typed values of a row, with the defaults. `where` names a column's place."""

    values: dict[str, Any]
    where: Callable[[str], str]
    notes: list[str] = field(default_factory=list)  # for the row's warnings
    # Under a key of the configuration: the rows of the table that a value names, by a schema.
    table: "Callable[[str, dict[str, Any]], Iterable[Cells]]" = lambda key, schema: ()
    file: Callable[[str], Path] = Path  # likewise, the file that the value of a key names
    encoding: str | None = None  # of such files
    defaults: "Cells | None" = None  # the configuration's, which `values` does not hold there
    continuum: Continuum | None = None  # of an overdamped row

    @contextmanager
    def blaming(self, column: str) -> Iterator[None]:
        """Give a place to an error: that of the column that it names, or else of this one."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.where(error.column or column)}: {error}") from None

    def asks(self, method: str, dynamics: str | None = None) -> bool:
        """Whether the row has this `method`, and this `dynamics` if one is named."""
        own = self.values.get("method", "diffusion"), self.values.get("dynamics", "hamilton")
        return own == (method, dynamics or own[1])

    def require(self, condition: bool, column: str, cause: str) -> None:
        """Refuse the row unless `condition` holds, naming the place of `column`."""
        if not condition:
            raise InputError(f"{self.where(column)}: {cause}")

    def build(self, kind: type[S], **others: Any) -> S:
        """Settings of this kind from the row's values, and `others`."""
        with self.blaming(fields(kind)[0].name):
            return kind.taken_from({**self.values, **others})


@dataclass(frozen=True)
class Measurement(ABC):
    """Its fields are settings. Unless it has a `SCHEMA`, their columns join the table's."""

    STAGES: ClassVar[tuple[Stage, ...]] = ()
    STUDY: ClassVar[str | None] = None  # the module of the figures and tables that come with it
    HEADLINE: ClassVar[tuple[str, ...]] = ()  # its rates among its columns, shown in brief
    ENDING: ClassVar[tuple[str, ...]] = ()  # those of its study's tables that end a run
    DRAWS: ClassVar[bool] = False  # it has diagnostics, from another measurement's stage
    ALONE: ClassVar[bool] = False  # a configuration with its key needs no `points`
    SCHEMA: ClassVar[dict[str, Any] | None] = None  # of its key, if the configuration asks for it

    @classmethod
    def from_row(cls, cells: Cells, ensemble: Ensemble) -> Self | None:
        """What a row asks for, if anything."""
        return None

    @classmethod
    def from_config(cls, cells: Cells) -> Sequence["Measurement"]:
        """What its key asks for. `cells` also holds the `seed`."""
        return []

    @classmethod
    def columns(cls, asked: Sequence[Self]) -> Sequence[str]:
        """Those of a summary with these measurements, in order."""
        return ()

    @classmethod
    def settings_classes(cls) -> list[type[Settings]]:
        kinds = [each.type for each in fields(cls)]
        return [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Settings)]

    @abstractmethod
    def tasks(self, decided: Decided) -> list[Task]:
        """The last tasks, whose files `row` and the studies read. To choose them by earlier
        results, call `decided` with the task that holds the choice: it gives that task's record."""

    def row(self, read: Read, point: "Point") -> dict[str, Any]:
        """The values of its columns, and perhaps `warnings`."""
        return {}

    def point(self) -> "Point | None":
        """Its row of the summary, if the configuration asked for it and it has one."""
        return None

    def outline(self) -> dict[str, Any]:
        """Its columns in `simcore plan`."""
        return {}

    def cost(self, machine: Machine) -> Cost:
        """A measurement that makes choices must estimate this in its own way."""
        return total_cost(self.tasks(nothing_decided), machine)


def side_by_side(*ways: Callable[[], Task]) -> list[Task]:
    """The task that each leads to. Those that still have choices to make share their rounds."""
    found, waiting = [], []
    for way in ways:
        try:
            found.append(way())
        except Undecided as undecided:
            waiting += undecided.tasks
    if waiting:
        raise Undecided(*waiting)
    return found


def if_stored(decided: Decided, task: Task) -> Record | None:
    """The task's record, if some earlier run has left it in the store."""
    try:
        return decided(replace(task, optional=True))
    except Undecided:
        return None


def nothing_decided(task: Task) -> Record:
    raise Undecided(task)


@dataclass(frozen=True)
class Point:
    name: str
    ensemble: Ensemble
    measurements: tuple[Measurement, ...]
    extra: bool = False  # serves a figure, and is not a row of the summary
    g: float = 2 / 3
    beta_c: float | None = None
    v2_mode: str | None = None
    Tc_over_T: float | None = None
    notes: tuple[str, ...] = ()
    namesake: bool = False  # an earlier point's name differs from its own only in case
    continuum: Continuum | None = None  # if overdamped; `ensemble` has the lattice's couplings
