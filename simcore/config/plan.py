"""A checked configuration: the points with all their settings, and what to do with them."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from simcore.errors import StorageError
from simcore.settings import Ensemble, Evolution, Origins, Twins, Window, count

FEWEST_CHAINS = 2  # an error bar needs two


@dataclass(frozen=True)
class Point:
    name: str
    ensemble: Ensemble
    evolution: Evolution
    origins: Origins
    window: Window
    configs: int = 32
    keep_fields: bool = True
    extra: bool = False  # serves a figure, and is not a row of the summary
    g: float = 2 / 3
    beta_c: float | None = None
    v2_mode: str | None = None
    Tc_over_T: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def chains(self) -> int:
        return max(
            min(self.configs, FEWEST_CHAINS), count(self.configs, self.ensemble.chain_length)
        )


@dataclass(frozen=True)
class Plan:
    points: tuple[Point, ...]
    results: str = "results"
    study: str | None = None
    twins: tuple[Twins, ...] = ()
    checkpoint_seconds: float = 300.0
    max_threads: int = 8

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def read(cls, path: Path) -> "Plan":
        """A plan that the workflow stored as it started."""

        def point(values: dict[str, Any]) -> Point:
            parts = {
                "ensemble": Ensemble,
                "evolution": Evolution,
                "origins": Origins,
                "window": Window,
            }
            values.update({name: kind(**values[name]) for name, kind in parts.items()})
            return Point(**{**values, "notes": tuple(values["notes"])})

        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            stored["points"] = tuple(map(point, stored["points"]))
            return cls(**{**stored, "twins": tuple(Twins(**t) for t in stored["twins"])})
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise StorageError(f"{path} is not a stored plan ({error})") from None
