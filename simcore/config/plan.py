"""A checked configuration: the points with all their settings, and what to do with them."""

import json
from dataclasses import asdict, dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

from simcore.base.cautions import Caution
from simcore.base.columns import digest
from simcore.errors import StorageError
from simcore.measurements.registry import MEASUREMENTS
from simcore.storage.migrations.plans import has_digest, upgraded
from simcore.tasks import measurement as base
from simcore.tasks.measurement import Measurement


@dataclass(frozen=True)
class Plan:
    points: tuple[base.Point, ...]
    results: str = "results"
    study: str | None = None
    measurements: tuple[Measurement, ...] = ()  # those that belong to no point
    checkpoint_seconds: float = 300.0
    max_threads: int = 8
    seed: int = 1

    @property
    def every_measurement(self) -> list[Measurement]:
        return [*(each for point in self.points for each in point.measurements), *self.measurements]

    def to_json(self) -> str:
        plain = _plain(self)
        return json.dumps({**plain, "sha256": digest(plain)}, sort_keys=True)

    @classmethod
    def read(cls, path: Path) -> "Plan":
        """A plan that the workflow stored as it started."""
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            if has_digest(stored) and stored.pop("sha256") != digest(stored):
                raise ValueError("it does not match its digest")
            return _built(cls, upgraded(stored))
        except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
            raise StorageError(f"{path} is not a stored plan ({error})") from None


def _plain(value: Any) -> Any:
    """For JSON. A measurement stands under its name."""
    if isinstance(value, Measurement):
        return {name: asdict(value) for name, kind in MEASUREMENTS.items() if type(value) is kind}
    if isinstance(value, Caution):
        return vars(value)
    if is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name)) for each in fields(value)}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def _built(kind: Any, value: Any) -> Any:
    """The inverse of `_plain`, by the types of the fields."""
    if kind is Measurement:
        ((name, value),) = value.items()
        kind = MEASUREMENTS[name]
    inner = getattr(kind, "__args__", [kind])[0]  # of tuple[X, ...] or X | None
    if isinstance(value, list):
        return tuple(_built(inner, item) for item in value)
    if isinstance(value, dict) and kind is str:
        return Caution(**value)
    if isinstance(value, dict):
        types = {each.name: each.type for each in fields(inner)}
        return inner(**{name: _built(types[name], item) for name, item in value.items()})
    return value
