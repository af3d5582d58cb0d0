"""The plans that release 1.0 stored, rewritten in today's form."""

from dataclasses import fields
from typing import Any

from simcore.measurements import MEASUREMENTS

DIFFUSION_SETTINGS, AMOUNTS = ("evolution", "origins", "window"), ("configs", "keep_fields")


def upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    """There a measurement without a point is a list of settings, under the name of its field."""
    plan = {**stored, "points": list(map(_point, stored["points"])), "measurements": []}
    for name, kind in MEASUREMENTS.items():
        for field in fields(kind) if kind.SCHEMA else ():
            listed = plan.pop(field.name, [])
            plan["measurements"] += [{name: {field.name: settings}} for settings in listed]
    return {**plan, "seed": stored["points"][0]["ensemble"]["seed"]}


def _point(stored: dict[str, Any]) -> dict[str, Any]:
    """Every point was measured by diffusion, and held those settings itself."""
    point = dict(stored)
    diffusion = {name: point.pop(name) for name in DIFFUSION_SETTINGS}
    diffusion["sampling"] = {name: point.pop(name) for name in AMOUNTS}
    return {**point, "measurements": [{"diffusion": {**diffusion, "ensemble": point["ensemble"]}}]}
