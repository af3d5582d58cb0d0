"""The stages of a search, and the tasks that lead to its y_c."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from simcore.base.columns import digest
from simcore.errors import StorageError
from simcore.measurements.transition.chain import RoundTrip
from simcore.measurements.transition.planner import Outcome, first_round
from simcore.measurements.transition.result import MEANINGS, result
from simcore.measurements.transition.route import BLOCKS, Route, block_updates
from simcore.measurements.transition.settings import Circuit, Search, SearchRound
from simcore.measurements.transition.sizes import likely_trips
from simcore.storage.checkpoint import Checkpoints
from simcore.tasks.costs import BASE_MB, UNIT_SECONDS, Cost, Machine, field_factor, numbers_mb
from simcore.tasks.measurement import Decided
from simcore.tasks.stage import SHEET, File, Stage, Task, presentation_digest, total_cost

ROUND_TRIPS = File(
    "trip",
    "trip-{chain}.nc",
    {"powers": ("sum |phi|^4 and sum |phi|^2", "1"), "couplings": ("x and y of the update", "1")},
)
LOCATED = File("transition", "transition.nc", MEANINGS)
# What an update costs: steps of the Hamilton evolution, and seconds in Python.
UPDATE_STEPS, UPDATE_SECONDS = 10, 6e-5


def trip(
    output: Path,
    circuit: Circuit,
    chain: int = 0,
    threads: int = 1,
    checkpoint_seconds: float = 300,
) -> None:
    """Measure the work that takes one chain from the symmetric phase to the broken, and back."""
    checkpoints = Checkpoints(output, digest(circuit.identity, chain), checkpoint_seconds)
    ROUND_TRIPS.write(output, checkpoints.complete(lambda: RoundTrip(circuit, chain, threads)))
    checkpoints.finish()


def locate(trips: list[Path], output: Path, settings: SearchRound) -> None:
    """Find the critical y from the work between the phases, and choose the next chains."""
    records, route = [ROUND_TRIPS.read(path) for path in trips], Route(settings.circuit).couplings
    for path, record in zip(trips, records, strict=True):
        taken = record["couplings"]
        if taken.shape != route.shape or not np.allclose(taken, route, rtol=0, atol=1e-10):
            raise StorageError(f"{path} took another route than its settings give; delete it")
    powers = np.stack([record["powers"] for record in records])
    LOCATED.write(output, result(Outcome(settings, powers)))


def transition_sheet(transition: Path, output: Path) -> None:
    """Draw the diagnostic plots of the search for a critical y."""
    from simcore.measurements.transition.diagnostics import sheet
    from simcore.storage.figures import save, styled

    with styled():
        save(sheet(LOCATED.read(transition)), output, dpi=100)


def _trip_cost(task: Task, machine: Machine) -> Cost:
    circuit = task.find(Circuit)
    updates = BLOCKS * block_updates(circuit.beta, circuit.slowness)
    steps = UPDATE_STEPS * field_factor(circuit.model(circuit.x, circuit.y))
    update = steps * machine.sweep_seconds(circuit.N, circuit.precision) + UPDATE_SECONDS
    memory = BASE_MB + numbers_mb(60, circuit.N, circuit.precision)
    return Cost(UNIT_SECONDS + updates * update, memory, 0.02 + 4e-5 * updates)


ROUND_TRIP = Stage(trip, writes=(ROUND_TRIPS,), version=1, cost=_trip_cost)
LOCATE = Stage(locate, reads=(ROUND_TRIPS,), writes=(LOCATED,), version=1, local=True)
TRANSITION_DIAGNOSTICS = Stage(transition_sheet, (LOCATED,), (SHEET,), version=presentation_digest)


def _round_task(settings: SearchRound) -> Task:
    return Task(LOCATE, settings, (Task(ROUND_TRIP, settings.circuit, chains=settings.chains),))


def critical_task(search: Search, decided: Decided) -> Task:
    """The last round of the search. Its file, `LOCATED`, holds what `result.MEASURED` lists."""
    task = _round_task(first_round(search))
    while following := decided(task).attrs["next_round"]:
        task = _round_task(SearchRound(**json.loads(following)))
    return task


def critical_cost(search: Search, machine: Machine) -> Cost:
    """A rough one, of a search whose first guess holds."""
    likely = replace(first_round(search), chains=likely_trips(search))
    return total_cost([_round_task(likely)], machine)
