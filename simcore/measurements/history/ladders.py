"""Which temperatures of a history its ladder serves, and which are counted."""

from dataclasses import replace
from math import log

import numpy as np

from simcore.base.record import Record
from simcore.measurements.barrier.phases import can_melt
from simcore.measurements.barrier.planner import COMMON_TOP
from simcore.measurements.barrier.result import stored_path
from simcore.measurements.barrier.stages import ladder_task, left_by_release_1_1
from simcore.measurements.history.settings import FEWEST_CHAINS, TemperatureScan
from simcore.measurements.overdamped.stages import counted
from simcore.storage.migrations.analyses import RELEASE_1_1, of_release
from simcore.tasks.measurement import Decided, if_stored
from simcore.tasks.stage import Task
from simcore.theory.condensate import expected_jump, expected_y_c
from simcore.theory.epochs import Epoch
from simcore.theory.first_order import BrokenPhase
from simcore.theory.model import Model
from simcore.theory.three_d import BROKEN


def holding(scan: TemperatureScan) -> list[Model]:
    """The ladder's stops, but for those at which the top is expected to melt this box."""

    def melts(epoch: Epoch) -> bool:
        if not can_melt(scan.model(epoch)):
            return False
        depth = expected_y_c(epoch.x, scan.beta, scan.improved, epoch.z) - epoch.y
        phase = BrokenPhase(epoch.x, expected_jump(epoch.x, epoch.z), depth)
        return not phase.holds_a_sphaleron(4 * scan.N / scan.beta)

    melting = {scan.model(epoch) for epoch in scan.stops if melts(epoch)}
    return [model for model in scan.on_ladder if model not in melting] or scan.on_ladder[-1:]


def climbed(scan: TemperatureScan, decided: Decided) -> Task:
    """The ladder's last analysis. If it melts on the way to its first stop, it enters deeper."""
    inherited = left_by_release_1_1(scan.ladder, scan.on_ladder, decided)
    sound = inherited and not decided(inherited)["melted"].any()
    stops = scan.on_ladder if sound else holding(scan)
    for first in range(len(stops)):
        task = ladder_task(scan.ladder, stops[first:], decided)
        if (analysis := decided(task)).attrs["holds"] > analysis["stop_rung"][0]:
            break
    return task


def stops_of(analysis: Record | None) -> dict[Model, int]:
    """The index of each."""
    if analysis is None:
        return {}
    path = stored_path(analysis)
    return {path[rung]: stop for stop, rung in enumerate(analysis["stop_rung"])}


def to_count(scan: TemperatureScan, analysis: Record | None) -> list[Epoch]:
    """One epoch of each point that is no stop of a ladder, or where windings are frequent."""
    stops = stops_of(analysis)

    def is_counted(epoch: Epoch) -> bool:
        if analysis is None or (model := scan.model(epoch)) not in scan.on_ladder:
            return True
        if (stop := stops.get(model)) is None:
            return False
        frequent = epoch.phase != BROKEN or analysis["log_top"][stop] >= log(COMMON_TOP)
        return bool(np.isnan(analysis["log_Gamma"][stop]) and frequent)

    return list({scan.model(e): e for e in scan.stops if is_counted(e)}.values())


def first_counts(scan: TemperatureScan, epochs: list[Epoch], decided: Decided) -> list[Task]:
    """Where an earlier release has run `FEWEST_CHAINS`, none of those is left unused."""
    tasks = []
    for epoch in epochs:
        walk, window, chains = scan.counting(epoch)
        full = counted(walk, window, max(chains, FEWEST_CHAINS))
        stored = if_stored(decided, of_release(RELEASE_1_1, full))
        tasks.append(full if stored else counted(walk, window, chains))
    return tasks


def doubled(count: Task, scan: TemperatureScan) -> Task:
    """With twice the chains, as far as that is allowed."""
    (walks,) = count.parents
    chains = min(2 * walks.chains, scan.max_configs or 2 * walks.chains)
    return replace(count, parents=(replace(walks, chains=max(chains, walks.chains)),))
