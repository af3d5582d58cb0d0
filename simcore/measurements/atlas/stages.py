"""The jobs that collect a patch or an earlier atlas, and the tasks that lead to them."""

import json
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from simcore.base.record import Record
from simcore.errors import InputError
from simcore.measurements.atlas import settings
from simcore.measurements.atlas.settings import Earlier, Patch
from simcore.measurements.barrier.settings import LEAST_CHAINS
from simcore.measurements.barrier.stages import BLOCKS, RUNG, SURVEYED, ladder_cost, ladder_task
from simcore.measurements.overdamped.stages import COUNTED, counted
from simcore.measurements.transition import LOCATED, critical_cost, critical_task
from simcore.measurements.washout.stages import line_cost, line_task
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Decided, nothing_decided
from simcore.tasks.stage import File, Stage, Task, total_cost

CHARTED = File("chart", "chart.nc")


def _write(output: Path, record: Record, origin: dict[str, Any]) -> None:
    record.attrs |= origin
    replace(CHARTED, variables=record.meanings).write(output, record)


def chart(
    transitions: list[Path], surveys: list[Path], counts: list[Path], output: Path, patch: Patch
) -> None:
    """Collect the rates, condensates and critical y of a patch of the atlas."""
    from simcore.measurements.atlas.chart import Chart

    found = Chart()
    for path in transitions:
        found.add_transition(LOCATED.read(path))
    for path in surveys:
        found.add_survey(patch.beta, SURVEYED.read(path))
    for path in counts:
        found.add_count(COUNTED.read(path))
    _write(output, found.record(), asdict(patch))


def chart_chains(rungs: list[Path], output: Path, patch: Patch) -> None:
    """Collect the condensates of a patch of the atlas that has no rates."""
    from simcore.measurements.atlas.chart import Chart

    found, points = Chart(), defaultdict(list)
    for record in map(BLOCKS.read, rungs):
        points[record.attrs["v2"]].append(record)
    for records in points.values():
        found.add_chains(patch.beta, records)
    _write(output, found.record(), asdict(patch))


def chart_atlas(output: Path, earlier: Earlier) -> None:
    """Collect what an earlier atlas measured."""
    from simcore.atlas.grid import load
    from simcore.measurements.atlas.chart import Chart

    if Earlier.at(Path(earlier.path)) != earlier:
        raise InputError(f"{earlier.path} has changed since this run was planned")
    found, record = Chart(), load(earlier.path).record
    found.add(record)
    patches = [{"commit": record.attrs["commit"]} | p for p in json.loads(record.attrs["patches"])]
    _write(output, found.record(), {"patches": json.dumps(patches)})


CHART = Stage(chart, (LOCATED, SURVEYED, COUNTED), (CHARTED,), version=1, local=True)
CHART_CHAINS = Stage(chart_chains, (BLOCKS,), (CHARTED,), version=1, local=True)
CHART_ATLAS = Stage(chart_atlas, writes=(CHARTED,), version=1, local=True)


def patch_task(patch: Patch, decided: Decided) -> Task:
    match patch.method:
        case settings.CONDENSATES:
            rungs = [patch.ladder.rung("free", model) for model in patch.models]
            chains = tuple(Task(RUNG, rung, chains=LEAST_CHAINS) for rung in rungs)
            return Task(CHART_CHAINS, patch, chains)
        case settings.COUNTS:
            parents = tuple(counted(*patch.counting(model)) for model in patch.models)
        case settings.TRANSITION:
            parents = (critical_task(patch.search, decided),)
        case settings.LINE:
            parents = line_task(patch.line, decided).parents
        case _:
            parents = (ladder_task(patch.ladder, patch.models, decided),)
    return Task(CHART, patch, parents)


def patch_cost(patch: Patch, machine: Machine) -> Cost:
    match patch.method:
        case settings.CONDENSATES | settings.COUNTS:
            return total_cost([patch_task(patch, nothing_decided)], machine)
        case settings.TRANSITION:
            return critical_cost(patch.search, machine)
        case settings.LINE:
            return line_cost(patch.line, machine)
    return ladder_cost(patch.ladder, patch.models, machine)
