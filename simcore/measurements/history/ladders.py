"""Which temperatures of a history its ladder serves, and which are counted."""

from dataclasses import replace
from math import log

import numpy as np

from simcore.base.record import Record
from simcore.measurements.barrier.phases import can_melt
from simcore.measurements.barrier.planner import COMMON_TOP
from simcore.measurements.barrier.result import stored_path
from simcore.measurements.barrier.stages import inherited_round, ladder_task
from simcore.measurements.history.settings import FEWEST_CHAINS, Course
from simcore.measurements.overdamped.stages import COUNT, counted
from simcore.tasks.measurement import Decided, if_stored
from simcore.tasks.stage import Task
from simcore.theory.condensate import expected_jump, expected_y_c
from simcore.theory.epochs import Epoch
from simcore.theory.first_order import BrokenPhase
from simcore.theory.model import Model
from simcore.theory.three_d import BROKEN

FIRST_COUNT = replace(COUNT, version=1)  # of release 1.1. Only its files are looked for


def holding(course: Course) -> list[Model]:
    """The ladder's stops, but for those at which the top is expected to melt this box."""

    def melts(epoch: Epoch) -> bool:
        if not can_melt(course.model(epoch)):
            return False
        depth = expected_y_c(epoch.x, course.beta, course.improved) - epoch.y
        phase = BrokenPhase(epoch.x, expected_jump(epoch.x), depth)
        return not phase.holds_a_sphaleron(4 * course.N / course.beta)

    melting = {course.model(epoch) for epoch in course.stops if melts(epoch)}
    return [model for model in course.on_ladder if model not in melting] or course.on_ladder[-1:]


def climbed(course: Course, decided: Decided) -> Task:
    """The ladder's last survey. If it melts on the way to its first stop, it enters deeper."""
    inherited = inherited_round(course.ladder, course.on_ladder, decided)
    sound = inherited and not decided(inherited)["melted"].any()
    stops = course.on_ladder if sound else holding(course)
    for first in range(len(stops)):
        task = ladder_task(course.ladder, stops[first:], decided)
        if (survey := decided(task)).attrs["holds"] > survey["stop_rung"][0]:
            break
    return task


def stops_of(survey: Record | None) -> dict[Model, int]:
    """The index of each."""
    if survey is None:
        return {}
    path = stored_path(survey)
    return {path[rung]: stop for stop, rung in enumerate(survey["stop_rung"])}


def to_count(course: Course, survey: Record | None) -> list[Epoch]:
    """One epoch of each point that is no stop of a ladder, or where windings are frequent."""
    stops = stops_of(survey)

    def is_counted(epoch: Epoch) -> bool:
        if survey is None or (model := course.model(epoch)) not in course.on_ladder:
            return True
        if (stop := stops.get(model)) is None:
            return False
        frequent = epoch.phase != BROKEN or survey["log_top"][stop] >= log(COMMON_TOP)
        return bool(np.isnan(survey["log_Gamma"][stop]) and frequent)

    return list({course.model(e): e for e in course.stops if is_counted(e)}.values())


def first_counts(course: Course, epochs: list[Epoch], decided: Decided) -> list[Task]:
    """Release 1.1 never made fewer than `FEWEST_CHAINS`, and none of those is left unused."""
    tasks = []
    for epoch in epochs:
        walk, window, chains = course.counting(epoch)
        full = counted(walk, window, max(chains, FEWEST_CHAINS))
        stored = if_stored(decided, replace(full, stage=FIRST_COUNT))
        tasks.append(full if stored else counted(walk, window, chains))
    return tasks


def doubled(count: Task, course: Course) -> Task:
    """With twice the chains, as far as that is allowed."""
    (walks,) = count.parents
    chains = min(2 * walks.chains, course.max_configs or 2 * walks.chains)
    return replace(count, parents=(replace(walks, chains=max(chains, walks.chains)),))
