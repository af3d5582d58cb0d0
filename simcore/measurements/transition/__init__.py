"""The critical y of a first-order transition on one lattice, and the jump of the condensate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from simcore.base.cautions import Kind
from simcore.measurements.transition.settings import FEWEST_TRIPS, Search
from simcore.measurements.transition.sizes import SHORTEST_SIDE, box_for, holding_N, likely_trips
from simcore.measurements.transition.stages import (
    LOCATE,
    LOCATED,
    ROUND_TRIP,
    TRANSITION_DIAGNOSTICS,
    critical_cost,
    critical_task,
)
from simcore.point.ensemble import Ensemble
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement, Point, Read
from simcore.tasks.stage import Task
from simcore.theory.three_d import LARGEST_W_MASS, critical_y, w_mass

__all__ = ["LOCATED", "Search", "Transition", "box_for", "critical_cost", "critical_task"]

VALUES = ("y_c", "condensate_jump", "condensate_symmetric", "condensate_broken", "dy_c_dx")
RESULTS = tuple(name + suffix for name in VALUES for suffix in ("", "_err"))
SMALL_SIDE = 0.8 * SHORTEST_SIDE
Y_C_OF_SMALL_BOX = Kind(
    "y_c_of_small_box",
    "the box is small (g3^2 L = {side:.2g}), so its critical y may not be that of a large one",
    "raise N to {N} or more",
    f"A transition is sought with g₃²L below {SMALL_SIDE:g}.",
)
Y_C_OF_COARSE_LATTICE = Kind(
    "y_c_of_coarse_lattice",
    "the spacing is coarse for the broken phase (m_W a = {m_W:.2g}), which makes y_c and the "
    "jump of the condensate too low",
    "raise beta, and N with it",
    f"A transition is sought where m_W a at y_c is above {LARGEST_W_MASS}.",
)


@dataclass(frozen=True)
class Transition(Measurement):
    search: Search

    STAGES: ClassVar = (ROUND_TRIP, LOCATE, TRANSITION_DIAGNOSTICS)
    HEADLINE: ClassVar = ("y_c", "condensate_jump")

    @classmethod
    def from_row(cls, cells: Cells, ensemble: Ensemble) -> Self | None:
        if not cells.asks("transition"):
            return None
        cap = cells.values.get("max_configs", Search.most_chains)
        cause = f"{cap} is below the {FEWEST_TRIPS} chains that the search starts with"
        cells.require(cap >= FEWEST_TRIPS, "max_configs", cause)
        search = cells.build(Search, seed=ensemble.seed, most_chains=cap)
        if (side := 4 * search.N / search.beta) < SMALL_SIDE:
            cells.notes.append(
                Y_C_OF_SMALL_BOX(side=side, N=holding_N(search.beta, search.x, search.z))
            )
        x, z = search.x, search.z
        if (m_W := 4 / search.beta * w_mass(x, critical_y(x, z), z)) > LARGEST_W_MASS:
            cells.notes.append(Y_C_OF_COARSE_LATTICE(m_W=m_W))
        return cls(search)

    def tasks(self, decided: Decided) -> list[Task]:
        located = critical_task(self.search, decided)
        return [located, Task(TRANSITION_DIAGNOSTICS, None, (located,))]

    def cost(self, machine: Machine) -> Cost:
        return critical_cost(self.search, machine)

    @classmethod
    def columns(cls, asked: Sequence[Self]) -> Sequence[str]:
        return (*RESULTS, "chains", "warnings", "method", "seed")

    def outline(self) -> dict[str, Any]:
        return {"chains": f"~{likely_trips(self.search)}"}

    def row(self, read: Read, point: Point) -> dict[str, Any]:
        """Its v² is the lattice's at y_c."""
        located, search = read(LOCATED), self.search
        row = {name: located[name].item() for name in RESULTS}
        row |= {"chains": int(located["kept"].sum()), "method": "transition", "v2": None}
        if row["y_c_err"] > 0:
            row["v2"] = search.model(search.x, row["y_c"]).v2
        return row | {"warnings": located.attrs["warnings"]}


MEASUREMENT = Transition
