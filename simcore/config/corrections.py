"""Says so where release 1.0 misread this input, and stored a run of what it had read."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from simcore.base.parsing.spelling import is_number, number
from simcore.base.parsing.table import Row
from simcore.base.parsing.text import notice
from simcore.config.document import read_yaml
from simcore.config.schema import schema
from simcore.storage.migrations.plans import numbers_of_release_1_0

Misread = tuple[str, str, float, str]  # place, key, the value then, and the reading now


def report_corrections(files: Sequence[Path], rows: list[Row], given: str, results: str) -> None:
    """`given` is the folder as it was written, and `results` what that means now."""
    misread, folders = [each for row in rows if row.former for each in _shifted(row)], [given]
    for file in files:
        with suppress(yaml.YAMLError, ValueError):
            then, (now, lines) = yaml.safe_load(file.read_bytes()), read_yaml(file)
            misread += _octal(then, now, file, lines)
            folders += [str(then[key]) for key in now if now[key] == given and key in then]
    for folder in {os.path.normpath(os.path.expanduser(name)) for name in folders} - {results}:
        if numbers_of_release_1_0(folder):
            notice(
                f"results: {given} is now the folder {results}. Release 1.0 wrote to {folder}, "
                "which stays as it is; move its contents to use them"
            )
    stored = numbers_of_release_1_0(results) if misread else set()
    for place, key, value, reading in misread:
        if (key, value) in stored:
            notice(
                f"{place}: {key} is {reading}, but release 1.0 ran it as {value:.15g}. That run "
                f"stays in {results}, and is used again if you write {value:.15g}"
            )


def _shifted(row: Row) -> Iterator[Misread]:
    for key, text in (row.former or {}).items():
        if row.cells.get(key) != text and is_number(text):
            value = float(number(text.replace(",", ".")))
            yield row.where(), key, value, row.cells.get(key, "empty")


def _octal(then: Any, now: Any, file: Path, lines: dict[str, int], path: str = "") -> list[Misread]:
    """YAML 1.1 takes a leading zero for base 8."""
    if isinstance(then, Mapping) and isinstance(now, Mapping):
        pairs = [(then.get(key), now[key], f"{path}.{key}".lstrip(".")) for key in now]
    elif isinstance(then, list) and isinstance(now, list):
        pairs = [(old, new, path) for old, new in zip(then, now, strict=False)]
    elif type(then) is int and is_number(text := str(now)) and number(text) != then:
        key = path.rpartition(".")[2]
        place = f"{file}, line {lines.get(path, 1)}"
        return [(place, schema("point").match(key) or key, then, str(number(text)))]
    else:
        return []
    return [each for old, new, inner in pairs for each in _octal(old, new, file, lines, inner)]
