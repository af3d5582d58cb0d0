"""Parses the command line, and turns the failures that a user can act on into messages."""

import argparse
import io
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from simcore import __version__
from simcore.base.collector import importing
from simcore.errors import PREFIX, SimcoreError
from simcore.storage.damage import explained

THEORIES = "a table of couplings, or of T and v; or a model: standard_model, smeft, or yours.py"


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def parser() -> argparse.ArgumentParser:
    """Its help lists the commands for people. Those of the workflow have their own help."""
    top = argparse.ArgumentParser(
        prog="simcore", description="Chern-Simons diffusion on the lattice."
    )
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def add(
        name: str, module: str, purpose: str, *paths: str, listed: bool = True
    ) -> argparse.ArgumentParser:
        listing: dict[str, Any] = {"help": purpose} if listed else {}
        command = commands.add_parser(name, description=purpose, **listing)
        command.set_defaults(function=(module, name))
        for path in paths:
            command.add_argument(path, type=Path)
        return command

    _rate_options(
        add("rate", "cli.rate", "give T_c, T* and the washout of theories, from the atlas")
    )
    export = add("export", "cli.export", "write the atlas and a theory's Γ(T) for other programs")
    export.add_argument(
        "--format", choices=["cpp", "python", "mathematica", "csv"], required=True, dest="form"
    )
    export.add_argument("--theory", help=f"{THEORIES}; default: standard_model, or in csv the map")
    _theory_options(export)
    export.add_argument("--T-n", type=float, metavar="GEV", help="in place of the computed one")
    export.add_argument("--output", type=Path, metavar="FILE", help="default: the screen")
    export.add_argument("--atlas", type=Path, metavar="FILE", help="an atlas of your own")

    plan = add("plan", "cli.plan", "check a table of points and print the derived parameters")
    plan.add_argument("table", type=Path, nargs="?", help="default: the configuration's table")
    plan.add_argument("--cost", action="store_true", help="add CPU time, memory and disk")
    add("init", "cli.project", "make a folder with configurations and profiles to edit", "folder")
    add("run", "cli.project", "run the workflow; all options go to snakemake")
    status = add("status", "cli.status", "show what is done, running and left")
    clean = add("clean", "cli.clean", "list stored results that no configuration uses any more")
    clean.add_argument("--remove", action="store_true", help="delete them; asks at a terminal")
    clean.add_argument("--yes", action="store_true", help="do not ask")
    clean.add_argument(
        "--all",
        action="store_true",
        dest="everything",
        help="include all that this configuration does not use, even if another does",
    )
    clean.add_argument(
        "--keep",
        type=Path,
        action="append",
        default=[],
        metavar="CONFIGFILE",
        help="also keep what this configuration uses",
    )
    for command in (plan, status, clean):
        command.add_argument(
            "--configfile",
            "--configfiles",
            type=Path,
            nargs="+",
            action="extend",
            help="each amends those before it; default: config/config.yaml",
        )
        command.add_argument(
            "--config", nargs="+", action="extend", default=[], metavar="KEY=VALUE"
        )

    bench = add("bench", "cli.bench", "time the kernels on this machine")
    bench.add_argument("--size", type=positive, default=24)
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

    bench.add_argument(
        "--ladder",
        action="store_true",
        help="add a whole ladder's CPU time × error²; takes minutes",
    )
    bench.add_argument("--threads", type=positive, default=1)

    internal = partial(add, listed=False)
    work = internal("work", "workflow.work", "run the units of a job", "manifest")
    work.add_argument("--attempt", type=positive, default=1)
    work.add_argument("--threads", type=positive, default=1)
    summary = internal(
        "summary", "workflow.presentation.summary", "tabulate a stored plan's points", "plan"
    )
    summary.add_argument("--partial", action="store_true", help="leave unfinished points empty")
    internal(
        "figures",
        "workflow.presentation.figures",
        "draw a stored plan's figures and tables",
        "plan",
    )
    internal("report", "workflow.presentation.report", "write a stored plan's HTML report", "plan")
    return top


def _theory_options(command: argparse.ArgumentParser) -> None:
    for name, dest, form, purpose in (
        ("--set", "parameters", "NAME=VALUE", "a model's parameter; to scan it, FIRST:LAST:COUNT"),
        ("--columns", "columns", "OURS=THEIRS", "the table's headings, or constants"),
        ("--where", "where", "COLUMN=VALUE", "read only these rows"),
    ):
        command.add_argument(
            name, nargs="+", action="extend", default=[], dest=dest, metavar=form, help=purpose
        )
    for name in ("--T-min", "--T-max"):
        command.add_argument(name, type=float, metavar="GEV", help="leave out the rows beyond it")
    command.add_argument(
        "--g-star",
        type=float,
        default=106.75,
        metavar="NUMBER",
        help="the degrees of freedom in H and in the heat capacity; default %(default)s",
    )
    command.add_argument("--encoding", help="of the table, if it is not Unicode")


def _rate_options(rate: argparse.ArgumentParser) -> None:
    rate.add_argument("table", nargs="?", help=THEORIES)
    _theory_options(rate)
    rate.add_argument(
        "--by",
        nargs="+",
        action="extend",
        default=[],
        metavar="COLUMN",
        help="one or more that tell the table's theories apart",
    )
    rate.add_argument("--T-n", metavar="GEV", help="in place of the computed one, or its column")
    rate.add_argument(
        "--couplings-error",
        type=float,
        metavar="SHARE",
        help="of T, and of the terms of size 0.3 in x; default: a model's own, or 0.01",
    )
    rate.add_argument("--output", type=Path, metavar="FILE", help="CSV, with a row for each theory")
    rate.add_argument("--plot", type=Path, metavar="FILE", help="Γ(T), or the answers of a scan")
    rate.add_argument("--atlas", type=Path, metavar="FILE", help="an atlas of your own")


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else list(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names, in an ASCII locale
    if argv[:1] == ["run"]:
        options: dict[str, Any] = {"function": ("cli.project", "run"), "arguments": argv[1:]}
    else:
        options = vars(parser().parse_args(argv))
    module, name = options.pop("function")
    try:
        with importing():
            function = getattr(import_module(f"simcore.{module}"), name)
        return function(**options) or 0
    except (SimcoreError, OSError) as error:
        print(f"{PREFIX}{explained(error)}", file=sys.stderr)
        return 1
    except MemoryError:
        advice = "Ask for more, or split the table or make the lattice smaller"
        print(f"{PREFIX}there is not enough memory. {advice}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
