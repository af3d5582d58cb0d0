"""A file gets its name only once all of it is on the disk."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore.errors import DiskError, StorageError

PARTIAL = ".partial"
PASSING = (errno.ESTALE, errno.EIO, errno.ETIMEDOUT)  # the faults of a network disk


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary path to write, and renames it to `path` if all goes well."""
    temporary = path.with_name(f".{path.name}.{os.urandom(4).hex()}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with open(temporary, "rb") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except DiskError:  # of another file, which was being read meanwhile
        raise
    except (OSError, RuntimeError) as error:  # netCDF4 raises RuntimeError
        if getattr(error, "errno", None) in PASSING:
            raise DiskError(f"cannot write {path}: {error}") from error
        raise StorageError(f"cannot write {path}: {error}{_space_left(path)}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _space_left(path: Path) -> str:
    try:
        free = shutil.disk_usage(path.parent).free
    except OSError:
        return ""
    return f". Is the disk or your quota full? {free / 1e6:.1f} MB are free"


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")
