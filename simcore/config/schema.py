"""Which keys exist, and their values, typed and checked."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from math import isfinite
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from simcore import studies
from simcore.base.resources import PROJECT
from simcore.errors import InputError
from simcore.measurements import MEASUREMENTS
from simcore.settings.point import Description

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
TRUE = ("true", "yes", "y", "on", "1", "wahr", "vrai", "verdadero", "vero", "waar")
FALSE = ("false", "no", "n", "off", "0", "falsch", "faux", "falso", "onwaar")


def _folded(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


class Schema:
    def __init__(self, definition: dict[str, Any]) -> None:
        self.keys: dict[str, dict[str, Any]] = definition["properties"]
        self.required: list[str] = definition.get("required", [])
        self._by_folded = {_folded(key): key for key in self.keys}
        self._validators = {key: Draft202012Validator(rule) for key, rule in self.keys.items()}

    def match(self, text: str) -> str | None:
        """The key that `text` spells, in any case and spacing."""
        return self._by_folded.get(_folded(text))

    def is_text(self, key: str) -> bool:
        return self.keys.get(key, {}).get("type") == "string"

    def unknown(self, noun: str, text: str) -> str:
        near = get_close_matches(_folded(text), self._by_folded, n=1, cutoff=0.5)
        hint = f"did you mean {self._by_folded[near[0]]!r}?" if near else "known are "
        return f"unknown {noun} {text!r}; {hint}{'' if near else ', '.join(self.keys)}"

    def checked(self, values: Mapping[Any, Any], where: Callable[[str], str]) -> dict[str, Any]:
        """Typed values under their proper keys. `where` names a key's place for an error."""
        result: dict[str, Any] = {}
        for text, value in values.items():
            key = self.match(str(text))
            if key is None or key in result:
                cause = f"duplicate key {key}" if key else self.unknown("key", str(text))
                raise InputError(f"{where(text)}: {cause}")
            if value is None:
                continue
            rule = self.keys[key]
            if "properties" in rule and isinstance(value, Mapping):
                value = Schema(rule).checked(value, lambda inner, t=text: where(f"{t}.{inner}"))  # type: ignore[misc]
            try:
                result[key] = _typed(value, rule)
            except InputError as error:
                raise InputError(f"{where(text)}: {error}") from None
            for problem in self._validators[key].iter_errors(result[key]):
                raise InputError(f"{where(text)}: {problem.message}")
        return result


def _typed(value: Any, rule: dict[str, Any]) -> Any:
    kind, text = rule.get("type"), str(value).strip()
    if "enum" in rule:
        return next((option for option in rule["enum"] if _folded(option) == _folded(text)), value)
    if kind == "array":
        items = value if isinstance(value, list) else [value]
        return [_typed(item, rule["items"]) for item in items]
    if kind == "boolean":
        if text.lower() not in TRUE + FALSE:
            raise InputError(f"{value!r} is neither true nor false")
        return text.lower() in TRUE
    if kind in ("number", "integer"):
        text = text.replace("\u2212", "-")
        if not (NUMBER.fullmatch(text) and isfinite(float(text))):
            raise InputError(f"{value!r} is not a finite number")
        if kind == "integer" and Decimal(text) != int(Decimal(text)):
            raise InputError(f"{value!r} is not a whole number")
        return int(Decimal(text)) if kind == "integer" else float(text)
    return text if kind == "string" and isinstance(value, int | float) else value


@cache
def schema(name: str) -> Schema:
    """That of a point is made of the declared columns. The others are in workflow/schemas."""
    if name == "point":
        by_row = [kind for kind in MEASUREMENTS.values() if not kind.SCHEMA]
        kinds: list[Any] = [
            Description,
            *(each for kind in by_row for each in kind.settings_classes()),
        ]
        parts = [kind.schema() for kind in dict.fromkeys(kinds)]
        columns = {key: rule for part in parts for key, rule in part["properties"].items()}
        return Schema(
            {"properties": columns, "required": [k for p in parts for k in p["required"]]}
        )
    path = PROJECT / "workflow" / "schemas" / f"{name}.schema.yaml"
    definition = yaml.safe_load(path.read_text(encoding="utf-8"))
    if name == "config":
        own = {key: {"type": "object", **m.SCHEMA} for key, m in MEASUREMENTS.items() if m.SCHEMA}
        definition["properties"] |= {"study": {"enum": studies.NAMES}, **own}
    return Schema(definition)
