"""The paths in a configuration, with ~ and variables expanded as a shell would."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from simcore.errors import InputError

VARIABLE = re.compile(r"\$(?:\$|([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})", re.ASCII)


def expanded(name: str, place: str) -> str:
    """$$ is a plain $."""

    def value(match: re.Match[str]) -> str:
        if not (variable := match[1] or match[2]):
            return "$"
        if not os.environ.get(variable):
            there = ""
            if os.path.exists(name):
                there = f" (as for {name}, which exists and stays as it is)"
            raise InputError(
                f"{place}: the variable {variable} in {name} is not set. Export it, or write $$ "
                f"for a plain ${there}"
            )
        return os.environ[variable]

    path = os.path.expanduser(VARIABLE.sub(value, name))
    if path.startswith("~") and not os.path.exists(path):
        home = path.partition("/")[0]
        raise InputError(f"{place}: {home} is no one's home; write ./{name} if you mean that name")
    return path


def find_file(name: str, files: Sequence[Path], place: str) -> Path:
    """In the working folder; failing that, beside the configuration or in the folder above it."""
    folders = [Path(), *(f for file in reversed(files) for f in file.absolute().parents[:2])]

    def found(path: str) -> Path | None:
        return next((folder / path for folder in folders if os.path.exists(folder / path)), None)

    if file := found(os.path.expanduser(name)) or found(path := expanded(name, place)):
        return file
    raise InputError(f"{place}: the file {path} does not exist")


def results_folder(name: str, place: str) -> str:
    folder = os.path.normpath(expanded(name, place))
    if not name.strip() or folder.startswith("-") or re.search(r"[{}\x00-\x1f]|<[a-z]\w*>", folder):
        raise InputError(
            f"{place}: {name!r} cannot name a folder for Snakemake "
            "(empty, a leading -, braces, <word> or control characters)"
        )
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise InputError(f"{place}: {name} is a file, not a folder")
    return folder
