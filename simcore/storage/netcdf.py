"""NetCDF-4 files with units, a format version, provenance, and since format 2 a seal."""

import hashlib
import os
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from simcore.base.record import Meanings, Record, Variable, describe
from simcore.base.version import __version__
from simcore.errors import DiskError, StorageError
from simcore.storage import seal
from simcore.storage.atomic import replacing

# Each file has one writer, and HDF5's locks fail on some network disks. HDF5 reads this variable
# once, as it loads. If its locks are on by then, a file that it cannot lock goes through memory.
LOCKING = "HDF5_USE_FILE_LOCKING"
_LOCKS_ARE_ON = "netCDF4" in sys.modules and os.environ.get(LOCKING) != "FALSE"
os.environ.setdefault(LOCKING, "FALSE")
import netCDF4  # noqa: E402

FORMAT_VERSION = 2
PAUSES = (0.5, 2, 5)  # seconds, after each failure of the disk to give a file
LIBRARY_ERRORS = (OSError, RuntimeError, AttributeError, UnicodeError)
_HDF5 = threading.RLock()  # it serves one thread at a time, and the progress display has its own


class MissingFile(StorageError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} does not exist")


class DamagedFile(StorageError):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged or incomplete ({cause})")
        self.damaged = path


def provenance(attrs: Mapping[str, Any]) -> dict[str, Any]:
    """Attributes as NetCDF can hold them: a truth value as 0 or 1, and None left out."""
    given = {k: int(v) if isinstance(v, bool) else v for k, v in attrs.items() if v is not None}
    return {**given, "format_version": FORMAT_VERSION, "code_version": __version__}


@contextmanager
def creating(path: Path, kind: str, attrs: Mapping[str, Any]) -> Iterator[netCDF4.Dataset]:
    with replacing(path) as temporary:
        with _HDF5, _new(temporary) as file:
            file.setncatts(provenance({**attrs, "kind": kind}))
            yield file
        seal.append(temporary)


@contextmanager
def _new(path: Path) -> Iterator[netCDF4.Dataset]:
    try:
        file = netCDF4.Dataset(path, "w")
    except OSError:
        if not _LOCKS_ARE_ON:
            raise
        file = netCDF4.Dataset(path, "w", memory=1)
    try:
        yield file
    finally:
        image = file.close()
    if image is not None:
        path.write_bytes(image)


def _existing(path: Path) -> netCDF4.Dataset:
    try:
        return netCDF4.Dataset(path)
    except OSError:
        if not _LOCKS_ARE_ON:
            raise
        return netCDF4.Dataset(path, memory=path.read_bytes())


def define(
    file: netCDF4.Dataset,
    name: str,
    sizes: Mapping[str, int],
    dtype: DTypeLike,
    meanings: Meanings | None = None,
    **options: Any,
) -> netCDF4.Variable:
    for dim, size in sizes.items():
        if dim not in file.dimensions:
            file.createDimension(dim, size)
    text = np.dtype(dtype).kind in "OUT"
    stored: Any = str if text else np.dtype(dtype)
    checksum = bool(sizes) and not text
    variable = file.createVariable(name, stored, tuple(sizes), fletcher32=checksum, **options)
    variable.setncatts(describe(name, meanings))
    return variable


def put(file: netCDF4.Dataset, record: Record) -> None:
    for name, (dims, values) in record.variables.items():
        sizes = dict(zip(dims, values.shape, strict=True))
        variable = define(file, name, sizes, values.dtype, record.meanings)
        variable[...] = values.astype(object) if variable.dtype is str else values


def write(path: Path, kind: str, record: Record) -> None:
    with creating(path, kind, record.attrs) as file:
        put(file, record)


@contextmanager
def opening(path: Path, kind: str, again: bool = False) -> Iterator[netCDF4.Dataset]:
    """Any failure to read becomes an error that names the file. `again` skips the seal."""
    with ExitStack() as stack:
        for pause in (*PAUSES, None):
            try:
                file = stack.enter_context(_opening(path, kind, again))
                break
            except DiskError:
                if pause is None:
                    raise
                time.sleep(pause)
        yield file


@contextmanager
def _opening(path: Path, kind: str, again: bool) -> Iterator[netCDF4.Dataset]:
    """Only a file's content makes it damaged, and never an error of its disk."""
    try:
        if (sealed := again or seal.intact(path)) is False:
            raise DamagedFile(path, "it does not match its digest")
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        raise MissingFile(path) from None
    except PermissionError:
        raise StorageError(f"{path} may not be read") from None
    except OSError as error:
        raise _unreadable(path, error) from error
    try:
        with _HDF5:
            if not sealed and not seal.survives(lambda: _parse(path)):
                raise DamagedFile(path, "it cannot be parsed")
        with _HDF5, _existing(path) as file:
            file.set_auto_mask(False)
            if file.format_version > FORMAT_VERSION:
                raise StorageError(
                    f"{path} has format version {file.format_version}, and this release reads "
                    f"up to {FORMAT_VERSION}: upgrade simcore"
                )
            if file.format_version > 1 and not sealed:
                raise DamagedFile(path, "its digest is missing")
            if file.kind != kind:
                raise StorageError(f"{path} holds {file.kind!r}, where {kind!r} is needed")
            sealed = file.format_version > 1
            yield file
    except DiskError:  # of another file
        raise
    except LIBRARY_ERRORS as error:
        if sealed or not _fails_by_itself(path):
            raise _unreadable(path, error) from error
        raise DamagedFile(path, getattr(error, "strerror", None) or error) from error


def _unreadable(path: Path, error: Exception) -> DiskError:
    cause = getattr(error, "strerror", None) or error
    return DiskError(f"cannot read {path} ({cause}). It stays as it is; run again")


def _fails_by_itself(path: Path) -> bool:
    """Whether a file without a digest fails again, although its disk gives every byte of it."""
    try:
        with open(path, "rb") as raw:
            hashlib.file_digest(raw, "sha256")
    except OSError:
        return False
    try:
        with _HDF5, _existing(path) as file:
            return not {"format_version", "kind"} <= take(file).attrs.keys()
    except LIBRARY_ERRORS:
        return True


def _parse(path: Path) -> object:
    """All that lies outside the numeric arrays."""
    file = _existing(path)
    return vars(file), [(vars(v), v.dtype is str and v[...]) for v in file.variables.values()]


def attributes(file: netCDF4.Dataset) -> dict[str, Any]:
    return {k: v.item() if isinstance(v, np.generic) else v for k, v in file.__dict__.items()}


def take(file: netCDF4.Dataset, skip: tuple[str, ...] = ()) -> Record:
    variables = {
        name: Variable(variable.dimensions, np.asarray(variable[...]))
        for name, variable in file.variables.items()
        if name not in skip
    }
    meanings = {name: (file[name].long_name, file[name].units) for name in variables}
    return Record(variables, attributes(file), meanings)


def read(path: Path, kind: str) -> Record:
    with opening(path, kind) as file:
        return take(file)
