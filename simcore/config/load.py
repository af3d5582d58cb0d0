"""From a configuration, as Snakemake or a YAML file gives it, to a plan."""

from collections.abc import Mapping, Sequence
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
from simcore.config.schema import schema
from simcore.errors import InputError
from simcore.measurements import MEASUREMENTS
from simcore.pipeline.measurement import Cells


def default_config() -> Path:
    local = Path("config", "config.yaml")
    return local if local.is_file() else PROJECT / local


def load_plan(config: Mapping[str, Any], files: Sequence[Path] = ()) -> Plan:
    """`files` are the YAML files that `config` came from. They place errors and find tables.

    A configuration with no `points` amends the default one.
    """
    if not any(schema("config").match(str(key)) == "points" for key in config):
        files = [default_config(), *files]
        config = amended(read_yaml(files[0])[0], config)
    places = {k: f"{path}, line {n}" for path in files for k, n in read_yaml(path)[1].items()}

    def where(key: str) -> str:
        return f"{places.get(key, 'configuration')}, key {key}"

    for key in map(str, config):
        if not schema("config").match(key) and schema("point").match(key):
            raise InputError(f"{where(key)}: this is a column; indent it under `defaults:`")
    values = schema("config").checked(config, where)
    if "points" not in values:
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
        return Cells({**values[key], "seed": seed}, lambda inner: where(f"{key}.{inner}"))

    own = [kind.from_config(cells(key)) for key, kind in MEASUREMENTS.items() if key in values]
    return Plan(
        points=finished(entries),
        results=results,
        measurements=tuple(each for asked in own for each in asked),
        seed=seed,
        **{k: values[k] for k in ("study", "checkpoint_seconds", "max_threads") if k in values},
    )
