"""A periodic N³ lattice, cut into equal blocks with one block in each vector lane.

A neighbour is then the next vector in memory, except across the face of a block, where the lanes
also rotate. Sizes that do not divide use fewer lanes.
"""

from math import prod

import numpy as np

from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.lattice import target

Split = tuple[int, int, int]
SPLITS: tuple[Split, ...] = ((2, 4, 2), (2, 4, 1), (2, 2, 2), (2, 2, 1), (2, 1, 1), (1, 1, 1))
SMALLEST_BLOCK = 2  # keeps a formula's reach, two sites, within one block face
THINNEST_SLAB = 4
SWEEPS_PER_PASS = 6  # those between two samples of a trajectory
CACHED_BYTES = 400_000  # of one number a site; beyond it the fields outgrow a 12 MB cache


def best_split(
    N: int, precision: str, vector_bytes: int | None = None, chequered: bool = False
) -> Split:
    """Blocks along each axis: as many as divide N and fit in a register.

    If `chequered`, even blocks are preferred. All lanes of a site then have one colour, and a sweep
    of that colour does half the work.
    """
    lanes = (vector_bytes or target.vector_bytes()) // np.dtype(precision).itemsize
    fitting = [
        split
        for split in SPLITS
        if prod(split) <= lanes and all(N % s == 0 and N // s >= SMALLEST_BLOCK for s in split)
    ]
    widest = [split for split in fitting if prod(split) == prod(fitting[0])]
    even = [split for split in widest if all(N // s % 2 == 0 for s in split)]
    return even[0] if chequered and even else widest[0]


def slab_count(planes: int) -> int:
    """Threads share a block in slabs of x planes. N alone fixes them, and so the rounding."""
    return 1 << max(0, (planes // THINNEST_SLAB).bit_length() - 1)


class Lattice:
    """Size, precision and memory layout, and the number of threads that sweep it.

    `chequered` suits the layout to sweeps of one colour of a chequerboard.
    """

    def __init__(
        self,
        N: int,
        precision: str = "float32",
        threads: int = 1,
        vector_bytes: int | None = None,
        chequered: bool = False,
    ) -> None:
        N, threads = checked("N", N, int), checked("threads", threads, int, minimum=1)
        if N < 4:
            raise InputError(f"N is {N}; the smallest lattice is 4")
        precision = checked("precision", precision, str, enum=["float32", "float64"])
        if vector_bytes is not None:
            vector_bytes = checked("vector_bytes", vector_bytes, int, minimum=8)
        self.N, self.sites, self.precision = N, N**3, precision
        self.vector_bytes = vector_bytes
        self.split = best_split(N, precision, vector_bytes, checked("chequered", chequered, bool))
        self.lanes = prod(self.split)
        self.block = tuple(N // s for s in self.split)
        self.streams = self.sites * np.dtype(precision).itemsize > CACHED_BYTES
        self.depth = SWEEPS_PER_PASS
        self.slabs = slab_count(self.block[0])
        self.threads = min(threads, self.slabs)

    def halved(self) -> "Lattice":
        return Lattice(self.N // 2, self.precision, self.threads, self.vector_bytes)
