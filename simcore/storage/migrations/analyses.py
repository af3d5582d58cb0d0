"""The analyses of earlier releases, which tell what chains a results folder holds.

They estimated errors in another way, so today's analyses would ask for other chains than those.
"""

from dataclasses import replace
from functools import cache
from typing import Any

RELEASE_1_1, RELEASE_1_2 = 1, 2  # the versions that `survey` and `count` had in them


@cache
def _at_version(stage: Any, version: int) -> Any:
    return replace(stage, version=version)


def of_release(release: int, task: Any) -> Any:
    """The `survey` or `count` task under the key that it had then. It can only be looked up."""
    return replace(task, stage=_at_version(task.stage, release))
