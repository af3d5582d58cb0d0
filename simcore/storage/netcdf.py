"""NetCDF-4 files with units, a format version, provenance, and since format 2 a seal."""

import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from simcore.base.record import Meanings, Record, Variable, describe
from simcore.base.version import __version__
from simcore.errors import StorageError
from simcore.storage import seal
from simcore.storage.atomic import replacing

# Each file has one writer, and HDF5's locks fail on some network disks. Read when HDF5 loads.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
import netCDF4

FORMAT_VERSION = 2
_HDF5 = threading.RLock()  # it serves one thread at a time, and the progress display has its own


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
        with _HDF5, netCDF4.Dataset(temporary, "w") as file:
            file.setncatts(provenance({**attrs, "kind": kind}))
            yield file
        seal.append(temporary)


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
    if not path.is_file():
        raise StorageError(f"{path} does not exist")
    if not os.access(path, os.R_OK):
        raise StorageError(f"{path} may not be read")
    try:
        if (sealed := again or seal.intact(path)) is False:
            raise DamagedFile(path, "it does not match its digest")
        with _HDF5:
            if not sealed and not seal.survives(lambda: _parse(path)):
                raise DamagedFile(path, "it cannot be parsed")
        with _HDF5, netCDF4.Dataset(path) as file:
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
            yield file
    except (OSError, RuntimeError, AttributeError, UnicodeError) as error:
        raise DamagedFile(path, getattr(error, "strerror", None) or error) from error


def _parse(path: Path) -> object:
    """All that lies outside the numeric arrays."""
    file = netCDF4.Dataset(path)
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
