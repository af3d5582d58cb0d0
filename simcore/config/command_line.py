"""Snakemake keeps only the last `--configfile` and the last `--config`. We keep them all."""

from collections.abc import Sequence

FILE_OPTIONS = ("--configfile", "--configfiles")
ENTRY_OPTIONS = ("--config", "-C")
FOLDER_OPTIONS = ("--directory", "-d")


def occurrences(arguments: Sequence[str], options: Sequence[str]) -> list[list[str]]:
    """The values that follow each use of one of these options."""
    found: list[list[str]] = []
    collecting = False
    for argument in arguments:
        option, equals, value = argument.partition("=")
        if argument.startswith("-"):
            collecting = option in options and not equals
            if option in options:
                found.append([value] if equals else [])
        elif collecting:
            found[-1].append(argument)
    return found


def dropped(arguments: Sequence[str], options: Sequence[str]) -> list[str]:
    """The values of every use but the last."""
    return [value for values in occurrences(arguments, options)[:-1] for value in values]
