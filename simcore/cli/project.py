"""simcore init and simcore run: the workflow, from an installed package."""

import os
import shutil
import sys
from pathlib import Path

from simcore.base.parsing.text import notice
from simcore.base.resources import PROJECT
from simcore.cli.options import readable_by_snakemake
from simcore.errors import InputError

COPIED = ("config", "profiles")
SETS_CORES = ("-c", "--cores", "-j", "--jobs", "--profile", "-e", "--executor")
SNAKEFILE = '''\
# The rules are those of the installed simcore: `snakemake --list-rules`. Add your own at the end.
from simcore.base.resources import PROJECT


include: PROJECT / "workflow" / "simcore.smk"


rule all:
    """Make the summary, the figures, the tables and the report."""
    input:
        RUN.targets,
'''
COPIED_RULES = "workflow/rules/common.smk"


def init(folder: Path) -> None:
    """A file that the folder has already stays as it is."""
    if (snakefile := folder / "Snakefile").exists():
        raise InputError(f"{snakefile} exists already; nothing was written")
    for source in (path for name in COPIED for path in (PROJECT / name).rglob("*")):
        if source.is_file() and not (target := folder / source.relative_to(PROJECT)).exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)  # without the modes of a read-only install
    snakefile.write_text(SNAKEFILE, encoding="utf-8")
    print(
        f"In {folder}, edit config/ and then:\n"
        "  simcore run --configfile config/quick.yaml    a few minutes\n"
        "  simcore run                                   the whole paper"
    )


def _has_usable_snakefile() -> bool:
    """A copy of simcore's own rules is not one: it fits only the release that it came from."""
    if not Path("Snakefile").exists():
        return False
    if COPIED_RULES.encode() not in Path("Snakefile").read_bytes():
        return True
    notice(
        "the Snakefile here includes a copy of simcore's rules, which fits only the release that "
        "it came from. The installed rules run instead, without any edit of yours to Snakefile or "
        "workflow/. To mend this, move those two away, run `simcore init .`, and add your own "
        "rules to the new Snakefile"
    )
    return False


def run(arguments: list[str]) -> None:
    """Becomes Snakemake, on the folder's Snakefile if it has one, and on all cores unless told."""
    extra, arguments = [], readable_by_snakemake(arguments)
    named = any(argument.partition("=")[0] in ("-s", "--snakefile") for argument in arguments)
    if not (named or _has_usable_snakefile()):
        extra.append(f"--snakefile={PROJECT / 'Snakefile'}")
    if not any(argument.startswith(SETS_CORES) for argument in arguments):
        extra.append("--cores=all")
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *extra, *arguments])
