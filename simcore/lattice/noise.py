"""A field of Gaussian numbers that is never stored, and is new in every sweep that reads it.

    @formula()
    def shake(x: Site, pi: Quaternions, noise: Quaternions, deviation: Lanes) -> None:
        pi[x] += noise[x] * deviation

    noise = Noise(lattice, 4).seed(rng)
    Program([shake(fields.pi, noise, 0.1)]).run(repeats=10)

Philox's counter is (site, group of four numbers, draw), with the sites in plain order. So a number
depends on neither the lanes nor the threads, and on the precision only by rounding.
"""

from __future__ import annotations

from math import prod

import numpy as np
from llvmlite import ir

from simcore.lattice.geometry import Lattice
from simcore.lattice.lanes import Lanes, spread
from simcore.lattice.philox import box_muller, philox
from simcore.lattice.site import AXES, Site, View

BATCH = 8  # numbers that are made together


class Noise:
    """Stands where a formula reads a `Field` of this shape at x. The variance is 1.

    Its whole state is `packed`: Philox's key, and the number of the next draw. Every sweep with
    noise in a program takes one draw.
    """

    def __init__(self, lattice: Lattice, *shape: int) -> None:
        self.lattice, self.shape = lattice, shape
        self.packed = np.zeros(2, np.uint64)
        self.seeded = False

    def seed(self, rng: np.random.Generator) -> Noise:
        self.packed[:] = rng.bit_generator.random_raw(2)
        self.seeded = True
        return self

    def take(self, draws: int) -> None:
        """Move on past draws that a program has used."""
        self.packed[1] = (int(self.packed[1]) + draws) % 2**64


class NoiseView(View):
    """A `Noise` inside a formula."""

    def __init__(
        self, key: ir.Value, draw: ir.Value, shape: tuple[int, ...], real: ir.VectorType
    ) -> None:
        self.key, self.draw, self.real, self.width = key, draw, real, shape[-1]
        self.per_site, self.batches = prod(shape), dict[tuple[Site, int], list[Lanes]]()

    def _load(self, x: Site, element: int) -> list[Lanes]:
        assert not any(x.shift), "noise is read at x alone"
        return [self._number(x, element * self.width + part) for part in range(self.width)]

    def _number(self, x: Site, n: int) -> Lanes:
        start = n - n % BATCH
        if (x, start) not in self.batches:
            count = next(c for c in (2, 4, BATCH) if c >= min(BATCH, self.per_site - start))
            words = [w for at in range(start, start + count, 4) for w in self._words(x, at // 4)]
            self.batches[x, start] = box_muller(x.builder, words[:count], self.real)
        return self.batches[x, start][n - start]

    def _words(self, x: Site, group: int) -> list[ir.Value]:
        b, at, lanes = x.builder, x.around, self.real.count
        wide = ir.VectorType(self.key.type, lanes)
        corner, within = wide(0), self.key.type(0)
        for axis, blocks in zip(AXES, np.indices(at.split).reshape(3, -1).tolist(), strict=True):
            N = b.mul(at.block[axis], self.key.type(at.split[axis]))
            start = b.mul(wide(blocks), spread(b, at.block[axis], lanes))
            corner = b.add(b.mul(corner, spread(b, N, lanes)), start)
            within = b.add(b.mul(within, N), at.coordinates[axis])

        def halves(word: ir.Value) -> list[ir.Value]:
            return [spread(b, half, lanes) for half in (word, b.lshr(word, word.type(32)))]

        counter = [b.add(corner, spread(b, within, lanes)), wide(group), *halves(self.draw)]
        return philox(b, counter, halves(self.key))
