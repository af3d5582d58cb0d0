"""A setting is declared once, as a field of a `Settings` class: its type, default, limits and
meaning. The table's schema, the checks in Python and the stored keys follow."""

import hashlib
import json
import operator
from dataclasses import MISSING, Field, dataclass, field, fields
from math import isfinite
from numbers import Real
from typing import Any, ClassVar, Self, get_args

import numpy as np

from simcore.errors import InputError

JSON_TYPES = {int: "integer", float: "number", str: "string", bool: "boolean"}
BOUNDS = {
    "minimum": (operator.ge, "at least"),
    "exclusiveMinimum": (operator.gt, "above"),
    "maximum": (operator.le, "at most"),
}


def digest(*inputs: Any) -> str:
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def column(default: Any, meaning: str, table: bool = True, **limits: Any) -> Any:
    """`limits` are words of JSON Schema, and `also`: its other usual names, between spaces.
    Without `table`, it is a setting but no column."""
    return field(default=default, metadata={"description": meaning, "table": table, **limits})


def setting(default: Any, meaning: str, **limits: Any) -> Any:
    """A setting whose column, if it has one, is declared elsewhere."""
    return column(default, meaning, table=False, **limits)


def keyword(declared: Any) -> Any:
    """A column or a setting that is given by its name only, and so moves no other argument."""
    declared.kw_only = True
    return declared


def type_of(declared: Field) -> type:
    return next(kind for kind in get_args(declared.type) or [declared.type] if kind in JSON_TYPES)


def checked(name: str, value: Any, kind: type, **limits: Any) -> Any:
    """`value` as a plain `kind`, so that 12, 12.0 and NumPy's 12 are one setting."""

    def require(condition: bool, what: str) -> None:
        if not condition:
            raise InputError(f"{name} is {value!r}; it must be {what}", column=name)

    if isinstance(value, np.dtype) or value is np.float32 or value is np.float64:
        value = np.dtype(value).name
    elif getattr(value, "shape", None) == () and not isinstance(value, type):
        value = value.item()
    if kind is bool:
        require(isinstance(value, int) and value in (0, 1), "True or False")
    elif kind is str:
        require(isinstance(value, str), "text")
        require(value in limits.get("enum", [value]), " or ".join(limits.get("enum", [])))
    else:
        require(isinstance(value, Real) and not isinstance(value, bool), "a number")
        require(abs(value) < 1e300 and isfinite(value), "a finite number")
        require(kind is float or value == int(value), "a whole number")
        for word, (holds, phrase) in BOUNDS.items():
            require(
                word not in limits or holds(value, limits[word]), f"{phrase} {limits.get(word)}"
            )
    return float(value) + 0.0 if kind is float else kind(value)


@dataclass(frozen=True)
class Settings:
    """Equal settings mean equal results."""

    # Format 1 hashed these even at their defaults. Never add to them.
    ORIGINAL: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for each in fields(self):
            if (value := getattr(self, each.name)) is not None or each.default is not None:
                value = checked(each.name, value, type_of(each), **each.metadata)
                object.__setattr__(self, each.name, value)

    @classmethod
    def taken_from(cls, values: dict[str, Any]) -> Self:
        return cls(**{each.name: values[each.name] for each in fields(cls) if each.name in values})

    @classmethod
    def schema(cls) -> dict[str, Any]:
        """Of its columns."""
        columns = [each for each in fields(cls) if each.metadata.get("table", True)]
        rules = {
            each.name: {"type": JSON_TYPES[type_of(each)], **each.metadata} for each in columns
        }
        for each in columns:
            if "enum" in each.metadata:
                del rules[each.name]["type"]
            if each.default not in (None, MISSING):
                rules[each.name]["default"] = each.default
        return {"properties": rules, "required": [c.name for c in columns if c.default is MISSING]}

    @property
    def identity(self) -> dict[str, Any]:
        """What digests are made of. A new setting at its default changes none."""
        return {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if each.name in self.ORIGINAL.split() or getattr(self, each.name) != each.default
        }

    @property
    def significant(self) -> dict[str, Any]:
        """The part of `identity` that can change a result, and so addresses it."""
        return self.identity
