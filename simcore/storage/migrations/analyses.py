"""The analyses of release 1.1, which tell what chains a results folder holds.

They estimated errors in another way, so today's analyses would ask for other chains than those.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from simcore.base.record import Record


class LastRound(NamedTuple):
    text: str  # its JSON
    final: bool  # the ladder asked for no more


@cache
def _first_version(stage: Any) -> Any:
    return replace(stage, version=1)


def of_release_1_1(task: Any) -> Any:
    """The `survey` or `count` task under the key that it had then. It can only be looked up."""
    return replace(task, stage=_first_version(task.stage))


def last_round(first: str, stored: Callable[[str], Record | None]) -> LastRound | None:
    """The last that release 1.1 chose for a ladder. `stored` gives its analysis of a round."""
    text, found = first, None
    while analysis := stored(text):
        if not analysis.attrs["next_round"]:
            return LastRound(text, final=True)
        text = analysis.attrs["next_round"]
        found = LastRound(text, final=False)
    return found
