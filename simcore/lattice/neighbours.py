"""Where a formula finds the data of the sites around x.

Across the face of a block a neighbour's lanes are rotated. Its data is then copied to the stack,
in the lane order of x, before the formula runs, and what the formula wrote is copied back after.
The formula itself has no branch, and its multiply-adds can take their operands from memory.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import prod

import numpy as np
from llvmlite import ir

from simcore.lattice.geometry import Split
from simcore.lattice.lanes import Lanes

Shift = tuple[int, ...]
Face = tuple[int, int]  # an axis, and the steps along it
AXES = (0, 1, 2)
CACHE_LINE, PREFETCH_SITES = 64, 4


@dataclass
class Place:
    """The `per_site` vectors that `array` holds for the site x + shift."""

    array: ir.Value
    per_site: int
    shift: Shift
    faces: list[Face]  # those that may lie on the way there, and rotate the lanes
    address: ir.Value  # a variable
    buffer: ir.Value
    used: set[int] = field(default_factory=set)
    written: set[int] = field(default_factory=set)


class Neighbours:
    def __init__(
        self,
        builder: ir.IRBuilder,
        split: Split,
        block: Sequence[ir.Value],
        coordinates: Sequence[ir.Value],
    ) -> None:
        self.builder, self.split, self.block, self.coordinates = builder, split, block, coordinates
        self._before = ir.IRBuilder(builder.append_basic_block())  # what runs before the formula
        self._places: dict[tuple[ir.Value, Shift], Place] = {}
        self._here: dict[ir.Value, ir.Value] = {}  # the address of x in each array
        index = block[0].type(0)
        for length, along in zip(block, coordinates, strict=True):
            index = self._before.add(self._before.mul(index, length), along)
        self._index = _hidden(self._before, index)

    @contextmanager
    def gathered(self, prefetch: ir.Value | None) -> Iterator[None]:
        """The formula is to be emitted inside. `prefetch` is a condition, known at run time."""
        start = self.builder.append_basic_block()
        self.builder.branch(self._before.block)
        self.builder.position_at_end(start)
        yield
        if prefetch is not None:
            with self._before.if_then(prefetch):
                self._prefetch()
        faces = sorted({face for place in self._places.values() for face in place.faces})
        for face in faces:
            self._rotate(self._before, face, back=False)
        self._before.branch(start)
        for face in reversed(faces):
            self._rotate(self.builder, face, back=True)

    def addresses(
        self, array: ir.Value, per_site: int, shift: Shift, parts: range, write: bool = False
    ) -> list[ir.Value]:
        """Of some of the `per_site` vectors that `array` holds for the site x + shift."""
        if (array, shift) not in self._places:
            self._places[array, shift] = self._place(array, per_site, shift)
        place = self._places[array, shift]
        place.used.update(parts)
        place.written.update(parts if write else ())
        address = self.builder.load(place.address)
        return [_at(self.builder, address, part) for part in parts]

    def _prefetch(self) -> None:
        """Ask the cache for what the furthest plane in reach holds a little further along."""
        b, int32, furthest = self._before, ir.IntType(32), {}
        for place in sorted(self._places.values(), key=lambda place: place.shift):
            furthest[place.array] = place
        for place in furthest.values():
            first = self._site(b, place.array, place.per_site, place.shift, wrapped=[0])
            kind = ir.FunctionType(ir.VoidType(), [first.type, int32, int32, int32])
            function = b.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
            vector = place.array.type.pointee
            size = vector.count * (4 if isinstance(vector.element, ir.FloatType) else 8)
            for part in range(0, place.per_site, max(1, CACHE_LINE // size)):
                address = _at(b, first, PREFETCH_SITES * place.per_site + part)
                b.call(function, [address, int32(0), int32(3), int32(1)])  # read, keep, data

    def _crossed(self, b: ir.IRBuilder, axis: int, steps: int) -> ir.Value:
        along, length = self.coordinates[axis], self.block[axis]
        if steps < 0:
            return b.icmp_signed("<", along, length.type(-steps))
        return b.icmp_signed(">=", along, b.sub(length, length.type(steps)))

    def _site(
        self, b: ir.IRBuilder, array: ir.Value, per_site: int, shift: Shift, wrapped: Sequence[int]
    ) -> ir.Value:
        """The address of x + shift, if it crosses no face but those of the axes `wrapped`."""
        word = self.block[0].type
        offset = word(0)
        for axis, (length, steps) in enumerate(zip(self.block, shift, strict=True)):
            move = word(steps)
            if steps and axis in wrapped:
                round_trip = b.sub(move, length) if steps > 0 else b.add(move, length)
                move = b.select(self._crossed(b, axis, steps), round_trip, move)
            offset = b.add(b.mul(offset, length), move)
        return b.gep(self._here[array], [b.mul(offset, word(per_site))])

    def _place(self, array: ir.Value, per_site: int, shift: Shift) -> Place:
        b, whole = self._before, [axis for axis in AXES if self.split[axis] == 1]
        if array not in self._here:
            start = b.mul(self._index, self._index.type(per_site))
            self._here[array] = _hidden(b, b.gep(array, [start]))
        with b.goto_entry_block():
            address, buffer = b.alloca(array.type), b.alloca(array.type.pointee, per_site)
        b.store(self._site(b, array, per_site, shift, wrapped=whole), address)
        faces = [(axis, shift[axis]) for axis in AXES if shift[axis] and axis not in whole]
        return Place(array, per_site, shift, faces, address, buffer)

    def _rotate(self, b: ir.IRBuilder, face: Face, back: bool) -> None:
        axis, steps = face
        lanes = np.arange(prod(self.split)).reshape(self.split)
        order = np.roll(lanes, np.sign(steps) * (1 if back else -1), axis).ravel().tolist()
        with b.if_then(self._crossed(b, *face), likely=False):
            for place in self._places.values():
                if face not in place.faces:
                    continue
                home = self._site(b, place.array, place.per_site, place.shift, wrapped=AXES)
                for earlier in place.faces[: place.faces.index(face)]:
                    home = b.select(self._crossed(b, *earlier), place.buffer, home)
                source, goal = (place.buffer, _hidden(b, home))[:: 1 if back else -1]
                for part in sorted(place.written if back else place.used):
                    rotated = Lanes(b, b.load(_at(b, source, part))).permuted(order)
                    b.store(rotated.value, _at(b, goal, part))
                b.store(place.buffer, place.address)


def _hidden(builder: ir.IRBuilder, address: ir.Value) -> ir.Value:
    """The same address or index. LLVM would otherwise repeat the choice behind it for every vector,
    or keep a counter in memory for every neighbour."""
    same = ir.FunctionType(address.type, [address.type])
    return builder.asm(same, "", "=r,0", [address], side_effect=False)


def _at(builder: ir.IRBuilder, address: ir.Value, part: int) -> ir.Value:
    return builder.gep(address, [ir.IntType(64)(part)])
