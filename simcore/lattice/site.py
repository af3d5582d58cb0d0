"""What a formula sees: a site x, its neighbours x + m and x - m, and fields indexed by them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Any, Generic, TypeVar

import numpy as np
from llvmlite import ir

from simcore.lattice.geometry import SMALLEST_BLOCK, Split
from simcore.lattice.lanes import Lanes, rarely
from simcore.lattice.quaternion import Quaternion, Vector

AXES = (0, 1, 2)
PLANES = ((0, 1, 2), (1, 2, 0), (2, 0, 1))  # (m, n, k): the plane mn and its normal k
PREFETCH_SITES = 2

Element = TypeVar("Element", Lanes, Vector, Quaternion)


@dataclass(frozen=True)
class Site:
    """The site that the sweep has reached, in every block at once, moved by `shift`."""

    builder: ir.IRBuilder
    split: Split
    block: Sequence[ir.Value]
    coordinates: Sequence[ir.Value]
    shift: tuple[int, ...] = (0, 0, 0)

    def __add__(self, axis: int) -> Site:
        return self.moved(axis, 1)

    def __sub__(self, axis: int) -> Site:
        return self.moved(axis, -1)

    def moved(self, axis: int, steps: int) -> Site:
        shift = tuple(s + steps * (a == axis) for a, s in enumerate(self.shift))
        assert abs(shift[axis]) <= SMALLEST_BLOCK
        return replace(self, shift=shift)

    def _wrapped(self, axis: int) -> tuple[ir.Value, ir.Value]:
        """The coordinate within a block, and whether reaching it crossed a face."""
        b, length, steps = self.builder, self.block[axis], self.shift[axis]
        moved = b.add(self.coordinates[axis], length.type(steps))
        crossed = b.icmp_unsigned(">=", moved, length)  # unsigned: true below zero too
        wrapped = b.sub(moved, length) if steps > 0 else b.add(moved, length)
        return b.select(crossed, wrapped, moved), crossed

    def index(self) -> ir.Value:
        index = self.block[0].type(0)
        for axis in AXES:
            along = self._wrapped(axis)[0] if self.shift[axis] else self.coordinates[axis]
            index = self.builder.add(self.builder.mul(index, self.block[axis]), along)
        return index

    def aligned(self, parts: list[Lanes], direction: int) -> list[Lanes]:
        """Rotate lanes from this site's order to the unshifted site's (+1), or back (-1)."""

        def rotate(values: list[Lanes], order: list[int]) -> list[Lanes]:
            return [value.permuted(order) for value in values]

        lanes = np.arange(prod(self.split)).reshape(self.split)
        for axis in AXES:
            if self.shift[axis] and self.split[axis] > 1:
                order = np.roll(lanes, -direction * np.sign(self.shift[axis]), axis).ravel()
                parts = rarely(
                    self._wrapped(axis)[1], partial(rotate, parts, order.tolist()), parts
                )
        return parts


class View(Generic[Element]):
    """A field inside a formula: `phi[x]`, or `U[x + m, n]` if a site holds several elements."""

    def __init__(self, pointer: ir.Value, shape: tuple[int, ...]) -> None:
        self.pointer, self.per_site, self.width = pointer, prod(shape), shape[-1]

    def _addresses(self, key: Site | tuple[Site, int]) -> tuple[Site, list[ir.Value]]:
        x, element = key if isinstance(key, tuple) else (key, 0)
        index = x.index()
        base = x.builder.gep(self.pointer, [x.builder.mul(index, index.type(self.per_site))])
        first = element * self.width
        return x, [x.builder.gep(base, [index.type(first + c)]) for c in range(self.width)]

    def prefetch(self, x: Site) -> None:
        """Ask the cache for all that this field holds a little further along the row of x."""
        (first, *_), builder, int32 = self._addresses(x)[1], x.builder, ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [first.type, int32, int32, int32])
        name, module = "llvm.prefetch.p0", builder.module
        function = module.globals.get(name) or ir.Function(module, kind, name)
        for part in range(self.per_site):
            address = builder.gep(first, [int32(PREFETCH_SITES * self.per_site + part)])
            builder.call(function, [address, int32(0), int32(3), int32(1)])  # read, keep, data

    def _load(self, x: Site, element: int) -> list[Lanes]:
        addresses = self._addresses((x, element))[1]
        return x.aligned([Lanes(x.builder, x.builder.load(a)) for a in addresses], +1)

    def __getitem__(self, key: Site | tuple[Site, int]) -> Element:
        parts = self._load(*key) if isinstance(key, tuple) else self._load(key, 0)
        element: Any = {1: lambda number: number, 3: Vector, 4: Quaternion}[self.width]
        return element(*parts)

    def __setitem__(self, key: Site | tuple[Site, int], value: Element) -> None:
        x, addresses = self._addresses(key)
        parts = x.aligned([value] if isinstance(value, Lanes) else list(value), -1)
        for part, address in zip(parts, addresses, strict=True):
            x.builder.store(part.value, address)


Numbers = View[Lanes]
Vectors = View[Vector]
Quaternions = View[Quaternion]
