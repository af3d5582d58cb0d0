"""Every measurement. Each name is a module here with a `MEASUREMENT`, and a file of rules."""

from importlib import import_module

from simcore.tasks.measurement import Measurement

NAMES = ("diffusion", "overdamped", "barrier", "history", "lyapunov")

MEASUREMENTS: dict[str, type[Measurement]] = {
    name: import_module(f"{__name__}.{name}").MEASUREMENT for name in NAMES
}
STAGES = {stage.name: stage for kind in MEASUREMENTS.values() for stage in kind.STAGES}
