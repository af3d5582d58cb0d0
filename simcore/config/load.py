"""From a configuration, as Snakemake or a YAML file gives it, to a plan."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from simcore.base.resources import PROJECT
from simcore.config.cells import typed_rows
from simcore.config.critical import CriticalCouplings
from simcore.config.plan import Plan
from simcore.config.points import make_point
from simcore.config.schema import schema
from simcore.config.table import Row
from simcore.errors import InputError
from simcore.measurements import MEASUREMENTS
from simcore.pipeline.measurement import Cells, Point

MOST_CHAINS = 200_000


def default_config() -> Path:
    local = Path("config", "config.yaml")
    return local if local.is_file() else PROJECT / local


def read_yaml(path: Path) -> tuple[dict[str, Any], dict[str, int]]:
    """The mapping in a file, and the line of each key, nested ones as `defaults.dt`."""
    try:
        data = path.read_bytes()
        root, values = yaml.compose(data), yaml.safe_load(data)
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    if not isinstance(values, dict):
        raise InputError(f"{path}: must hold lines of the form `key: value`")
    lines: dict[str, int] = {}

    def visit(mapping: yaml.MappingNode, prefix: str) -> None:
        for key, value in mapping.value:
            name, line = f"{prefix}{key.value}", key.start_mark.line + 1
            if name in lines:
                raise InputError(
                    f"{path}, line {line}: duplicate key {name} (see line {lines[name]})"
                )
            lines[name] = line
            if isinstance(value, yaml.MappingNode) and not prefix:
                visit(value, f"{name}.")

    visit(root, "")
    return values, lines


def load_plan(config: Mapping[str, Any], files: Sequence[Path] = ()) -> Plan:
    """`files` are the YAML files that `config` came from. They place errors and find tables.

    A configuration with no `points` amends the default one.
    """
    if not any(schema("config").match(str(key)) == "points" for key in config):
        files = [default_config(), *files]
        base = read_yaml(files[0])[0]
        nested = {
            key: {**base[key], **value}
            for key, value in config.items()
            if isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        }
        config = {**base, **config, **nested}
    places = {k: f"{path}, line {n}" for path in files for k, n in read_yaml(path)[1].items()}

    def where(key: str) -> str:
        return f"{places.get(key, 'configuration')}, key {key}"

    values = schema("config").checked(config, where)
    if "points" not in values:
        raise InputError(f"{where('points')}: name the table of points")
    defaults = schema("point").checked(values.get("defaults", {}), lambda k: where(f"defaults.{k}"))
    if "name" in defaults:
        raise InputError(f"{where('defaults.name')}: every row needs a name of its own")
    seed, encoding = values.get("seed", 1), values.get("encoding")
    tables = {
        key: _find(values[key], files, where(key))
        for key in ("points", "extra_points", "critical_couplings")
        if key in values
    }
    critical = CriticalCouplings(tables.pop("critical_couplings", None), encoding)
    rows = [
        (row, make_point(row, own, {**defaults, "seed": seed}, critical, key == "extra_points"))
        for key, path in tables.items()
        for row, own in typed_rows(path, schema("point"), encoding)
    ]
    _check_whole_table(rows)

    def cells(key: str) -> Cells:
        return Cells({**values[key], "seed": seed}, lambda inner: where(f"{key}.{inner}"))

    own = [kind.from_config(cells(key)) for key, kind in MEASUREMENTS.items() if key in values]
    return Plan(
        points=tuple(point for _, point in rows),
        results=_results_folder(values.get("results", "results"), where("results")),
        measurements=tuple(each for asked in own for each in asked),
        seed=seed,
        **{k: values[k] for k in ("study", "checkpoint_seconds", "max_threads") if k in values},
    )


def _find(name: str, files: Sequence[Path], place: str) -> Path:
    """In the working folder; failing that, beside the configuration or in the folder above it."""
    path = Path(os.path.expanduser(name))
    folders = [Path(), *(f for file in reversed(files) for f in file.absolute().parents[:2])]
    for folder in folders:
        if os.path.exists(folder / path):
            return folder / path
    raise InputError(f"{place}: the file {name} does not exist")


def _results_folder(name: str, place: str) -> str:
    folder = os.path.normpath(os.path.expanduser(name))
    if not name.strip() or folder.startswith("-") or any(c in "{}" or c < " " for c in folder):
        raise InputError(
            f"{place}: {name!r} cannot name a folder for Snakemake "
            "(empty, a leading -, braces or control characters)"
        )
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise InputError(f"{place}: {name} is a file, not a folder")
    return folder


def _check_whole_table(rows: list[tuple[Row, Point]]) -> None:
    names: dict[str, Row] = {}
    settings: dict[Point, Row] = {}
    chains = 0
    for row, point in rows:
        if (first := names.setdefault(point.name, row)) is not row:
            raise InputError(
                f"{row.where('name')}: duplicate name {point.name!r} ({first.where()})"
            )
        if (first := settings.setdefault(replace(point, name=""), row)) is not row:
            raise InputError(
                f"{row.where()}: duplicate of row {first.line}. Equal settings give the very same "
                "numbers; for more statistics raise configs"
            )
        if (chains := chains + getattr(point, "chains", 0)) > MOST_CHAINS:
            raise InputError(
                f"{row.where('configs')}: past the limit of {MOST_CHAINS} chains in all"
            )
