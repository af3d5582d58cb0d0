"""From a configuration, as Snakemake or a YAML file gives it, to a plan."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from simcore.base.parsing.cells import typed_rows
from simcore.base.parsing.schema import Schema
from simcore.base.parsing.table import Row
from simcore.base.parsing.text import notice
from simcore.base.resources import PROJECT
from simcore.config.corrections import report_corrections
from simcore.config.critical import CriticalCouplings
from simcore.config.document import amended, read_yaml
from simcore.config.paths import find_file, results_folder
from simcore.config.plan import Plan
from simcore.config.points import make_point
from simcore.config.rows import Entry, finished, within_limits
from simcore.config.schema import schema
from simcore.errors import InputError
from simcore.measurements.registry import MEASUREMENTS
from simcore.tasks.measurement import Cells, Point


def default_config() -> Path:
    local = Path("config", "config.yaml")
    return local if local.is_file() else PROJECT / local


def load_plan(config: Mapping[str, Any], files: Sequence[Path] = (), announce: bool = True) -> Plan:
    """`files` are the YAML files that `config` came from. They place errors and find tables.

    A configuration with no `points`, and no key that does without them, amends the default one.
    With `announce`, the notes of a history are printed, so that they are seen before it runs.
    """
    enough = {"points", *(key for key, kind in MEASUREMENTS.items() if kind.ALONE)}
    if not any(schema("config").match(str(key)) in enough for key in config):
        files = [default_config(), *files]
        config = amended(read_yaml(files[0]).values, config)
    places = {k: f"{path}, line {n}" for path in files for k, n in read_yaml(path).lines.items()}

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
    if "critical_couplings" in values and not tables:
        notice(f"{where('critical_couplings')}: it has no effect without a table of points")
    seeded = {"seed": seed, **defaults}
    entries = within_limits(
        Entry(row, own, make_point(row, own, seeded, critical, key == "extra_points"))
        for key, path in tables.items()
        for row, own in _points_in(path, encoding)
    )
    results = results_folder(folder := values.get("results", "results"), where("results"))
    report_corrections(files, [entry.row for entry in entries], folder, results)

    def cells(key: str) -> Cells:
        def file(inner: str) -> Path:
            return find_file(values[key][inner], files, where(f"{key}.{inner}"))

        def table(inner: str, definition: dict[str, Any]) -> Iterator[Cells]:
            for row, own in typed_rows(file(inner), Schema(definition), encoding):
                yield Cells(own, row.where)

        return Cells(
            {**values[key], "seed": seed},
            lambda inner: where(f"{key}.{inner}"),
            table=table,
            file=file,
            encoding=encoding,
            defaults=Cells(defaults, lambda inner: where(f"defaults.{inner}")),
        )

    asked = [
        m for k, kind in MEASUREMENTS.items() if k in values for m in kind.from_config(cells(k))
    ]
    points, added = finished(entries), list(filter(None, (each.point() for each in asked)))
    for entry, point in zip(entries, points, strict=True):
        if point.name.lower() in (other.name.lower() for other in added):
            raise InputError(f"{entry.row.where('name')}: {point.name!r} is taken; rename the row")
    for note in notes_once(added) if announce else ():
        notice(note)
    return Plan(
        points=(*points, *added),
        results=results,
        measurements=tuple(each for each in asked if not each.point()),
        seed=seed,
        **{k: values[k] for k in ("study", "checkpoint_seconds", "max_threads") if k in values},
    )


def notes_once(points: Sequence[Point]) -> list[str]:
    """Each after the names of the points that have it."""
    names: dict[str, list[str]] = {}
    for point in points:
        for note in point.notes:
            names.setdefault(note, []).append(point.name)
    return [f"{', '.join(own)}: {note}" for note, own in names.items()]


def _points_in(path: Path, encoding: str | None) -> Iterator[tuple[Row, dict[str, Any]]]:
    try:
        yield from typed_rows(path, schema("point"), encoding)
    except InputError:
        from simcore.theory.couplings.table import holds_couplings

        if not holds_couplings(path, encoding):
            raise
        raise InputError(
            f"{path} is a table of couplings against the temperature, not of points. Name it in a "
            f"configuration, as in `history: {{couplings: {path}, lattices: [{{N: 16, "
            "beta: 9}]}`, and give that with --configfile"
        ) from None
