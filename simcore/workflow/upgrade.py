"""What a results folder of release 1.0 must do again, and why."""

import os
from dataclasses import replace

from simcore.config.plan import Plan
from simcore.measurements.diffusion import Diffusion
from simcore.measurements.diffusion.evolve import EVOLVE
from simcore.measurements.ensemble.equilibrate import FIELDS, chains_of
from simcore.tasks.stage import Task
from simcore.tasks.store import Store

MOST_NAMED = 30


def _listed(names: list[str]) -> str:
    named = ", ".join(names[:MOST_NAMED])
    return f"{named} and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else named


def notes(plan: Plan) -> list[str]:
    """About the rows that have trajectories by the old default step, and none yet by the new."""
    store = Store(plan.results)
    rows: dict[bool, list[str]] = {True: [], False: []}
    for point in plan.points if store.store.exists() else ():
        for asked in (each for each in point.measurements if isinstance(each, Diffusion)):
            new = Task(EVOLVE, asked.evolution, (chains := chains_of(asked.ensemble, 1),))
            old = replace(new, settings=asked.evolution.in_release_1)
            if os.path.exists(store.outputs(old)[0]) and not os.path.exists(store.outputs(new)[0]):
                rows[os.path.exists(store.outputs(chains, FIELDS)[0])].append(point.name)
    told = [
        f"{what}: {_listed(names)}"
        for what, names in (
            ("evolved again from their kept fields", rows[True]),
            ("simulated again, since their fields were not kept", rows[False]),
        )
        if names
    ]
    why = (
        "the default step of release 1.0 (omelyan2, dt = 0.2) shifts the transition and biases the "
        "rates. Its trajectories stay in the store: to go on using them, give those rows dt 0.2"
    )
    return [*(f"these rows are {each}" for each in told), why] if told else []
