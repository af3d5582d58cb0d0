"""The largest Lyapunov exponent of pure SU(2), from pairs of nearby trajectories."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Self

from simcore.measurements.ensemble.derive import DERIVE
from simcore.measurements.ensemble.equilibrate import chains_of
from simcore.measurements.lyapunov.twins import Twins, twin_distances
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement
from simcore.tasks.stage import File, Stage, Task, total_cost

MEANINGS = {
    "t": ("time since the start of the trajectory", "a"),
    "D_E": ("electric distance between twin trajectories", "1/a^2"),
    "D_M": ("magnetic distance between twin trajectories", "1/a^2"),
}
DISTANCES = File("distances", "distances.nc", MEANINGS)


def lyapunov(output: Path, twins: Twins) -> None:
    """Evolve pairs of nearby configurations, whose distance gives the Lyapunov exponent."""
    DISTANCES.write(output, twin_distances(twins))


def cost(task: Task, machine: Machine) -> Cost:
    twins = task.find(Twins)
    chains = total_cost([chains_of(twins.ensemble, twins.pairs)], machine).seconds
    return Cost(
        chains + twins.pairs * 400 * twins.beta * machine.step_seconds(twins.N, "float64"), 800
    )


LYAPUNOV = Stage(lyapunov, writes=(DISTANCES,), version=(1, DERIVE.version), cost=cost)
_SCHEMA = Twins.schema()
_BETAS = {"type": "array", "items": _SCHEMA["properties"]["beta"], "uniqueItems": True}


@dataclass(frozen=True)
class Lyapunov(Measurement):
    twins: Twins

    STAGES: ClassVar = (LYAPUNOV,)
    STUDY: ClassVar = f"{__name__}.study"
    SCHEMA: ClassVar = {**_SCHEMA, "properties": {**_SCHEMA["properties"], "beta": _BETAS}}

    @classmethod
    def from_config(cls, cells: Cells) -> list[Self]:
        return [cls(cells.build(Twins, beta=beta)) for beta in cells.values["beta"]]

    def tasks(self, decided: Decided) -> list[Task]:
        return [Task(LYAPUNOV, self.twins)]


MEASUREMENT = Lyapunov
