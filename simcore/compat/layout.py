"""Points, keys, paths and jobs, for diffusion and the Lyapunov exponent."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from simcore.compat import jobs
from simcore.config.plan import Plan
from simcore.measurements import STAGES
from simcore.measurements.diffusion import Diffusion
from simcore.measurements.diffusion.settings import Evolution, Origins, Window
from simcore.measurements.lyapunov import LYAPUNOV, Twins
from simcore.point.ensemble import Ensemble
from simcore.point.sampling import Sampling
from simcore.presentation.products import plan_folder
from simcore.tasks import measurement
from simcore.tasks.stage import Task, presentation_digest, with_ancestors  # noqa: F401
from simcore.tasks.store import Store
from simcore.workflow import run
from simcore.workflow.run import PLAN_VARIABLE  # noqa: F401

ALGORITHM = {name: STAGES[name].version for name in ("equilibrate", "evolve", "average", "fit")}
history_name, trajectories_name = "history-{}.nc".format, "trajectories-{}.nc".format


class _AnyPoint(type):
    def __instancecheck__(cls, instance: Any) -> bool:
        return isinstance(instance, measurement.Point)


class Point(metaclass=_AnyPoint):
    def __new__(  # type: ignore[misc]
        cls, name: str, ensemble: Ensemble, evolution: Evolution, origins: Origins, window: Window,
        configs: int = 32, keep_fields: bool = True, *details: Any, **more: Any,
    ) -> measurement.Point:  # fmt: skip
        asked = Diffusion(ensemble, evolution, origins, window, Sampling(configs, keep_fields))
        return measurement.Point(name, ensemble, (asked,), *details, **more)


def twins_key(twins: Twins) -> str:
    return Task(LYAPUNOV, twins).key


class Keys:
    equilibrate: str
    evolve: str

    def __init__(self, point: Any) -> None:
        for task in with_ancestors(point.tasks(measurement.nothing_decided)):
            setattr(self, task.stage.beside or task.stage.name, task.key)


def _path(stage: str, position: int = 0) -> Callable[..., str]:
    file = STAGES[stage].writes[position]
    return lambda self, key, chain=0: self.path(STAGES[stage], key, file, chain)


class Layout(Store):
    parameters, fields, history = _path("derive"), _path("equilibrate"), _path("equilibrate", 1)
    trajectories, average, fit = _path("evolve"), _path("average"), _path("fit")
    sheet, twins, plan_folder = _path("sheet"), _path("lyapunov"), staticmethod(plan_folder)

    def log(self, stage: str, key: str, job: int | str = "job") -> str:
        return f"{self.store}/{stage}/{key}/logs/{job}.log"

    def folders_in_use(self, plan: Plan) -> set[Path]:
        tasks = [task for each in plan.every_measurement for task in self.known_tasks(each)]
        return {plan_folder(plan), *(Path(self.folder_of(t.stage, t.key)) for t in tasks)}


def failure(layout: Layout, keys: Keys) -> str | None:
    return layout.logged_cause(f"{layout.store}/{stage}/{key}" for stage, key in vars(keys).items())


class Jobs(Layout, jobs.Jobs):  # type: ignore[misc]
    def __init__(self, plan: Plan) -> None:
        jobs.Jobs.__init__(self, plan)
        self.keys = {point: Keys(point) for point in plan.points}
        self.point_at = {key: p for p, keys in self.keys.items() for key in vars(keys).values()}
        self.twins_at = {twins_key(twins): twins for twins in plan.twins}

    def start(self) -> None:
        for note in run.start(self):
            print(note, file=sys.stderr)

    def group(self, stage: str, key: str) -> str | None:
        return super().group(stage, key) and f"short_{stage}"

    def keys_at(self, key: str) -> Keys:
        return self.keys[self.point_at[key]]

    def chain_files(self, key: str) -> list[str]:
        return self.needs("average", key, 0)

    def chain_folders(self, key: str) -> list[str]:
        return [str(Path(self.chain_files(key)[end]).parent) for end in (0, -1)]

    def of_every_point(self, stage: str) -> list[str]:
        return sorted({getattr(self, stage)(getattr(keys, stage)) for keys in self.keys.values()})

    def all_twins(self) -> list[str]:
        return list(map(self.twins, self.twins_at))

    def threads(self, key: str, cores: int | None) -> int:
        return self.threads_of("evolve", self.keys_at(key).evolve, cores)

    def seconds(self, stage: str, key: str) -> float:
        return self.cost(stage, key).seconds
