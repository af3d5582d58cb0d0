"""The loops of all kernels, in numba. Imported only when a kernel is missing from the cache.

`compile_plane` wraps a site formula in the loops over one x plane. `compile_driver` runs a list
of such kernels over the lattice, repeatedly and on several threads.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import cfunc, config, types
from numba.core.cgutils import get_or_insert_function, unpack_tuple
from numba.extending import intrinsic

from simcore.lattice.geometry import Lattice
from simcore.lattice.lanes import Lanes, spread
from simcore.lattice.neighbours import Neighbours
from simcore.lattice.noise import NoiseView
from simcore.lattice.schedule import MEET, Call, Pass, Share, Visit
from simcore.lattice.site import Site, View

Slot = tuple[str, tuple[int, ...]] | None  # what an argument is (field, noise, number); its shape
Body = Callable[..., Sequence[Lanes] | None]

INT, WORDS = types.int64, types.CPointer(types.int64)
WORD = ir.IntType(64)


def _read(builder: ir.IRBuilder, words: ir.Value, slot: int) -> ir.Value:
    return builder.load(builder.gep(words, [WORD(slot)]))


def _argument(
    builder: ir.IRBuilder, word: ir.Value, slot: Slot, vector: ir.VectorType, draw: ir.Value
) -> Any:
    if slot is None:
        return None
    kind, shape = slot
    if kind == "field":
        return View(builder.inttoptr(word, vector.as_pointer()), shape)
    if kind == "noise":
        key, first = (_read(builder, builder.inttoptr(word, WORD.as_pointer()), n) for n in (0, 1))
        return NoiseView(key, builder.add(first, draw), shape, vector)
    number = builder.bitcast(word, ir.DoubleType())
    if isinstance(vector.element, ir.FloatType):
        number = builder.fptrunc(number, vector.element)
    return Lanes(builder, spread(builder, number, vector.count))


class _Kernel:
    """The intrinsics of one kernel. `begin` comes first, so that no loop reads an argument."""

    def __init__(self, kinds: Sequence[Slot], lattice: Lattice) -> None:
        self.kinds, self.split = kinds, lattice.split
        real = ir.FloatType() if lattice.precision == "float32" else ir.DoubleType()
        self.vector, self.wide = (ir.VectorType(t, lattice.lanes) for t in (real, ir.DoubleType()))

    def begin(self) -> Any:
        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
            words, sums, draw = values
            self.block = [_read(builder, words, axis) for axis in range(3)]
            self.totals = builder.inttoptr(sums, self.wide.as_pointer())
            self.arguments = [
                _argument(builder, _read(builder, words, 3 + slot), kind, self.vector, draw)
                for slot, kind in enumerate(self.kinds)
            ]

        return intrinsic(lambda _, words, sums, draw: (types.void(WORDS, INT, INT), emit))

    def at_site(self, body: Body | None, prefetch: bool = False) -> Any:
        """`body` at site (i, j, k). What it returns joins the sums, in float64, lane by lane."""

        def emit(context: Any, builder: ir.IRBuilder, signature: Any, at: Any) -> None:
            if body is None:
                return
            around = Neighbours(builder, self.split, self.block, at)
            with around.gathered(prefetch):
                for slot, term in enumerate(body(Site(around), *self.arguments) or ()):
                    total = builder.gep(self.totals, [WORD(slot)])
                    value = builder.fpext(term.value, self.wide) if term.single else term.value
                    builder.store(builder.fadd(builder.load(total, align=8), value), total, align=8)

        return intrinsic(lambda _, i, j, k: (types.void(INT, INT, INT), emit))


def _code(function: Callable[..., None], *arguments: Any) -> tuple[str, str]:
    """Optimised LLVM code and the name of its C entry point."""
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, False  # a kernel has no Python form to run
    try:
        compiled = cfunc(types.void(*arguments), error_model="numpy", forceinline=True)(function)
    finally:
        config.DISABLE_JIT = disabled
    return compiled.inspect_llvm(), compiled.native_name


def compile_plane(
    body: Body, then: Body | None, kinds: Sequence[Slot], lattice: Lattice
) -> tuple[str, str]:
    """Loops that apply `body` to plane i, and `then` to each row that `body` has finished with.

    `body` may write to x and x + m, so a row is finished once it and the rows behind it have had
    their turn. `first` and `last` bound the planes, i and i + 1, that this call finishes.
    """
    kernel = _Kernel(kinds, lattice)
    begin, visit, finish = (
        kernel.begin(),
        kernel.at_site(body, lattice.streams),
        kernel.at_site(then),
    )

    def plane(words: Any, sums: int, draw: int, i: int, first: int, last: int) -> None:
        planes, rows, length = words[0], words[1], words[2]
        begin(words, sums, draw)
        for j in range(rows):
            for k in range(length):
                visit(i, j, k)
            end = j + 2 if j == rows - 1 else j + 1  # the last row also finishes row 0
            for p in range(first, last + 1):
                for row in range(max(j, 1), end):
                    for k in range(length):
                        finish(p if p < planes else 0, row if row < rows else 0, k)

    return _code(plane, WORDS, *[INT] * 5)


@intrinsic
def _call_plane(_: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [WORD.as_pointer(), *[WORD] * 5])
        words, *rest = unpack_tuple(builder, values[1])
        arguments = [builder.inttoptr(words, WORD.as_pointer()), *rest]
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)

    return types.void(INT, types.UniTuple(INT, 6)), emit


@intrinsic
def _meet(_: Any, counter: Any, target: Any) -> Any:
    """Add one to the counter, then yield the core until it has reached `target`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        counter, target = values
        builder.atomic_rmw("add", counter, WORD(1), "acq_rel")
        check, wait, done = (builder.append_basic_block() for _ in range(3))
        builder.branch(check)
        builder.position_at_end(check)
        arrived = builder.load_atomic(counter, "acquire", 8)
        builder.cbranch(builder.icmp_signed("<", arrived, target), wait, done)
        builder.position_at_end(wait)
        kind = ir.FunctionType(ir.IntType(32), [])
        builder.call(get_or_insert_function(builder.module, kind, "sched_yield"), [])
        builder.branch(check)
        builder.position_at_end(done)

    return types.void(WORDS, INT), emit


def _reader(row: Any) -> Any:
    """`read(address, n)` gives row n of a table of such rows."""
    kind = types.NamedUniTuple(INT, len(row._fields), row)
    pointer = ir.ArrayType(WORD, len(kind)).as_pointer()

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return builder.load(builder.gep(builder.inttoptr(values[0], pointer), values[1:]))

    return intrinsic(lambda _, address, n: (kind(INT, INT), emit))


def compile_driver() -> tuple[str, str]:
    """One thread's share of a program."""
    read_share, read_pass, read_call, read_visit = map(_reader, (Share, Pass, Call, Visit))

    def drive(address: int, sums: int, repeats: int, counter: Any) -> None:
        share, meetings = read_share(address, 0), 0
        for turn in range(repeats * share.length):
            current = read_pass(share.passes, turn % share.length)
            for n in range(current.length):
                sweep, i, first, last = read_visit(current.visits, n)
                if sweep == MEET.sweep:
                    meetings += share.threads
                    _meet(counter, meetings)
                else:
                    call, repeat = read_call(current.calls, sweep), turn // share.length
                    out = sums + (repeat * share.planes + i) * share.stride + call.sums
                    draw = repeat * share.draws + call.draw
                    _call_plane(call.kernel, (call.words, out, draw, i, first, last))

    return _code(drive, INT, INT, INT, WORDS)
