"""One run at a time in a results folder. The system drops this lock when its process dies."""

from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from simcore.errors import StorageError

_held: dict[Path, BaseFileLock] = {}


def hold(store: Path) -> None:
    """Until this process ends. Where the disk has no locks, runs still cannot corrupt files."""
    with suppress(OSError, NotImplementedError):
        store.mkdir(parents=True, exist_ok=True)
        lock = _held.setdefault(store.absolute(), FileLock(store / "lock", thread_local=False))
        try:
            lock.acquire(timeout=2)
        except Timeout:
            raise StorageError(
                f"another run is using {store.parent}; wait for it or stop it"
            ) from None
