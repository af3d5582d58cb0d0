"""Field configurations in NetCDF, in plain [config, x, y, z, (direction), component] order.

They move one array at a time, so that a large lattice is never held twice.
"""

import netCDF4

from simcore.lattice.field import Fields
from simcore.storage.netcdf import define

DIMENSIONS = {
    "U": ("direction", "quaternion"),
    "E": ("direction", "colour"),
    "phi": ("quaternion",),
    "pi": ("quaternion",),
    "w": ("direction", "complex"),
    "e": ("direction", "real"),
}
MEANINGS = {
    "U": ("link, as a unit quaternion", "1"),
    "E": ("left electric field", "1/a"),
    "phi": ("Higgs doublet, as a quaternion", "1/a"),
    "pi": ("momentum of the Higgs doublet", "1/a^2"),
    "w": ("U(1) link, as (cos, sin)", "1"),
    "e": ("rate of change of the U(1) link's angle", "1/a"),
    "config": ("index of the configuration within its point", "1"),
}
CHUNK_SITES = 2**14


def put_fields(file: netCDF4.Dataset, fields: Fields, position: int = 0, configs: int = 1) -> None:
    N = fields.lattice.N
    for name, part in fields.named.items():
        if name not in file.variables:
            sizes = {"config": configs, "x": N, "y": N, "z": N}
            sizes.update(zip(DIMENSIONS[name], part.shape, strict=True))
            chunk = (1, min(N, max(1, CHUNK_SITES // N**2)), N, N, *part.shape)
            define(
                file, name, sizes, part.packed.dtype, MEANINGS, chunksizes=chunk, chunk_cache=2**20
            )
        file[name][position] = part.get()


def take_fields(file: netCDF4.Dataset, fields: Fields, position: int = 0) -> None:
    for name, part in fields.named.items():
        file[name].set_var_chunk_cache(size=2**20)
        part.set(file[name][position])
