"""Serves the table of old names to Python's import system."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from simcore.compat.old_names import OLD_NAMES

PACKAGE = "simcore."


def look_up(module: str, name: str) -> Any:
    """What `name` meant in the old `module`."""
    for place in OLD_NAMES[module.removeprefix(PACKAGE)]:
        holder, _, only = place.partition(":")
        old, _, new = only.partition("=")
        if not name.startswith("__") and old in ("", name):
            names = vars(import_module(PACKAGE + holder))
            if (new or name) in names:
                return names[new or name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class KeptModule(SourceFileLoader):
    """Loads a module that is still there, but has lost some names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(look_up, module.__name__)


class GoneModule:
    """A module that moved whole is the new one itself. Any other looks its names up."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        places = OLD_NAMES[module.__name__.removeprefix(PACKAGE)]
        whole = [import_module(PACKAGE + place) for place in places if ":" not in place]
        if len(places) == len(whole) == 1:
            sys.modules[module.__name__] = whole[0]
            return
        public = {name for each in whole for name in vars(each) if not name.startswith("_")}
        vars(module).update(__getattr__=partial(look_up, module.__name__), __all__=sorted(public))


class Finder:
    """For the front of `sys.meta_path`."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if not name.startswith(PACKAGE) or name.removeprefix(PACKAGE) not in OLD_NAMES:
            return None
        # A folder of stale bytecode has a spec too, but no origin.
        if (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = KeptModule(name, spec.origin)
            return spec
        is_package = any((PACKAGE + old).startswith(f"{name}.") for old in OLD_NAMES)
        return ModuleSpec(name, GoneModule(), is_package=is_package)  # type: ignore[arg-type]
