"""Every measurement: each folder here that has a `MEASUREMENT`."""

from importlib import import_module
from pkgutil import iter_modules

from simcore import measurements
from simcore.tasks.measurement import Measurement

# These come first among the summary's columns, and the others follow by their names.
NAMES = ("diffusion", "overdamped", "barrier", "history", "lyapunov")

_FOUND = sorted(module.name for module in iter_modules(measurements.__path__) if module.ispkg)
_MODULES = {name: import_module(f"{measurements.__name__}.{name}") for name in (*NAMES, *_FOUND)}
MEASUREMENTS: dict[str, type[Measurement]] = {
    name: module.MEASUREMENT for name, module in _MODULES.items() if hasattr(module, "MEASUREMENT")
}
STAGES = {stage.name: stage for kind in MEASUREMENTS.values() for stage in kind.STAGES}
# For each stage, the first module whose `MEASUREMENT` has it: all that its job needs to import.
HOMES = {
    stage.name: _MODULES[name].__name__
    for name, kind in reversed(MEASUREMENTS.items())
    for stage in kind.STAGES
}
