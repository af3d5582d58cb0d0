"""Arrays on the lattice, held in lane order and exchanged in plain [x, y, z, …] order."""

import mmap
from contextlib import suppress
from itertools import cycle
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.neighbours import CACHE_LINE
from simcore.lattice.noise import Noise
from simcore.lattice.site import Site, View

HUGE_PAGE = 2**21
_offsets = cycle(range(0, 2**16, 149 * CACHE_LINE))  # keeps fields out of each other's cache sets


def _zero_bytes(size: int) -> NDArray[np.uint8]:
    """Aligned to a cache line. Large arrays ask for huge pages, which fill the cache evenly."""
    if size < HUGE_PAGE // 16 or not hasattr(mmap, "MADV_HUGEPAGE"):
        raw = np.zeros(size + CACHE_LINE, np.uint8)
        return raw[-raw.ctypes.data % CACHE_LINE :][:size]
    pages = mmap.mmap(-1, size + 3 * HUGE_PAGE, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
    with suppress(OSError):  # a kernel without them
        pages.madvise(mmap.MADV_HUGEPAGE)
    raw = np.frombuffer(pages, np.uint8)
    return raw[-raw.ctypes.data % HUGE_PAGE + next(_offsets) :][:size]


@formula()
def fill(x: Site, field: View, noise: View, deviation: Lanes) -> None:
    for element in range(field.per_site // field.width):
        field[x, element] = noise[x, element] * deviation


class Field:
    """`shape` is that of one site. It ends in 4 (quaternion), 3 (vector), 2 (complex) or 1."""

    def __init__(self, lattice: Lattice, *shape: int) -> None:
        self.lattice, self.shape = lattice, shape
        dtype = np.dtype(lattice.precision)
        raw = _zero_bytes(lattice.sites * prod(shape) * dtype.itemsize)
        self.packed = raw.view(dtype).reshape(*lattice.block, -1, *lattice.split)

    def _by_coordinate(self) -> NDArray:
        """A view with the axes (block along x, x in the block, … for y and z, component)."""
        return self.packed.transpose(4, 0, 5, 1, 6, 2, 3)

    def get(self, every: int = 1) -> NDArray:
        """A copy in plain order, of the sites whose coordinates are multiples of `every`."""
        view = self._by_coordinate()
        if any(length % every for length in self.lattice.block):
            return self.get()[::every, ::every, ::every]
        view = view[:, ::every, :, ::every, :, ::every]
        return view.copy().reshape((self.lattice.N // every,) * 3 + self.shape)

    def set(self, plain: ArrayLike) -> None:
        try:
            values, expected = np.asarray(plain), (self.lattice.N,) * 3 + self.shape
        except ValueError as error:
            raise InputError(f"a field must be an array: {error}") from None
        if values.shape != expected:
            raise InputError(f"a field of shape {values.shape} does not fit the shape {expected}")
        if values.dtype.kind not in "fiub":
            raise InputError(f"a field holds real numbers, not {values.dtype}")
        view = self._by_coordinate()
        view[...] = values.reshape(view.shape)

    def draw(self, rng: np.random.Generator, deviation: float = 1.0) -> None:
        """Fill with independent Gaussian numbers."""
        fill(self, Noise(self.lattice, *self.shape).seed(rng), deviation).run()


class Parts(NamedTuple):
    """In the order in which formulas take them. Pure SU(2) has no φ and π."""

    U: Field
    E: Field
    phi: Field | None
    pi: Field | None


class Fields:
    """Links U and electric field E; with `higgs`, also the doublet φ and its momentum π.

    With `hypercharge` it also has the U(1) links w, as (cos θ, sin θ), and their momenta e.
    """

    def __init__(self, lattice: Lattice, higgs: bool = True, hypercharge: bool = False) -> None:
        if not isinstance(lattice, Lattice):
            raise InputError(f"lattice is {lattice!r}; it must be a simcore.Lattice")
        self.lattice, self.higgs = lattice, checked("higgs", higgs, bool)
        self.U, self.E = Field(lattice, 3, 4), Field(lattice, 3, 3)
        self.phi: Field | None = Field(lattice, 4) if higgs else None
        self.pi: Field | None = Field(lattice, 4) if higgs else None
        self.U.packed[:, :, :, ::4] = 1
        self.w: Field | None = None
        self.e: Field | None = None
        if checked("hypercharge", hypercharge, bool):
            if not higgs:
                raise InputError("hypercharge needs the Higgs field, which is all that carries it")
            self.w, self.e = Field(lattice, 3, 2), Field(lattice, 3, 1)
            self.w.packed[:, :, :, ::2] = 1

    @property
    def parts(self) -> Parts:
        return Parts(self.U, self.E, self.phi, self.pi)

    @property
    def named(self) -> dict[str, Field]:
        parts = self.parts._asdict() | {"w": self.w, "e": self.e}
        return {name: part for name, part in parts.items() if part}

    @classmethod
    def from_arrays(
        cls,
        lattice: Lattice,
        U: ArrayLike,
        E: ArrayLike,
        phi: ArrayLike | None = None,
        pi: ArrayLike | None = None,
        w: ArrayLike | None = None,
        e: ArrayLike | None = None,
    ) -> "Fields":
        if (phi is None) != (pi is None):
            raise InputError("give both phi and pi, or neither")
        fields = cls(lattice, higgs=phi is not None, hypercharge=w is not None)
        given = {"U": U, "E": E, "phi": phi, "pi": pi, "w": w, "e": e}
        for name, part in fields.named.items():
            try:
                if (values := given[name]) is not None:
                    part.set(values)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            if not np.isfinite(part.packed).all():
                raise InputError(f"{name} holds a number that is not finite")
        return fields

    def arrays(self) -> dict[str, NDArray]:
        """Copies in plain order."""
        return {name: part.get() for name, part in self.named.items()}
