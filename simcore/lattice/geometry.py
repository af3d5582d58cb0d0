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
# Those that leave x whole come first: their planes are smaller, so more of them fit in the cache.
SPLITS: tuple[Split, ...] = ((1, 4, 4), (1, 4, 2), (2, 2, 2), (1, 2, 2), (1, 2, 1), (1, 1, 1))
SMALLEST_BLOCK = 2  # keeps a formula's reach, two sites, within one block face
SMALLEST_THREADED_N, THINNEST_SLAB = 48, 8
SWEEPS_PER_PASS = 6  # those between two samples of a trajectory
CACHED_BYTES = 30_000  # of one number a site; beyond it the fields outgrow a core's 1 MB


def has_parity(N: int, split: Split) -> bool:
    """Whether the blocks are even: all lanes of a site then have one colour of a chequerboard."""
    return all(N // s % 2 == 0 for s in split)


def best_split(
    N: int, precision: str, vector_bytes: int | None = None, chequered: bool = True
) -> Split:
    """Blocks along each axis: as many as divide N and fit in a register.

    If `chequered`, even blocks are preferred. A sweep of one colour then does half the work, and
    a step an eighth less.
    """
    lanes = (vector_bytes or target.vector_bytes()) // np.dtype(precision).itemsize
    fitting = [
        split
        for split in SPLITS
        if prod(split) <= lanes and all(N % s == 0 and N // s >= SMALLEST_BLOCK for s in split)
    ]
    widest = [split for split in fitting if prod(split) == prod(fitting[0])]
    even = [split for split in widest if has_parity(N, split)]
    return even[0] if chequered and even else widest[0]


def slab_count(N: int) -> int:
    """Threads share a block in slabs of x planes. N alone fixes them, and so the rounding."""
    return 1 << (N // THINNEST_SLAB).bit_length() - 1 if N >= SMALLEST_THREADED_N else 1


class Lattice:
    """Size, precision and memory layout, and the number of threads that sweep it.

    Below N = 48 there is one thread. `chequered` suits the layout to a chequerboard, which the
    fastest kernels use.
    """

    def __init__(
        self,
        N: int,
        precision: str = "float32",
        threads: int = 1,
        vector_bytes: int | None = None,
        chequered: bool = True,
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
        self.has_parity = has_parity(N, self.split)
        self.block = tuple(N // s for s in self.split)
        self.streams = self.sites * np.dtype(precision).itemsize > CACHED_BYTES
        self.depth = SWEEPS_PER_PASS
        self.slabs = slab_count(N)
        self.threads = min(threads, self.slabs)

    def halved(self) -> "Lattice":
        return Lattice(self.N // 2, self.precision, self.threads, self.vector_bytes)
