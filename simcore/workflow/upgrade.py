"""Tells the migrations where a plan's files lie, for their notes on what must run again."""

from collections.abc import Iterator
from dataclasses import replace

from simcore.config.plan import Plan
from simcore.measurements.diffusion import Diffusion
from simcore.measurements.diffusion.evolve import EVOLVE
from simcore.measurements.ensemble.equilibrate import FIELDS, chains_of
from simcore.storage.migrations import trajectories
from simcore.tasks.stage import Task
from simcore.tasks.store import Store


def notes(plan: Plan) -> list[str]:
    store = Store(plan.results)
    return trajectories.notes(_first_chains(plan, store)) if store.store.exists() else []


def _first_chains(plan: Plan, store: Store) -> Iterator[trajectories.FirstChain]:
    for point in plan.points:
        for asked in (each for each in point.measurements if isinstance(each, Diffusion)):
            new = Task(EVOLVE, asked.evolution, (chains := chains_of(asked.ensemble, 1),))
            old = replace(new, settings=asked.evolution.in_release_1)
            paths = store.outputs(chains, FIELDS) + store.outputs(new) + store.outputs(old)
            yield trajectories.FirstChain(point.name, *paths)
