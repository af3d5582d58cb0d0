"""A stage's subcommand, from the parameters of its function."""

import argparse
from dataclasses import MISSING, fields
from inspect import isclass, signature
from pathlib import Path
from typing import Any

from simcore.base.columns import Settings, type_of
from simcore.cli.numbers import positive
from simcore.tasks.stage import Folder, Stage


def _truth(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise argparse.ArgumentTypeError(f"{text!r} is neither true nor false")
    return text.lower() == "true"


def _index(text: str) -> int:
    return 0 if text == "0" else positive(text)


def add_stage(commands: Any, stage: Stage) -> None:
    """A path is positional, a list of paths an option, and settings are one option a field."""
    purpose = f"stage: {(stage.run.__doc__ or stage.name).splitlines()[0]}"
    command = commands.add_parser(stage.name, description=purpose)
    settings: dict[str, type[Settings]] = {}

    def option(
        name: str, kind: Any, default: Any, /, meaning: str | None = None, **more: Any
    ) -> None:
        if default is not MISSING:
            meaning = f"{meaning or ''} (default: {default})".strip().replace("%", "%%")
        more |= {"type": _truth if kind is bool else kind, "required": default is MISSING}
        command.add_argument(f"--{name.replace('_', '-')}", help=meaning, **more)

    for name, parameter in signature(stage.run, eval_str=True).parameters.items():
        kind = parameter.annotation
        default = MISSING if parameter.default is parameter.empty else parameter.default
        if kind in (Path, Folder):
            command.add_argument(name, type=Path)
        elif kind == list[Path]:
            option(name, Path, [], nargs="*", default=[])
        elif isclass(kind) and issubclass(kind, Settings):
            settings[name] = kind
            for each in fields(kind):
                option(each.name, type_of(each), each.default, each.metadata.get("description"))
        elif name == "chain":
            option(name, _index, 0, default=0)
        else:
            option(name, positive if kind is int else kind, default)

    def run(**options: Any) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        made = {name: kind.taken_from(given) for name, kind in settings.items()}
        own = signature(stage.run).parameters
        stage.run(**{name: value for name, value in given.items() if name in own} | made)

    command.set_defaults(function=run)
