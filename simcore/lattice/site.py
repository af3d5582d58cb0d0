"""What a formula sees: a site x, its neighbours x + m and x - m, and fields indexed by them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import prod
from typing import Any, Generic, TypeVar

from llvmlite import ir

from simcore.lattice.geometry import SMALLEST_BLOCK
from simcore.lattice.lanes import Lanes
from simcore.lattice.neighbours import AXES as AXES
from simcore.lattice.neighbours import Neighbours, Shift
from simcore.lattice.quaternion import Complex, Quaternion, Vector

PLANES = ((0, 1, 2), (1, 2, 0), (2, 0, 1))  # (m, n, k): the plane mn and its normal k

Element = TypeVar("Element", Lanes, Complex, Vector, Quaternion)


@dataclass(frozen=True)
class Site:
    """The site that the sweep has reached, in every block at once, moved by `shift`."""

    around: Neighbours
    shift: Shift = (0, 0, 0)
    parity: int | None = None  # of the site reached, which a staggered formula may know

    @property
    def even(self) -> bool:
        """Whether it is known to be. Where the lanes differ, a site is neither even nor odd."""
        return self.parity is not None and (self.parity + sum(self.shift)) % 2 == 0

    @property
    def odd(self) -> bool:
        return self.parity is not None and not self.even

    @property
    def builder(self) -> ir.IRBuilder:
        return self.around.builder

    def __add__(self, axis: int) -> Site:
        return self.moved(axis, 1)

    def __sub__(self, axis: int) -> Site:
        return self.moved(axis, -1)

    def moved(self, axis: int, steps: int) -> Site:
        shift = tuple(s + steps if a == axis else s for a, s in enumerate(self.shift))
        assert abs(shift[axis]) <= SMALLEST_BLOCK
        return replace(self, shift=shift)

    def forget(self) -> None:
        """Read the fields afresh from here on, and so free the registers that hold them."""
        self.builder.asm(ir.FunctionType(ir.VoidType(), []), "", "~{memory}", [], side_effect=True)


class View(Generic[Element]):
    """A field inside a formula: `phi[x]`, or `U[x + m, n]` if a site holds several elements."""

    def __init__(self, pointer: ir.Value, shape: tuple[int, ...]) -> None:
        self.pointer, self.per_site, self.width = pointer, prod(shape), shape[-1]

    def _addresses(self, x: Site, element: int, write: bool = False) -> list[ir.Value]:
        parts = range(element * self.width, (element + 1) * self.width)
        return x.around.addresses(self.pointer, self.per_site, x.shift, parts, write)

    def _load(self, x: Site, element: int) -> list[Lanes]:
        return [Lanes(x.builder, x.builder.load(a)) for a in self._addresses(x, element)]

    def __getitem__(self, key: Site | tuple[Site, int]) -> Element:
        parts = self._load(*key) if isinstance(key, tuple) else self._load(key, 0)
        element: Any = {1: lambda number: number, 2: Complex, 3: Vector, 4: Quaternion}[self.width]
        return element(*parts)

    def __setitem__(self, key: Site | tuple[Site, int], value: Element) -> None:
        x, element = key if isinstance(key, tuple) else (key, 0)
        parts = [value] if isinstance(value, Lanes) else value
        for part, address in zip(parts, self._addresses(x, element, write=True), strict=True):
            x.builder.store(part.value, address)


Numbers = View[Lanes]
Complexes = View[Complex]
Vectors = View[Vector]
Quaternions = View[Quaternion]
