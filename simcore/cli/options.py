"""The configuration that `--configfile` and `--config` select."""

from pathlib import Path
from typing import Any

from simcore.base.parsing.text import notice
from simcore.config.command_line import FILE_OPTIONS
from simcore.config.document import read_yaml
from simcore.config.sources import read_sources, snakemake_trouble, stand_in

ConfigFiles = Path | list[Path] | None


def as_list(configfile: ConfigFiles) -> list[Path]:
    return [configfile] if isinstance(configfile, Path) else list(configfile or [])


def configuration(configfile: ConfigFiles, config: list[str]) -> tuple[dict[str, Any], list[Path]]:
    """The arguments of `load_plan`."""
    files = as_list(configfile)
    values = read_sources(files, config)
    for file in files:
        if trouble := snakemake_trouble(file):
            notice(f"{file}: `simcore run` reads this, but plain snakemake cannot: {trouble}")
    return values, files


def readable_by_snakemake(arguments: list[str]) -> list[str]:
    """Its command line. A bad file gets our message here, where it would print a traceback."""
    result, naming_files = [], False
    for argument in arguments:
        option, equals, text = argument.partition("=")
        if argument.startswith("-"):
            naming_files = argument in FILE_OPTIONS
            if equals and option in FILE_OPTIONS:
                argument = f"{option}={_readable(text)}"
        elif naming_files:
            argument = _readable(argument)
        result.append(argument)
    return result


def _readable(name: str) -> str:
    read_yaml(Path(name))
    return str(stand_in(Path(name))) if snakemake_trouble(Path(name)) else name
