"""Stored plans, as the JSON of today's `Plan`."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

DIFFUSION_SETTINGS, AMOUNTS = ("evolution", "origins", "window"), ("configs", "keep_fields")
# Of each measurement: the name that a field had up to release 1.2, and its name now.
RENAMED = {"history": {"course": "scan"}, "atlas": {"patch": "run"}}


def has_digest(stored: dict[str, Any]) -> bool:
    """All have one but those of release 1.0, which also lack this key."""
    return "measurements" in stored


def upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    plan = stored if has_digest(stored) else _from_release_1_0(stored)
    return {**_with_todays_names(plan), "points": list(map(_with_todays_names, plan["points"]))}


def _with_todays_names(holder: dict[str, Any]) -> dict[str, Any]:
    """`holder` is a plan or one of its points."""
    measurements = [
        {name: {RENAMED.get(name, {}).get(key, key): value for key, value in fields.items()}}
        for measurement in holder["measurements"]
        for name, fields in measurement.items()
    ]
    return {**holder, "measurements": measurements}


def _from_release_1_0(stored: dict[str, Any]) -> dict[str, Any]:
    """Its only measurement without a point was the Lyapunov exponent."""
    plan = {**stored, "points": list(map(_point, stored["points"]))}
    plan["measurements"] = [{"lyapunov": {"twins": twins}} for twins in plan.pop("twins", [])]
    return {**plan, "seed": stored["points"][0]["ensemble"]["seed"]}


def _point(stored: dict[str, Any]) -> dict[str, Any]:
    """Every point was measured by diffusion, and held those settings itself."""
    point = dict(stored)
    diffusion = {name: point.pop(name) for name in DIFFUSION_SETTINGS}
    diffusion["sampling"] = {name: point.pop(name) for name in AMOUNTS}
    return {**point, "measurements": [{"diffusion": {**diffusion, "ensemble": point["ensemble"]}}]}


def numbers_of_release_1_0(results: str) -> set[tuple[str, float]]:
    """Every number in the plans that release 1.0 ran there."""
    found: set[tuple[str, float]] = set()

    def collect(values: dict[str, Any]) -> None:
        found.update((k, v) for k, v in values.items() if isinstance(v, int | float))
        found.update([("rho", 2 * values["lam"])] if "lam" in values else [])

    for path in Path(results).glob("store/plan/*/plan.json"):
        with suppress(OSError, ValueError):
            if '"measurements":' not in (text := path.read_text(encoding="utf-8")):
                json.loads(text, object_hook=collect)
    return found
