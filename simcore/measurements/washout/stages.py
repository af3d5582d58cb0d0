"""critical_line: the job that joins a lattice's ladders, and the tasks that lead to it."""

from functools import partial
from pathlib import Path

import numpy as np

from simcore.errors import SimulationError
from simcore.measurements.barrier.settings import USUAL_LOG_TOP
from simcore.measurements.barrier.stages import ANALYSED, ladder_cost, ladder_task
from simcore.measurements.transition import LOCATED, critical_cost, critical_task
from simcore.measurements.washout.estimate import MEANINGS, along_the_line
from simcore.measurements.washout.settings import CriticalLine
from simcore.tasks.costs import Cost, Machine, together
from simcore.tasks.measurement import Decided, side_by_side
from simcore.tasks.stage import File, Stage, Task

LINED = File("critical_line", "line.nc", LOCATED.variables | MEANINGS)


def critical_line(
    transitions: list[Path], analyses: list[Path], output: Path, line: CriticalLine
) -> None:
    """Collect the rates along a lattice's critical line."""
    small, large = map(ANALYSED.read, analyses)
    LINED.write(output, along_the_line(line, list(map(LOCATED.read, transitions)), small, large))


CRITICAL_LINE = Stage(critical_line, (LOCATED, ANALYSED), (LINED,), version=1, local=True)


def line_task(line: CriticalLine, decided: Decided) -> Task:
    """The large box goes from the anchor to the strongest transition, and then to weaker ones, so
    that if it melts on the way the stronger ones are kept."""
    small, *located = side_by_side(
        partial(ladder_task, line.small_ladder, [line.anchor], decided),
        *(partial(critical_task, search, decided) for search in line.searches),
    )
    y_c = {x: float(decided(task)["y_c"]) for x, task in zip(line.x, located, strict=True)}
    stops = [line.model(x, y) for x, y in y_c.items() if np.isfinite(y)]
    if not stops:
        raise SimulationError(f"washout: no y_c was found at beta = {line.beta:g}; lower x")
    log_top = np.nan_to_num(decided(small)["log_top"][0], nan=USUAL_LOG_TOP)
    large = ladder_task(line.large_ladder(float(log_top)), [line.anchor, *stops], decided)
    return Task(CRITICAL_LINE, line, (*located, small, large))


def line_cost(line: CriticalLine, machine: Machine) -> Cost:
    stops = [line.anchor, *(line.model(x, line.expected_y_c(x)) for x in line.x)]
    return together(
        [
            *(critical_cost(search, machine) for search in line.searches),
            ladder_cost(line.small_ladder, [line.anchor], machine),
            ladder_cost(line.large_ladder(USUAL_LOG_TOP), stops, machine),
        ]
    )
