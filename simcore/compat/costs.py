"""The costs of a point's stages, by name."""

from typing import Any, NamedTuple

from simcore.measurements.ensemble.equilibrate import EQUILIBRATE, chains_of
from simcore.measurements.lyapunov import Lyapunov, Twins
from simcore.point.ensemble import Ensemble
from simcore.tasks import costs
from simcore.tasks.costs import BASE_MB, PRESENTATION_SECONDS, Cost, fields_mb  # noqa: F401
from simcore.tasks.measurement import nothing_decided


class Machine(costs.Machine):
    def equilibrate_seconds(self, ensemble: Ensemble) -> float:
        return EQUILIBRATE.cost(chains_of(ensemble, 1), self).seconds

    def evolve_seconds(self, point: Any) -> float:
        return _evolve_and_average(point, self).evolve.seconds

    def point_seconds(self, point: Any) -> float:
        return point.cost(self).seconds

    def twins_seconds(self, twins: Twins) -> float:
        return Lyapunov(twins).cost(self).seconds


class _Costs(NamedTuple):
    evolve: Cost
    average: Cost


def _evolve_and_average(point: Any, machine: Machine) -> _Costs:
    average, *_ = point.tasks(nothing_decided)
    return _Costs(*(task.stage.cost(task, machine) for task in (*average.parents, average)))


def simulation_mb(point: Any) -> int:
    return round(_evolve_and_average(point, Machine()).evolve.memory_mb)


def analysis_mb(point: Any) -> int:
    return round(_evolve_and_average(point, Machine()).average.memory_mb)


def disk_mb(point: Any) -> float:
    return point.cost(Machine()).disk_mb
