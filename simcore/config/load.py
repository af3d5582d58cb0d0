"""From a configuration, as Snakemake or a YAML file gives it, to a plan."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from simcore.base.resources import PROJECT
from simcore.config.cells import typed_rows
from simcore.config.corrections import report_corrections
from simcore.config.critical import CriticalCouplings
from simcore.config.document import amended, read_yaml
from simcore.config.paths import find_file, results_folder
from simcore.config.plan import Plan
from simcore.config.points import make_point
from simcore.config.rows import Entry, finished, within_limits
from simcore.config.schema import Schema, schema
from simcore.errors import InputError
from simcore.measurements import MEASUREMENTS
from simcore.tasks.measurement import Cells


def default_config() -> Path:
    local = Path("config", "config.yaml")
    return local if local.is_file() else PROJECT / local


def load_plan(config: Mapping[str, Any], files: Sequence[Path] = ()) -> Plan:
    """`files` are the YAML files that `config` came from. They place errors and find tables.

    A configuration with no `points`, and no key that does without them, amends the default one.
    """
    enough = {"points", *(key for key, kind in MEASUREMENTS.items() if kind.ALONE)}
    if not any(schema("config").match(str(key)) in enough for key in config):
        files = [default_config(), *files]
        config = amended(read_yaml(files[0])[0], config)
    places = {k: f"{path}, line {n}" for path in files for k, n in read_yaml(path)[1].items()}

    def where(key: str) -> str:
        return f"{places.get(key, 'configuration')}, key {key}"

    for key in map(str, config):
        if not schema("config").match(key) and schema("point").match(key):
            raise InputError(f"{where(key)}: this is a column; indent it under `defaults:`")
    values = schema("config").checked(config, where)
    if enough.isdisjoint(values):
        raise InputError(f"{where('points')}: name the table of points")
    defaults = schema("point").checked(values.get("defaults", {}), lambda k: where(f"defaults.{k}"))
    if "name" in defaults:
        raise InputError(f"{where('defaults.name')}: every row needs a name of its own")
    seed, encoding = values.get("seed", 1), values.get("encoding")
    tables = {
        key: find_file(values[key], files, where(key))
        for key in ("points", "extra_points", "critical_couplings")
        if key in values
    }
    critical = CriticalCouplings(tables.pop("critical_couplings", None), encoding)
    defaults = {"seed": seed, **defaults}
    entries = within_limits(
        Entry(row, own, make_point(row, own, defaults, critical, key == "extra_points"))
        for key, path in tables.items()
        for row, own in typed_rows(path, schema("point"), encoding)
    )
    results = results_folder(folder := values.get("results", "results"), where("results"))
    report_corrections(files, [entry.row for entry in entries], folder, results)

    def cells(key: str) -> Cells:
        def table(inner: str, definition: dict[str, Any]) -> Iterator[Cells]:
            path = find_file(values[key][inner], files, where(f"{key}.{inner}"))
            for row, own in typed_rows(path, Schema(definition), encoding):
                yield Cells(own, row.where)

        own = {**values[key], "seed": seed}
        return Cells(own, lambda inner: where(f"{key}.{inner}"), table=table)

    asked = [
        m for k, kind in MEASUREMENTS.items() if k in values for m in kind.from_config(cells(k))
    ]
    points, added = finished(entries), list(filter(None, (each.point() for each in asked)))
    for entry, point in zip(entries, points, strict=True):
        if point.name.lower() in (other.name.lower() for other in added):
            raise InputError(f"{entry.row.where('name')}: {point.name!r} is taken; rename the row")
    return Plan(
        points=(*points, *added),
        results=results,
        measurements=tuple(each for each in asked if not each.point()),
        seed=seed,
        **{k: values[k] for k in ("study", "checkpoint_seconds", "max_threads") if k in values},
    )
