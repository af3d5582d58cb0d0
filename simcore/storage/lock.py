"""Locks of the operating system, which end with their process.

A disk without them gets none. A marker file would outlive a kill and shut the user out, and two
processes still cannot corrupt a file, since each is renamed into place whole.
"""

from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from simcore.errors import StorageError

WAIT_SECONDS = 2
_held: dict[Path, FileLock] = {}


def hold(store: Path) -> None:
    """One run at a time in a results folder: keep its lock until this process ends."""
    path = store.absolute() / "lock"
    lock = _held.setdefault(path, FileLock(path, thread_local=False, fallback_to_soft=False))
    with suppress(OSError):
        try:
            lock.acquire(WAIT_SECONDS)
        except Timeout:
            message = f"another run is using {store.parent}; wait for it or stop it"
            raise StorageError(message) from None
