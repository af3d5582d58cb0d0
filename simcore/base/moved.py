"""Keeps the import paths of release 1.0 working, now that their code lives elsewhere."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from typing import Any

STUDIES = ("cross_checks", "paper", "pure_gauge", "topology")
MOVED = {
    **{name: f"base.{name}" for name in ("record", "resources")},
    "observables.distance": "measurements.lyapunov.distance",
    **{f"plots.{name}": f"studies.{name}" for name in STUDIES},
    **{f"stages.{name}": f"presentation.{name}" for name in ("summary", "report")},
    **dict.fromkeys(("costs", "products", "storage.layout", "stages.present"), "compat"),
    **dict.fromkeys(("plots.general", "simulation.twins"), "compat"),
    **dict.fromkeys(("analysis.lyapunov", "stages.lyapunov"), "compat"),
}
LOST = {
    **dict.fromkeys(("Jobs", "Point", "failure", "stored_plan"), "compat"),
    **dict.fromkeys(("lyapunov_table", "QUOTED_LYAPUNOV"), "measurements.lyapunov.study"),
    "Twins": "measurements.lyapunov",
    "PLAN_VARIABLE": "workflow.jobs",
}


def from_release_1(name: str) -> Any:
    """The `__getattr__` of a module that has lost a name."""
    if name not in LOST:
        raise AttributeError(name)
    return getattr(import_module(f"simcore.{LOST[name]}"), name)


class Finder:
    """For `sys.meta_path`: an old module's name gives the new module."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        moved = name.startswith("simcore.") and name.removeprefix("simcore.") in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        new = MOVED[module.__name__.removeprefix("simcore.")]
        sys.modules[module.__name__] = import_module(f"simcore.{new}")
