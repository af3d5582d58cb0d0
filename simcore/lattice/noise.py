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
        self.packed[:] = rng.integers(2**64, size=2, dtype=np.uint64)
        self.seeded = True
        return self

    def take(self, draws: int) -> None:
        """Move on past draws that a program has used."""
        self.packed[1:] += np.uint64(draws)


class NoiseView(View):
    """A `Noise` inside a formula."""

    def __init__(
        self, key: ir.Value, draw: ir.Value, shape: tuple[int, ...], real: ir.VectorType
    ) -> None:
        self.key, self.draw, self.real, self.width = key, draw, real, shape[-1]
        self.per_site, self.groups = prod(shape), dict[int, list[Lanes]]()

    def _load(self, x: Site, element: int) -> list[Lanes]:
        assert not any(x.shift), "noise is read at x alone"
        numbers = range(element * self.width, (element + 1) * self.width)
        for group in sorted({n // 4 for n in numbers} - self.groups.keys()):
            self.groups[group] = self._generate(x, group)
        return [self.groups[n // 4][n % 4] for n in numbers]

    def _generate(self, x: Site, group: int) -> list[Lanes]:
        b, lanes = x.builder, self.real.count
        wide = ir.VectorType(self.key.type, lanes)
        corner, within = wide(0), self.key.type(0)
        for axis, blocks in zip(AXES, np.indices(x.split).reshape(3, -1).tolist(), strict=True):
            N = b.mul(x.block[axis], self.key.type(x.split[axis]))
            start = b.mul(wide(blocks), spread(b, x.block[axis], lanes))
            corner = b.add(b.mul(corner, spread(b, N, lanes)), start)
            within = b.add(b.mul(within, N), x.coordinates[axis])

        def halves(word: ir.Value) -> list[ir.Value]:
            return [spread(b, half, lanes) for half in (word, b.lshr(word, word.type(32)))]

        counter = [b.add(corner, spread(b, within, lanes)), wide(group), *halves(self.draw)]
        return box_muller(b, philox(b, counter, halves(self.key)), self.real)
