"""The trajectories of release 1.0, whose default time step biased the rates."""

import os
from collections.abc import Iterable
from typing import NamedTuple

MOST_NAMED = 30
WHY = (
    "the default step of release 1.0 (omelyan2, dt = 0.2) shifts the transition and biases the "
    "rates. Its trajectories stay in the store: to go on using them, give those rows dt 0.2"
)


class FirstChain(NamedTuple):
    """The paths of one row's files, which need not exist."""

    row: str
    fields: str
    trajectories: str
    by_the_old_step: str


def notes(chains: Iterable[FirstChain]) -> list[str]:
    """About the rows that have trajectories by the old step, and none yet by the new."""
    kept: list[str] = []
    lost: list[str] = []
    for chain in chains:
        if os.path.exists(chain.by_the_old_step) and not os.path.exists(chain.trajectories):
            (kept if os.path.exists(chain.fields) else lost).append(chain.row)
    rows = {
        "evolved again from their kept fields": kept,
        "simulated again, since their fields were not kept": lost,
    }
    told = [f"these rows are {what}: {_listed(names)}" for what, names in rows.items() if names]
    return [*told, WHY] if told else []


def _listed(names: list[str]) -> str:
    named = ", ".join(names[:MOST_NAMED])
    return f"{named} and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else named
