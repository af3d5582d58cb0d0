"""The largest x at which a baryon asymmetry survives a first-order transition."""

import json
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from simcore.base.parsing.text import notice
from simcore.measurements.transition import box_for
from simcore.measurements.washout.settings import CriticalLine
from simcore.measurements.washout.stages import CRITICAL_LINE, line_cost, line_task
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement
from simcore.tasks.stage import Task
from simcore.theory.three_d import STANDARD_MODEL_Z

X_RANGE = {
    "minimum": 0.015,
    "maximum": 0.06,
}  # beyond it no affordable box holds a sphaleron at y_c
SMALLEST_BOX = 1.75  # N/β
_COLUMNS = CriticalLine.schema()["properties"]
_LATTICE = {
    "type": "object",
    "properties": {key: _COLUMNS[key] for key in ("N", "beta", "N_large")},
    "required": ["N", "beta"],
}
_XS = {"type": "array", "minItems": 2, "uniqueItems": True, "items": {"type": "number", **X_RANGE}}


@dataclass(frozen=True)
class Washout(Measurement):
    """On one lattice."""

    line: CriticalLine

    STAGES: ClassVar = (CRITICAL_LINE,)
    STUDY: ClassVar = f"{__name__}.study"
    ENDING: ClassVar = ("washout",)
    ALONE: ClassVar = True
    SCHEMA: ClassVar = {
        "properties": {
            "x": _XS,
            "lattices": {"type": "array", "minItems": 1, "items": _LATTICE},
            "target_error": _COLUMNS["target_error"],
            **{key: _COLUMNS[key] for key in ("T_c", "g3sq_over_T", "dy_dlnT", "g_star")},
            "z": _COLUMNS["z"] | {"default": STANDARD_MODEL_Z},
        },
        "required": ["x", "lattices"],
    }

    @classmethod
    def from_config(cls, cells: Cells) -> list[Self]:
        xs = json.dumps(sorted(cells.values["x"]))
        z = cells.values.get("z", STANDARD_MODEL_Z)
        if cells.defaults and cells.defaults.values.get("z", z) != z:
            notice(f"`washout` has z = {z:g}, and not that of `defaults`: give z under `washout`")
        lines = [
            cells.build(CriticalLine, **lattice, xs=xs, z=z) for lattice in cells.values["lattices"]
        ]
        betas = [line.beta for line in lines]
        for line in lines:
            name, large = f"N = {line.N}, beta = {line.beta:g}", line.N_large or line.N
            cells.require(betas.count(line.beta) == 1, "lattices", f"{name}: give each beta once")
            even = line.N % 2 == 0 and large % 2 == 0
            cause = f"{name}: N and N_large must be even, and N_large at least N"
            cells.require(even and large >= line.N, "lattices", cause)
            cause = f"{name}: the box is too small to anchor a rate; take N of 2 beta or more"
            cells.require(SMALLEST_BOX * line.beta <= line.N, "lattices", cause)
            cause = f"{name}: the search for y_c would need too large a box; lower beta"
            cells.require(all(box_for(line.beta, x, line.z) for x in line.x), "lattices", cause)
        return list(map(cls, lines))

    def tasks(self, decided: Decided) -> list[Task]:
        return [line_task(self.line, decided)]

    def outline(self) -> dict[str, Any]:
        line = self.line
        return {"washout": f"N = {line.N}, beta = {line.beta:g}", "x": ", ".join(map(str, line.x))}

    def cost(self, machine: Machine) -> Cost:
        return line_cost(self.line, machine)


MEASUREMENT = Washout
