"""What simcore rate and simcore export share: their options, their files and the screen."""

import os
from pathlib import Path
from typing import TextIO

from simcore.errors import InputError, StorageError

NO_MODEL = "--set needs a model, and {} is none: use --columns or --where"
PLOT_FORMATS = (".pdf", ".png", ".svg")


def show(text: str, stream: TextIO) -> None:
    """If the reader has gone, as `head` does, the files are still to be written."""
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def pairs(option: str, words: list[str]) -> dict[str, str]:
    found = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not (name and equals and value) or name in found:
            cause = "is given twice" if name in found else "is not of the form NAME=VALUE"
            raise InputError(f"{option}: {word!r} {cause}")
        found[name] = value
    return found


def check_files(inputs: list[Path | None], output: Path | None, plot: Path | None) -> None:
    """Before the work, and so that no input is lost."""
    if plot and plot.suffix not in PLOT_FORMATS:
        raise InputError(f"--plot {plot}: its name must end in {', '.join(PLOT_FORMATS)}")
    taken = [path.expanduser().resolve() for path in inputs if path]
    for path in filter(None, (output, plot)):
        if path.resolve() in taken:
            raise InputError(f"{path} is named twice, and would be overwritten")
        if path.exists() and not path.is_file():
            raise StorageError(f"cannot write {path}: it is not a plain file")
        taken.append(path.resolve())
