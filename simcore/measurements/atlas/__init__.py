"""The measurement of the atlas: ln κ′, the condensate and y_c over the (x, y) plane."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from simcore.measurements.atlas import settings
from simcore.measurements.atlas.settings import (
    PLACES,
    USUAL_TARGETS,
    AtlasRun,
    Earlier,
    depth_for,
    usual_N,
)
from simcore.measurements.atlas.stages import (
    COLLECT,
    COLLECT_ATLAS,
    COLLECT_CHAINS,
    COLLECT_HYPERCHARGE,
    run_cost,
    run_task,
)
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement
from simcore.tasks.stage import Task
from simcore.theory.three_d import end_point

_COLUMNS = AtlasRun.schema()["properties"]


def _numbers(**limits: float) -> dict[str, Any]:
    items = {"type": "number", **limits}
    return {"type": "array", "minItems": 1, "uniqueItems": True, "items": items}


_RUN = {
    "type": "object",
    "properties": {
        **{
            key: _COLUMNS[key]
            for key in ("method", "N", "beta", "N_large", "target_error", "barrier_depth", "z")
        },
        "x": _numbers(minimum=0.01, maximum=1),
        "v": _numbers(minimum=0.5, maximum=10),
        "above": _numbers(minimum=-0.1, maximum=2),
    },
    "required": ["method", "beta", "x"],
}


@dataclass(frozen=True)
class AtlasMeasurement(Measurement):
    """One run, or else all that an earlier atlas holds. Its study fits the atlas to them all."""

    run: AtlasRun | None
    earlier: Earlier | None = None

    STAGES: ClassVar = (COLLECT, COLLECT_CHAINS, COLLECT_HYPERCHARGE, COLLECT_ATLAS)
    STUDY: ClassVar = f"{__name__}.study"
    ENDING: ClassVar = ("atlas_fit",)
    ALONE: ClassVar = True
    SCHEMA: ClassVar = {
        "properties": {
            "patches": {"type": "array", "minItems": 1, "items": _RUN},
            "builds_on": {"type": "string"},
            "drop_unlisted": {"type": "boolean"},
        },
    }

    @classmethod
    def from_config(cls, cells: Cells) -> list[Measurement]:
        given = cells.values.keys() & {"patches", "builds_on"}
        cells.require(bool(given), "patches", "an atlas needs patches, or builds_on")
        runs: dict[str, AtlasRun] = {}
        for number, entry in enumerate(cells.values.get("patches", []), 1):
            for run in _runs(cells, entry, f"entry {number}"):
                cause = f"entry {number}: the {run.name} is listed twice"
                cells.require(run.name not in runs, "patches", cause)
                runs[run.name] = run
        if "builds_on" not in cells.values:
            return list(map(cls, runs.values()))
        path, held = _earlier(cells)
        dropped = _dropped(cells, held, list(runs.values()))
        earlier = Earlier.at(path, json.dumps(dropped))
        for run in (run for number, run in enumerate(held) if number not in dropped):
            cause = (
                f"it holds the {run.name} with other settings, and the two would share chains; "
                "change the seed, N or x to measure afresh, or set drop_unlisted"
            )
            listed = runs.get(run.name)
            if listed and listed.seed == run.seed:
                cells.require(runs.pop(run.name) == run, "builds_on", cause)
        return [cls(None, earlier), *map(cls, runs.values())]

    @property
    def source(self) -> AtlasRun | Earlier:
        source = self.run or self.earlier
        assert source
        return source

    def tasks(self, decided: Decided) -> list[Task]:
        if isinstance(source := self.source, Earlier):
            return [Task(COLLECT_ATLAS, source)]
        return [run_task(source, decided)]

    def outline(self) -> dict[str, Any]:
        if isinstance(source := self.source, Earlier):
            return {"patch": f"all that {source.path} holds", "y": ""}
        return {"patch": source.name, "y": ", ".join(f"{y:g}" for y in source.ys)}

    def cost(self, machine: Machine) -> Cost:
        return run_cost(self.run, machine) if self.run else super().cost(machine)


def _earlier(cells: Cells) -> tuple[Path, list[AtlasRun]]:
    from simcore.atlas.grid import load, path_of

    path = path_of(cells.file("builds_on"))
    held = json.loads(load(path).record.attrs["patches"])
    return path, list(map(AtlasRun.taken_from, held))


def _dropped(cells: Cells, held: list[AtlasRun], listed: list[AtlasRun]) -> list[int]:
    """An atlas's file knows a run's points by their lattice, x and z, so those must be its own."""
    if not cells.values.get("drop_unlisted"):
        return []
    dropped = [number for number, run in enumerate(held) if run not in listed]
    for run in (held[number] for number in dropped):
        shared = any(_overlap(run, other) for other in held if other in listed)
        detour = run.method == settings.LADDER and run.x < end_point(run.z)
        spread = detour or run.method in (settings.TRANSITION, settings.LINE, settings.HYPERCHARGE)
        cause = f"the points of the {run.name} cannot be told from the others; do without builds_on"
        cells.require(not (shared or spread), "drop_unlisted", cause)
    return dropped


def _overlap(run: AtlasRun, other: AtlasRun) -> bool:
    zs = {other.z, 0.0} if other.method == settings.HYPERCHARGE else {other.z}
    same_box = other.beta == run.beta and run.N in (other.N, other.N_large)
    at_y_c = other.method == settings.TRANSITION
    return same_box and run.z in zs and run.x in json.loads(other.xs) and not at_y_c


def _runs(cells: Cells, entry: dict[str, Any], name: str) -> Iterator[AtlasRun]:
    """One for each x, but for a line."""

    def require(condition: bool, cause: str) -> None:
        cells.require(condition, "patches", f"{name}: {cause}")

    method, xs, key = entry["method"], sorted(entry["x"]), PLACES.get(entry["method"])
    for each in ("v", "above"):
        verb = "needs" if each == key else "takes no"
        require((each in entry) == (each == key), f"the method {method} {verb} {each}")
    require(method == settings.LINE or "N_large" not in entry, "only a line takes N_large")
    z = entry.get("z", 0)
    end = end_point(z)
    require(method != settings.HYPERCHARGE or z > 0, f"the method {method} needs a z above 0")
    climbs = method in (*settings.CLIMBS, settings.HYPERCHARGE)
    require(climbs or "barrier_depth" not in entry, f"the method {method} takes no barrier_depth")
    if method in (settings.TRANSITION, settings.LINE):
        require(xs[-1] < end, f"the transition ends at x = {end:.3g}")
    places = sorted(entry[key]) if key else []
    for own in [xs] if method == settings.LINE else [[x] for x in xs]:
        N = entry.get("N") or usual_N(method, entry["beta"], own[0], z) or 0
        require(N > 0 and N % 2 == 0, "it needs an even N")
        if key == "v" and own[0] < end:
            cause = f"at x = {own[0]:g} the broken phase does not reach down to v = {places[0]:g}"
            require(depth_for(own[0], places[0], z) >= 0, cause)
        target = entry.get("target_error", USUAL_TARGETS.get(method, AtlasRun.target_error))
        lists = {"xs": json.dumps(own), "places": json.dumps(places)}
        run = cells.build(AtlasRun, **{**entry, **lists, "N": N, "target_error": target})
        require(len(set(run.ys)) == len(places), f"at x = {own[0]:g} two of its points coincide")
        yield run


MEASUREMENT = AtlasMeasurement
