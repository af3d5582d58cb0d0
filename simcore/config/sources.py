"""One configuration from files and `--config`, the same for the commands and for Snakemake.

Snakemake reads them first, as YAML 1.1 in UTF-8. So we read them again, and a file that it cannot
read at all reaches us through a stand-in that names it.
"""

import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from simcore.base.columns import digest
from simcore.config.command_line import (
    ENTRY_OPTIONS,
    FILE_OPTIONS,
    FOLDER_OPTIONS,
    dropped,
    occurrences,
)
from simcore.config.document import amended, read_entry, read_yaml
from simcore.errors import InputError
from simcore.storage.atomic import write_text

STANDS_FOR = "__stands_for__"


def read_sources(files: Sequence[Path], entries: Sequence[str] = ()) -> dict[str, Any]:
    """Each amends those before it."""
    values: dict[str, Any] = {}
    for changes in (*(read_yaml(file).values for file in files), *map(read_entry, entries)):
        values = amended(values, changes)
    return values


def read_again(
    config: Mapping[str, Any], files: Sequence[Path], entries: Sequence[str]
) -> tuple[dict[str, Any], list[Path]]:
    """The arguments of `load_plan`, from Snakemake's. What a Snakefile changed stays changed."""
    from snakemake.cli import parse_config
    from snakemake.settings.types import ConfigSettings

    theirs = ConfigSettings(config=parse_config(entries), configfiles=files).overwrite_config
    if files:
        files = [*_dropped_files(), *files]
    if entries:
        entries = [*dropped(sys.argv, ENTRY_OPTIONS), *entries]
    files = [Path(read_yaml(file).values.get(STANDS_FOR, file)) for file in files]
    ours = {k: v for k, v in read_sources(files, entries).items() if k in config or k not in theirs}
    return amended(ours, _changes(theirs, config)), files


def _dropped_files() -> list[Path]:
    files = [Path(name) for name in dropped(sys.argv, FILE_OPTIONS)]
    if occurrences(sys.argv, FOLDER_OPTIONS) and not all(file.is_absolute() for file in files):
        raise InputError("with --directory, name all the files after one --configfile")
    return [file.absolute() for file in files]


def _changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _changes(before[key], value)
        if isinstance(value, Mapping) and isinstance(before.get(key), Mapping)
        else value
        for key, value in after.items()
        if repr(before.get(key)) != repr(value)
    }


def snakemake_trouble(file: Path) -> str | None:
    """Why Snakemake would stop at a file that is good YAML 1.2, if it would."""
    try:
        yaml.safe_load(file.read_text(encoding="utf-8"))
    except UnicodeDecodeError:
        return "its encoding is UTF-16 or UTF-32; save it as UTF-8"
    except (yaml.YAMLError, ValueError) as error:
        return f"as YAML 1.1 it is wrong ({' '.join(str(error).split())}); use quotes"
    return None


def stand_in(file: Path) -> Path:
    """Cluster jobs read it too, so it is kept with Snakemake's own files."""
    path = Path(".snakemake", "simcore", f"{digest(str(file.absolute()))[:16]}.json")
    write_text(path, json.dumps({STANDS_FOR: str(file.absolute())}, ensure_ascii=False))
    return path
