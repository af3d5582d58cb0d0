"""The configuration that `--configfile` and `--config` select, as Snakemake reads them."""

from pathlib import Path
from typing import Any

import yaml

from simcore.config.load import read_yaml
from simcore.errors import InputError


def configuration(configfile: Path | None, config: list[str]) -> tuple[dict[str, Any], list[Path]]:
    """The arguments of `load_plan`."""
    values = read_yaml(configfile)[0] if configfile else {}
    for entry in config:
        key, equals, text = entry.partition("=")
        try:
            value = yaml.safe_load(text) if text.startswith("{") else text
        except yaml.YAMLError:
            equals = ""
        if not equals:
            raise InputError(f"--config {entry!r} is not of the form KEY=VALUE")
        if isinstance(value, dict) and isinstance(values.get(key), dict):
            value = {**values[key], **value}
        values[key] = value
    return values, [configfile] if configfile else []
