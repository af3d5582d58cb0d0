"""The files for people that a plan yields, by their names in the results folder."""

import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from simcore.base.columns import digest
from simcore.config.plan import Plan
from simcore.errors import StorageError
from simcore.lattice import cache
from simcore.storage.atomic import write_text
from simcore.tasks.measurement import Point
from simcore.tasks.stage import SHEET, presentation_digest

SUMMARY = ("summary.csv", "summary.nc")
REPORT = "report.html"
CAPTIONS = "figures/captions.json"
FIGURE_FORMATS, TABLE_FORMATS = ("png", "pdf"), ("csv", "nc", "tex")
CATEGORIES = {"": "Summary", "figures": "Figures", "tables": "Tables", "points": "Diagnostics"}


def plan_folder(plan: Plan) -> Path:
    """Holds the plan as a run started with it, and the logs of the jobs that present it."""
    return Path(plan.results, "store", "plan", digest(plan.to_json(), presentation_digest())[:16])


def _studies(plan: Plan) -> list[str]:
    modules = [plan.study and f"simcore.measurements.studies.{plan.study}"]
    modules += dict.fromkeys(each.STUDY for each in plan.every_measurement)
    return [name for name in modules if name]


def makers(plan: Plan, what: str) -> dict[str, Callable[..., Any]]:
    """The `FIGURES`, `TABLES` or `FILES` of its study, and of its measurements' studies."""
    functions = [f for name in _studies(plan) for f in getattr(import_module(name), what, ())]
    return {re.sub("_(table|file)$", "", function.__name__): function for function in functions}


def _names(plan: Plan, what: str) -> list[str]:
    """Of its `makers`. They are cached, since loading a study's libraries takes a second."""
    path = cache.folder() / f"{digest(presentation_digest(), _studies(plan), what)[:16]}.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_text(encoding="utf-8"))
    names = list(makers(plan, what))
    with suppress(StorageError):
        write_text(path, json.dumps(names))
    return names


def slug(name: str, namesake: bool = False) -> str:
    """A file name for a point: its name if that is safe on any disk, else a digest is added."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}", name) and not namesake:
        return name
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[A-Za-z0-9]+", plain))[:40] or "point"
    return f"{stem}-{digest(name)[:8]}"


def category(name: str) -> str | None:
    """Its heading in Snakemake's own report, which shows one format of each."""
    folder = name.rpartition("/")[0]
    shown = name.endswith((".png", ".csv", ".html"))
    return CATEGORIES[folder] if shown else None


def diagnostics(point: Point) -> dict[str, Any]:
    """The name of each page of diagnostic plots, and its measurement."""
    drawn = [m for m in point.measurements if m.DRAWS or any(SHEET in s.writes for s in m.STAGES)]
    stem = slug(point.name, point.namesake)
    names = [stem if number == 1 else f"{stem}~{number}" for number in range(1, len(drawn) + 1)]
    return {f"points/{name}.png": each for name, each in zip(names, drawn, strict=True)}


def drawn(plan: Plan) -> list[str]:
    """What the stage `figures` writes."""
    return [
        *(f"figures/{name}.{kind}" for name in _names(plan, "FIGURES") for kind in FIGURE_FORMATS),
        *(f"tables/{name}.{kind}" for name in _names(plan, "TABLES") for kind in TABLE_FORMATS),
        *(f"{name}.nc" for name in _names(plan, "FILES")),
        *(name for point in plan.points for name in diagnostics(point)),
        CAPTIONS,
    ]
