"""Models as a command line or a configuration names them."""

import inspect
import os
import re
import sys
from collections.abc import Mapping
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from simcore.base.columns import checked
from simcore.base.parsing.spelling import is_number, number
from simcore.errors import InputError
from simcore.theory.couplings.headings import RULES
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.particle_models.smeft import SMEFT
from simcore.theory.particle_models.standard import StandardModel

BUILT_IN: dict[str, type[ParticleModel]] = {
    "standardmodel": StandardModel,
    "sm": StandardModel,
    "smeft": SMEFT,
}
IN_A_FILE = re.compile(r"(?P<path>.+\.py)(:\w+)?")


def built_in(name: str) -> type[ParticleModel] | None:
    """With a folder before it, as in ./standard_model, a name is that of a file."""
    return None if os.path.dirname(name) else BUILT_IN.get(re.sub(r"[\W_]", "", name.lower()))


def model_file(name: str) -> Path | None:
    return Path(match["path"]).expanduser() if (match := IN_A_FILE.fullmatch(name)) else None


def model_class(name: str) -> type[ParticleModel] | None:
    """A built-in one, or that of `file.py` or `file.py:Class`. Any other name is a table's."""
    if not (path := model_file(name)):
        return built_in(name)
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    spec = spec_from_file_location(f"simcore_model_{path.stem}", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    own = {
        key: each
        for key, each in inspect.getmembers(module, inspect.isclass)
        if issubclass(each, ParticleModel) and each.__module__ == spec.name
    }
    if not own:
        raise InputError(f"{path} defines no class derived from simcore.models.ParticleModel")
    wanted = name.rpartition(".py")[2].removeprefix(":")
    if wanted in own or (len(own) == 1 and not wanted):
        return own[wanted or next(iter(own))]
    raise InputError(f"{path} has the models {', '.join(own)}: name one, as in {path}:{max(own)}")


def model_of(source: Any) -> ParticleModel | None:
    """A model, or the name of one that needs no parameters. Anything else is a table."""
    if isinstance(source, str) and (kind := model_class(source)):
        return with_parameters(kind, {})
    return source if isinstance(source, ParticleModel) else None


def chosen_z(columns: Mapping[str, Any] | None, where: Mapping[str, Any] | None) -> float | None:
    """All that `columns` can say of a model is a constant z."""
    columns = columns or {}
    for key, given in (("where", where), ("columns", columns.keys() - {"z"})):
        if given:
            raise InputError(f"`{key}` needs a table, and a model has only z to choose", column=key)
    if "z" not in columns:
        return None
    z = float(number(text)) if is_number(text := str(columns["z"])) else text
    return checked("z", z, float, minimum=0, maximum=RULES["z"]["maximum"])


def with_parameters(kind: type[ParticleModel], values: Mapping[str, Any]) -> ParticleModel:
    """`values` are those of `--set`, or of a history's `set`."""
    parameters, name = inspect.signature(kind).parameters, kind.__name__
    for key in values:
        if key not in parameters:
            raise InputError(f"{name} has no parameter {key!r}; it has: {', '.join(parameters)}")
    for key, parameter in parameters.items():
        if key not in values and parameter.default is parameter.empty:
            raise InputError(
                f"{name} needs a value of {key}: give --set {key}=VALUE, or in a configuration "
                f"`set: {{{key}: VALUE}}`"
            )
    return kind(**values)
