"""The keys of a configuration, and the columns of its tables."""

from functools import cache
from typing import Any

import yaml

from simcore.base.parsing.schema import Schema
from simcore.base.resources import PROJECT
from simcore.measurements import studies
from simcore.measurements.registry import MEASUREMENTS
from simcore.point.continuum import Continuum
from simcore.point.description import Description


@cache
def schema(name: str) -> Schema:
    """That of a point is made of the declared columns. The others are in workflow/schemas."""
    if name == "point":
        by_row = [kind for kind in MEASUREMENTS.values() if not kind.SCHEMA]
        kinds: list[Any] = [
            Description,
            Continuum,
            *(each for kind in by_row for each in kind.settings_classes()),
        ]
        parts = [kind.schema() for kind in dict.fromkeys(kinds)]
        columns = {key: rule for part in parts for key, rule in part["properties"].items()}
        required = dict.fromkeys(key for part in parts for key in part["required"])
        return Schema({"properties": columns, "required": list(required)})
    path = PROJECT / "workflow" / "schemas" / f"{name}.schema.yaml"
    definition = yaml.safe_load(path.read_text(encoding="utf-8"))
    if name == "config":
        own = {key: {"type": "object", **m.SCHEMA} for key, m in MEASUREMENTS.items() if m.SCHEMA}
        definition["properties"] |= {"study": {"enum": studies.NAMES}, **own}
    return Schema(definition)
