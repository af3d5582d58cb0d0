"""A history without lattices. The atlas answers it as it is planned, and one job stores that."""

import json
from dataclasses import MISSING, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from simcore.base.columns import Settings, setting
from simcore.base.record import Record
from simcore.tasks.measurement import Decided, Measurement
from simcore.tasks.stage import File, Stage, Task

if TYPE_CHECKING:
    from simcore.atlas.answer import Answer

LOOKED_UP = File("lookup", "lookup.nc")


@dataclass(frozen=True)
class StoredAnswer(Settings):
    """With its answer, so that another atlas or another table gives another key."""

    row: str = setting(MISSING, "That of `freeze_out.csv`, as JSON")
    table: str = setting(MISSING, "The columns of `history.csv`, as JSON")

    N: ClassVar = 0  # a task's key names a lattice
    beta: ClassVar = 0

    @classmethod
    def of(cls, answer: "Answer") -> Self:
        return cls(json.dumps(answer.whole_row()), json.dumps(answer.table().to_dict("list")))


def look_up(output: Path, request: StoredAnswer) -> None:
    """Store the atlas's answer to a history."""
    record = Record(attrs={"row": request.row})
    for name, column in json.loads(request.table).items():
        record.add(name, "row", [int(c) if isinstance(c, bool) else c for c in column])
    LOOKED_UP.write(output, record)


LOOK_UP = Stage(look_up, writes=(LOOKED_UP,), version=1, local=True)


@dataclass(frozen=True)
class Lookup(Measurement):
    request: StoredAnswer

    STAGES: ClassVar = (LOOK_UP,)
    STUDY: ClassVar = f"{__name__}.study"
    ENDING: ClassVar = ("freeze_out",)

    def tasks(self, decided: Decided) -> list[Task]:
        return [Task(LOOK_UP, self.request)]

    def outline(self) -> dict[str, Any]:
        row = json.loads(self.request.row)
        return {"history": "from the atlas", "warnings": row["warnings"]}


MEASUREMENT = Lookup
