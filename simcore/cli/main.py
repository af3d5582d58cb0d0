"""Parses the command line, and turns the failures that a user can act on into messages."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import MISSING, fields
from importlib import import_module
from pathlib import Path
from typing import Any

from simcore import __version__
from simcore.errors import PREFIX, SimcoreError
from simcore.settings import Ensemble, Evolution, Origins, Settings, Twins, Window


def _truth(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise argparse.ArgumentTypeError(f"{text!r} is neither true nor false")
    return text.lower() == "true"


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _index(text: str) -> int:
    return 0 if text == "0" else _positive(text)


def _add_settings(command: argparse.ArgumentParser, name: str, kind: type[Settings]) -> None:
    """One option for each field. The command receives them as one object, called `name`."""
    converters: dict[Any, Callable[[str], Any]] = {int: int, str: str, bool: _truth}
    for field in fields(kind):
        required = field.default is MISSING
        command.add_argument(
            f"--{field.name.replace('_', '-')}",
            type=converters.get(field.type, float),
            required=required,
            default=None if required else field.default,
            help=None if required else "default: %(default)s",
        )
    command.set_defaults(settings=(name, kind))


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="simcore", description="Chern-Simons diffusion on the lattice."
    )
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, module: str, purpose: str, *paths: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.set_defaults(function=(module, name))
        for path in paths:
            command.add_argument(path, type=Path)
        return command

    plan = add("plan", "cli.plan", "check a table of points and print the derived parameters")
    plan.add_argument("table", type=Path, nargs="?", help="default: the configuration's table")
    plan.add_argument("--cost", action="store_true", help="add CPU time, memory and disk")
    add("init", "cli.project", "make a folder with configurations and profiles to edit", "folder")
    add("run", "cli.project", "run the workflow; all options go to snakemake")
    status = add("status", "cli.status", "show what is done, running and left")
    clean = add("clean", "cli.clean", "list stored results that no point uses")
    clean.add_argument("--remove", action="store_true", help="delete them")
    clean.add_argument(
        "--keep",
        type=Path,
        action="append",
        default=[],
        metavar="CONFIGFILE",
        help="also keep what this configuration uses",
    )
    for command in (plan, status, clean):
        command.add_argument("--configfile", type=Path, help="default: config/config.yaml")
        command.add_argument("--config", nargs="+", default=[], metavar="KEY=VALUE")

    bench = add("bench", "cli.bench", "time the kernels on this machine")
    bench.add_argument("--size", type=_positive, default=24)
    bench.add_argument("--precision", choices=["float32", "float64"], default="float32")
    bench.add_argument("--model", choices=["higgs", "pure_gauge"], default="higgs")
    bench.add_argument("--json", action="store_true", dest="as_json")
    bench.add_argument("--step-only", action="store_true", help="skip the other kernels")
    bench.add_argument(
        "--thermalisers",
        type=float,
        metavar="BETA",
        help="instead, measure the cost of an independent configuration at this beta",
    )

    derive = add("derive", "stages.derive", "stage: write an ensemble's parameters", "output")
    _add_settings(derive, "ensemble", Ensemble)
    paths = ("parameters", "fields", "history")
    equilibrate = add("equilibrate", "stages.equilibrate", "stage: run one chain", *paths)
    equilibrate.add_argument("--chain", type=_index, default=0)
    evolve = add("evolve", "stages.evolve", "stage: evolve a chain's fields", "fields", "output")
    _add_settings(evolve, "evolution", Evolution)
    for command in (bench, equilibrate, evolve):
        command.add_argument("--threads", type=_positive, default=1)
    for command in (equilibrate, evolve):
        command.add_argument("--checkpoint-seconds", type=float, default=300)
    paths = ("histories", "trajectories", "output")
    average = add("average", "stages.analyse", "stage: average the chains in two folders", *paths)
    average.add_argument("--chains", type=_positive, required=True)
    _add_settings(average, "origins", Origins)
    _add_settings(
        add("fit", "stages.analyse", "stage: fit the rate", "average", "output"), "window", Window
    )
    lyapunov = add("lyapunov", "stages.lyapunov", "stage: evolve twin trajectories", "output")
    _add_settings(lyapunov, "twins", Twins)
    add("sheet", "stages.present", "stage: draw a point's diagnostics", "average", "fit", "output")
    summary = add("summary", "stages.summary", "stage: tabulate a stored plan's points", "plan")
    summary.add_argument("--partial", action="store_true", help="leave unfinished points empty")
    add("figures", "stages.present", "stage: draw a stored plan's figures and tables", "plan")
    add("report", "stages.report", "stage: write a stored plan's HTML report", "plan")
    return top


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else list(argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more start slowly, and gain nothing
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names, in an ASCII locale
    if argv[:1] == ["run"]:
        options: dict[str, Any] = {"function": ("cli.project", "run"), "arguments": argv[1:]}
    else:
        options = vars(parser().parse_args(argv))
    module, function = options.pop("function")
    try:
        if "settings" in options:
            name, kind = options.pop("settings")
            options[name] = kind(**{field.name: options.pop(field.name) for field in fields(kind)})
        return getattr(import_module(f"simcore.{module}"), function)(**options) or 0
    except (SimcoreError, OSError) as error:
        print(f"{PREFIX}{error}{_set_aside(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _set_aside(error: Exception) -> str:
    """Rename a damaged file of the store, so that the next run makes it again."""
    path = getattr(error, "damaged", None)
    if path is None or path.parents[2:3] == () or path.parents[2].name != "store":
        return ""
    try:
        path.replace(path.with_name(path.name + ".damaged"))
    except OSError:
        return ". Delete it, and the next run makes it again"
    return ". It was set aside, and the next run makes it again"
