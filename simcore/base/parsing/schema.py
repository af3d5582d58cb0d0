"""Which keys exist, and their values, typed and checked."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from jsonschema import Draft202012Validator

from simcore.base.parsing import spelling
from simcore.base.parsing.spelling import MULTIPLES, USUAL_OPTIONS, folded
from simcore.errors import InputError

Where = Callable[[str], str]


class Schema:
    def __init__(self, definition: dict[str, Any]) -> None:
        self.keys: dict[str, dict[str, Any]] = definition["properties"]
        self.required: list[str] = definition.get("required", [])
        self._by_folded = {name: key for name, (key, _) in MULTIPLES.items() if key in self.keys}
        for key, rule in self.keys.items():
            self._by_folded.update({folded(name): key for name in rule.get("also", "").split()})
        self._by_folded.update({folded(key): key for key in self.keys})
        self._validators = {key: Draft202012Validator(rule) for key, rule in self.keys.items()}
        self._of_text = lru_cache(maxsize=4096)(self._value)  # a long table repeats its cells

    def match(self, text: str) -> str | None:
        """The key that `text` spells, in any case and spacing, or by one of its usual names."""
        return self._by_folded.get(folded(text))

    def factor(self, text: str) -> int:
        """What turns a value given under the name `text` into one of its key."""
        key, factor = MULTIPLES.get(folded(text), (None, 1))
        return factor if key == self.match(text) else 1

    def is_text(self, key: str) -> bool:
        return self.keys.get(key, {}).get("type") == "string"

    def allows(self, key: str, text: str) -> bool:
        try:
            self._of_text(key, text)
        except InputError:
            return False
        return True

    def unknown(self, noun: str, text: str) -> str:
        near = get_close_matches(folded(text), [*map(folded, self.keys)], n=1, cutoff=0.5)
        hint = f"did you mean {self._by_folded[near[0]]!r}?" if near else "known are "
        return f"unknown {noun} {text!r}; {hint}{'' if near else ', '.join(self.keys)}"

    def checked(self, values: Mapping[Any, Any], where: Where) -> dict[str, Any]:
        """Typed values under their proper keys. `where` names a key's place for an error."""
        result: dict[str, Any] = {}
        for text, value in values.items():
            key = self.match(text := str(text))
            if key is None or key in result:
                cause = f"duplicate key {key}" if key else self.unknown("key", text)
                raise InputError(f"{where(text)}: {cause}")
            if value is None or (str(value) == "None" and not self.is_text(key)):
                continue
            value = _nested(value, self.keys[key], text, where)
            try:
                result[key] = (self._of_text if type(value) is str else self._value)(text, value)
            except InputError as error:
                raise InputError(f"{where(text)}: {error}") from None
        return result

    def _value(self, name: str, value: Any) -> Any:
        key, factor = self.match(name) or name, self.factor(name)
        rule, text = self.keys[key], str(value)
        grouped = rule.get("type") == "integer" and spelling.may_be_thousands(text, ".")
        if grouped and self.allows(key, text.replace(".", "")):
            raise InputError(spelling.ambiguous(text, "."))
        typed = _typed(value, rule) if factor == 1 else factor * _typed(value, rule)
        for problem in self._validators[key].iter_errors(typed):
            scaled = f"{key} = {factor} {name}, and " if factor != 1 else ""
            raise InputError(scaled + problem.message)
        return typed


def _nested(value: Any, rule: dict[str, Any], key: str, where: Where) -> Any:
    if "properties" in rule and isinstance(value, Mapping):
        return Schema(rule).checked(value, lambda inner: where(f"{key}.{inner}"))
    if "properties" in rule.get("items", {}):
        items = value if isinstance(value, list) else [value]
        return [_nested(item, rule["items"], key, where) for item in items]
    return value


def _typed(value: Any, rule: dict[str, Any]) -> Any:
    kind, text = rule.get("type"), str(value).strip()
    if "enum" in rule:
        options = {folded(option): option for option in rule["enum"]}
        return options.get(folded(text)) or options.get(USUAL_OPTIONS.get(folded(text), ""), value)
    if kind == "array":
        items = value if isinstance(value, list) else [value]
        return [_typed(item, rule["items"]) for item in items]
    if kind == "boolean":
        return spelling.truth(value)
    if kind in ("number", "integer"):
        exact = spelling.number(value)
        if kind == "integer" and exact.denominator != 1:
            raise InputError(f"{value!r} is not a whole number")
        return int(exact) if kind == "integer" else float(exact)
    return text if kind == "string" and isinstance(value, int | float) else value
