"""The moment at which a cluster job must save its work, so as to end within its time limit."""

import time
from math import inf

SPARED_SHARE, MOST_SPARED_SECONDS = 0.15, 900  # for the last update, and to write the checkpoint
_moment = inf


class OutOfTime(Exception):
    """A simulation has saved its state and stopped. Another job goes on from there."""


def set_from(seconds_left: float) -> None:
    global _moment
    spared = min(SPARED_SHARE * seconds_left, MOST_SPARED_SECONDS)
    _moment = time.monotonic() + seconds_left - spared


def passed() -> bool:
    return time.monotonic() >= _moment
