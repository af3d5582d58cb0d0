"""The stages that collect a run or an earlier atlas, and the tasks that lead to them."""

import json
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from simcore.base.record import Record
from simcore.errors import InputError
from simcore.measurements.atlas import settings
from simcore.measurements.atlas.hypercharge import Change, chains_for, crossings
from simcore.measurements.atlas.settings import AtlasRun, Earlier
from simcore.measurements.barrier.settings import LEAST_CHAINS
from simcore.measurements.barrier.stages import ANALYSED, BLOCKS, RUNG, ladder_cost, ladder_task
from simcore.measurements.overdamped.stages import COUNTED, counted
from simcore.measurements.transition import LOCATED, critical_cost, critical_task
from simcore.measurements.washout.stages import line_cost, line_task
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Decided, nothing_decided
from simcore.tasks.stage import File, Stage, Task, total_cost

COLLECTED = File("chart", "chart.nc")


def _write(output: Path, record: Record, origin: dict[str, Any]) -> None:
    record.attrs |= origin
    replace(COLLECTED, variables=record.meanings).write(output, record)


def chart(
    transitions: list[Path], analyses: list[Path], counts: list[Path], output: Path, run: AtlasRun
) -> None:
    """Collect the rates, condensates and critical y of a run of the atlas."""
    from simcore.measurements.atlas.data import AtlasData

    found = AtlasData()
    for path in transitions:
        found.add_transition(LOCATED.read(path))
    for path in analyses:
        found.add_ladder(run.beta, ANALYSED.read(path))
    for path in counts:
        found.add_count(COUNTED.read(path))
    _write(output, found.record(), asdict(run))


def chart_chains(rungs: list[Path], output: Path, run: AtlasRun) -> None:
    """Collect the condensates of a run of the atlas that has no rates."""
    from simcore.measurements.atlas.data import AtlasData

    found, points = AtlasData(), defaultdict(list)
    for record in map(BLOCKS.read, rungs):
        points[record.attrs["v2"]].append(record)
    for records in points.values():
        found.add_chains(run.beta, records)
    _write(output, found.record(), asdict(run))


def chart_hypercharge(rungs: list[Path], output: Path, run: AtlasRun) -> None:
    """Collect how the rates of a run of the atlas change with hypercharge."""
    from simcore.measurements.atlas.data import AtlasData

    found, records = AtlasData(), list(map(BLOCKS.read, rungs))
    for crossing in crossings(run):
        found.add_change(Change(crossing, records))
    _write(output, found.record(), asdict(run))


def chart_atlas(output: Path, earlier: Earlier) -> None:
    """Collect what an earlier atlas measured."""
    from simcore.atlas.grid import load
    from simcore.measurements.atlas.data import AtlasData

    if Earlier.at(Path(earlier.path), earlier.dropped) != earlier:
        raise InputError(f"{earlier.path} has changed since this run was planned")
    found, record = AtlasData(), load(earlier.path).record
    found.add(record)
    runs = [{"commit": record.attrs["commit"]} | p for p in json.loads(record.attrs["patches"])]
    for number in sorted(json.loads(earlier.dropped), reverse=True):
        found.drop(AtlasRun.taken_from(runs.pop(number)))
    _write(output, found.record(), {"patches": json.dumps(runs)})


COLLECT = Stage(chart, (LOCATED, ANALYSED, COUNTED), (COLLECTED,), version=1, local=True)
COLLECT_CHAINS = Stage(chart_chains, (BLOCKS,), (COLLECTED,), version=1, local=True)
COLLECT_HYPERCHARGE = Stage(chart_hypercharge, (BLOCKS,), (COLLECTED,), version=1, local=True)
COLLECT_ATLAS = Stage(chart_atlas, writes=(COLLECTED,), version=1, local=True)


def run_task(run: AtlasRun, decided: Decided) -> Task:
    match run.method:
        case settings.CONDENSATES:
            rungs = [run.ladder.rung("free", model) for model in run.models]
            chains = tuple(Task(RUNG, rung, chains=LEAST_CHAINS) for rung in rungs)
            return Task(COLLECT_CHAINS, run, chains)
        case settings.HYPERCHARGE:
            rungs = [rung for crossing in crossings(run) for rung in crossing.rungs]
            chains = tuple(Task(RUNG, r, chains=chains_for(r, run.target_error)) for r in rungs)
            return Task(COLLECT_HYPERCHARGE, run, chains)
        case settings.COUNTS:
            parents = tuple(counted(*run.counting(model)) for model in run.models)
        case settings.TRANSITION:
            parents = (critical_task(run.search, decided),)
        case settings.LINE:
            parents = line_task(run.line, decided).parents
        case _:
            parents = (ladder_task(run.ladder, run.models, decided),)
    return Task(COLLECT, run, parents)


def run_cost(run: AtlasRun, machine: Machine) -> Cost:
    match run.method:
        case settings.CONDENSATES | settings.COUNTS | settings.HYPERCHARGE:
            return total_cost([run_task(run, nothing_decided)], machine)
        case settings.TRANSITION:
            return critical_cost(run.search, machine)
        case settings.LINE:
            return line_cost(run.line, machine)
    return ladder_cost(run.ladder, run.models, machine)
