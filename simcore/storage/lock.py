"""One run at a time in a results folder. The system drops this lock when its process dies."""

import fcntl
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from simcore.errors import StorageError

WAIT_SECONDS = 2
_held: dict[Path, BinaryIO] = {}


def hold(store: Path) -> None:
    """Until this process ends.

    A disk without locks gets none: a marker file would outlive a kill and shut the user out, and
    two runs still cannot corrupt files.
    """
    with suppress(OSError):
        store.mkdir(parents=True, exist_ok=True)
        if store.absolute() not in _held:
            _held[store.absolute()] = open(store / "lock", "ab")  # noqa: SIM115
        for _ in range(10 * WAIT_SECONDS):
            with suppress(BlockingIOError):
                return fcntl.flock(_held[store.absolute()], fcntl.LOCK_EX | fcntl.LOCK_NB)
            time.sleep(0.1)
        raise StorageError(f"another run is using {store.parent}; wait for it or stop it")
