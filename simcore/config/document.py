"""Reads YAML by version 1.2, in which 010 is ten, and a date or `no` is text."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, MappingNode, ScalarNode, YAMLError
from ruamel.yaml.constructor import SafeConstructor

from simcore.base.parsing.schema import Schema
from simcore.base.parsing.text import GUESSED, read_lines
from simcore.config.schema import schema
from simcore.errors import InputError

TEMPLATE = "__use_yte__"  # asks Snakemake to expand the file
CAUSES = {
    r"^ *\t": "a tab; YAML is indented with spaces",
    r"^[^#]*\xa0": "a no-break space; type a plain one",
    r"^```": "the fence of a Markdown block; delete it",
    r"^\s*\w+(\s*=|:[^\s/])": "no `: ` after its key; write `key: value`",
}


class _AsWritten(SafeConstructor):
    """A number that would not print as it was written stays text, for its key to give it a type.

    So `results: 1.10` is not the folder 1.1, and `seed: 010` is ten in any version of YAML.
    """

    def scalar(self, node: ScalarNode) -> Any:
        for kind in (int, float):
            try:
                if str(value := kind(node.value.replace(".nan", "nan"))) in (node.value, "nan"):
                    return value
            except ValueError:
                continue
        return node.value


for _tag in ("int", "float", "timestamp", "value"):
    _AsWritten.add_constructor(f"tag:yaml.org,2002:{_tag}", _AsWritten.scalar)


def parse(text: str, place: str) -> tuple[Any, dict[str, ScalarNode]]:
    """The value of a text, and the node of each key, nested ones as `defaults.dt`."""
    keys: dict[str, ScalarNode] = {}

    def visit(node: Any, prefix: str) -> None:
        for key, value in node.value if isinstance(node, MappingNode) else ():
            if (first := keys.setdefault(name := f"{prefix}{key.value}", key)) is not key:
                raise InputError(
                    f"{place}, line {key.start_mark.line + 1}: duplicate key {name} "
                    f"(see line {first.start_mark.line + 1})"
                )
            if not prefix:
                visit(value, f"{name}.")

    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _AsWritten
    try:
        visit(YAML(typ="safe", pure=True).compose(text), "")
        return yaml.load(text), keys
    except (YAMLError, RecursionError, TypeError) as error:
        raise InputError(f"{place}: cannot be read: {_cause(text, error)}") from None


def _cause(text: str, error: Exception | None = None) -> str:
    """One of the usual slips, if the text has one. The parser's words seldom name them."""
    for number, line in enumerate(text.split("\n"), 1):
        for pattern, cause in CAUSES.items():
            if re.search(pattern, line):
                return f"line {number} has {cause}"
    if mark := getattr(error, "problem_mark", None):
        return f"line {mark.line + 1}: {getattr(error, 'problem', error)}"
    return str(error or "it must hold lines of the form `key: value`")


class Document(NamedTuple):
    values: dict[str, Any]
    lines: dict[str, int]  # of each key, nested ones as `defaults.dt`


def read_yaml(path: Path) -> Document:
    lines, encoding = read_lines(path)
    if encoding == GUESSED:
        raise InputError(f"{path}: its encoding is not Unicode; save it as UTF-8")
    values, keys = parse(text := "\n".join(lines), str(path))
    if not isinstance(values, dict):
        raise InputError(f"{path}: cannot be read: {_cause(text)}")
    if values.pop(TEMPLATE, False):
        from yte import process_yaml

        values = process_yaml(text, require_use_yte=True)
    return Document(values, {name: key.start_mark.line + 1 for name, key in keys.items()})


def read_entry(entry: str) -> dict[str, Any]:
    """One KEY=VALUE of `--config`. Quotes round the value are dropped, as Snakemake drops them."""
    key, equals, text = entry.partition("=")
    if not equals:
        raise InputError(f"--config {entry!r} is not of the form KEY=VALUE")
    text, keys = text.strip("'\""), schema("config")
    is_text = keys.is_text(keys.match(key) or "")
    if is_text:
        return {key: text or None}
    value, _ = parse(text, f"--config {entry!r}")
    return {key: value}


def amended(
    base: Mapping[str, Any], changes: Mapping[str, Any], keys: Schema | None = None
) -> dict[str, Any]:
    """A change replaces the same key, however the two are spelt. Mappings are merged."""
    keys, result = keys or schema("config"), dict(base)
    for name, value in changes.items():
        key = keys.match(str(name))
        same = next((old for old in base if key and keys.match(str(old)) == key), name)
        old = result.pop(same, None) if same in base else None
        if isinstance(old, Mapping) and isinstance(value, Mapping):
            rule = {"properties": {}, **keys.keys.get(key or "", {})}
            value = amended(old, value, schema("point") if key == "defaults" else Schema(rule))
        result[name] = value
    return result
