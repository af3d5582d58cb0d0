"""simcore init and simcore run: the workflow, from an installed package."""

import os
import shutil
import sys
from pathlib import Path

from simcore.base.resources import PROJECT
from simcore.cli.options import readable_by_snakemake
from simcore.errors import InputError

COPIED = ("Snakefile", "config", "envs", "profiles", "workflow")
SETS_CORES = ("-c", "--cores", "-j", "--jobs", "--profile", "-e", "--executor")


def init(folder: Path) -> None:
    sources = [path for name in COPIED for path in (PROJECT / name, *(PROJECT / name).rglob("*"))]
    targets = {folder / s.relative_to(PROJECT): s for s in sources if s.is_file()}
    for target in targets:
        if target.exists():
            raise InputError(f"{target} exists already; nothing was written")
    for target, source in targets.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)  # without the modes of a read-only install
    print(
        f"In {folder}, edit config/ and then:\n"
        "  simcore run --configfile config/quick.yaml    a few minutes\n"
        "  simcore run                                   the whole paper"
    )


def run(arguments: list[str]) -> None:
    """Becomes Snakemake, on the folder's Snakefile if it has one, and on all cores unless told."""
    extra, arguments = [], readable_by_snakemake(arguments)
    named = any(argument.partition("=")[0] in ("-s", "--snakefile") for argument in arguments)
    if not (named or Path("Snakefile").exists()):
        extra.append(f"--snakefile={PROJECT / 'Snakefile'}")
    if not any(argument.startswith(SETS_CORES) for argument in arguments):
        extra.append("--cores=all")
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *extra, *arguments])
