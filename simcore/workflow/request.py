"""What Snakemake's command line asks of the store: targets, and what to force or to leave out."""

import os
from dataclasses import dataclass, field
from typing import Any

from simcore.measurements.registry import STAGES
from simcore.tasks.stage import with_ancestors
from simcore.tasks.units import Unit, units_of
from simcore.workflow.presentation import products
from simcore.workflow.run import PlanStore
from simcore.workflow.selection import Selection


@dataclass
class Request:
    measurements: bool = True  # or only `files`
    diagnostics: bool = True
    files: dict[str, Unit] = field(default_factory=dict)
    stale: set[str] = field(default_factory=set)  # files that are made again though they exist
    outdated: list[str] = field(default_factory=list)  # the analyses among them that only follow
    selection: Selection = field(default_factory=Selection)
    whole: bool = False  # all units, stored or not, for a picture of the workflow


def read_request(settings: Any, store: PlanStore) -> Request:
    """From Snakemake's `DAGSettings`."""
    targets, forced = set(map(str, settings.targets)), set(map(str, settings.forcerun))
    if settings.forcetargets:
        forced |= targets
    stages = STAGES.keys() & forced
    if settings.forceall:
        stages = set(STAGES)
    summaries = {"summary", *(os.path.realpath(store.product(name)) for name in products.SUMMARY)}
    request = Request(selection=_selection(settings, store))
    ends = set(map(str, settings.until)) or targets
    request.diagnostics = not ends or any(
        summaries.isdisjoint({name, os.path.realpath(name)}) for name in ends | forced
    )
    named = {name: path for name in targets | forced if (path := _in_store(name, store))}
    if not (stages or named):
        return request
    forced_files = {named[name] for name in forced & named.keys()}
    for task in with_ancestors(store.every_task()):
        for unit in units_of(task, store):
            written = set(map(unit.path, task.stage.writes))
            request.files |= dict.fromkeys(written.intersection(named.values()), unit)
            if task.stage.name in stages or not written.isdisjoint(forced_files):
                request.stale |= written
            elif not request.stale.isdisjoint(unit.inputs):
                request.stale |= written
                if not task.stage.by_chain:
                    request.outdated += written
    ours = {name for name, path in named.items() if path in request.files}
    request.measurements = not targets or not ours.issuperset(targets)
    return request


def _selection(settings: Any, store: PlanStore) -> Selection:
    until, omitted = (
        [name if name in STAGES else _in_store(name, store) for name in map(str, names)]
        for names in (settings.until, settings.omit_from)
    )
    needs_all = None in until  # it names a rule or a file that comes after the rounds
    return Selection(
        frozenset(filter(None, () if needs_all else until)), frozenset(filter(None, omitted))
    )


def _in_store(name: str, store: PlanStore) -> str | None:
    """As the store spells it."""
    inner = os.path.relpath(os.path.realpath(name), os.path.realpath(store.store))
    return None if inner.startswith(os.pardir) else f"{store.store}/{inner}"
