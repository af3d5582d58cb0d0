"""The columns of a table that NumPy or xarray saved: .npz, .npy with named fields, and NetCDF."""

from collections import Counter
from math import prod
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from simcore.base.parsing.text import notice
from simcore.errors import InputError

NUMPY, NETCDF = (".npz", ".npy"), (".nc", ".nc4", ".cdf")
MOST_ROWS = 10_000_000


def holds_arrays(path: Path) -> bool:
    return path.suffix.lower() in NUMPY + NETCDF


def read_arrays(path: Path) -> dict[str, NDArray]:
    """By heading, all of one length. A single value stands for a constant column."""
    try:
        arrays = _numpy(path) if path.suffix.lower() in NUMPY else _netcdf(path)
    except InputError:
        raise
    except (OSError, ValueError, EOFError, BadZipFile) as error:
        cause = str(error).partition("\n")[0]
        if "pickle" in cause:
            cause = "it is damaged, or holds Python objects; save arrays of numbers or of text"
        raise InputError(f"{path}: cannot be read as a {path.suffix} file ({cause})") from None
    lengths = Counter(array.size for array in arrays.values() if array.ndim == 1)
    if not lengths or not (length := lengths.most_common(1)[0][0]):
        raise InputError(
            f"{path}: it has no named columns; save one array for each, as in "
            "numpy.savez(file, T=T, x=x)"
        )
    columns = {}
    for name, array in arrays.items():
        if array.shape not in ((), (length,)):
            notice(f"{path}: {name} is left out: its shape is {array.shape}, for {length} rows")
            continue
        if array.dtype.kind == "S":
            array = np.char.decode(array, errors="replace")
        columns[name] = np.broadcast_to(array, length)
    return columns


def _numpy(path: Path) -> dict[str, NDArray]:
    with path.open("rb") as file:
        loaded = np.load(file, allow_pickle=False)
        saved = {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    arrays: dict[str, NDArray] = {}
    for name, array in saved.items():
        array = np.squeeze(array) if np.ndim(array) > 1 else np.asarray(array)
        if array.dtype.names:
            arrays |= {field: array[field] for field in array.dtype.names}
        elif name:
            arrays[name] = array
    return arrays


def _netcdf(path: Path) -> dict[str, NDArray]:
    """Several dimensions, such as theories and temperatures, give a row for each combination."""
    import xarray

    with xarray.open_dataset(path, engine="netcdf4", decode_times=False) as data:
        sizes = dict(data.sizes)
        if prod(sizes.values()) > MOST_ROWS:
            raise InputError(f"{path}: past the limit of {MOST_ROWS} rows")
        names = [*data.variables, *(sizes if len(sizes) > 1 else ())]
        arrays = {}
        for name in dict.fromkeys(names):
            variable = data[name].variable
            unit = str(variable.attrs.get("units", "1"))
            heading = str(name) if unit in ("", "1") else f"{name} [{unit}]"
            arrays[heading] = variable.set_dims(sizes).values.ravel()
        return arrays
