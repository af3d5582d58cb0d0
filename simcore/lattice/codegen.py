"""The loops of all kernels, in numba. Imported only when a kernel is missing from the cache.

`compile_plane` wraps a site formula in the loops over one x plane. `compile_driver` runs a list
of such kernels over the lattice, repeatedly and on several threads.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import cfunc, types
from numba.core.cgutils import get_or_insert_function, unpack_tuple
from numba.extending import intrinsic

from simcore.lattice.geometry import Lattice
from simcore.lattice.lanes import Lanes, spread
from simcore.lattice.noise import NoiseView
from simcore.lattice.schedule import MEET, Call, Pass, Share, Visit
from simcore.lattice.site import Site, View

Kind = tuple[str, tuple[int, ...]] | None  # of an argument: field, noise or number, and its shape
Body = Callable[..., Sequence[Lanes] | None]

INT, WORDS = types.int64, types.CPointer(types.int64)
WORD = ir.IntType(64)


def _read(builder: ir.IRBuilder, words: ir.Value, slot: int) -> ir.Value:
    """A word that no kernel writes, so that the load may leave the loop."""
    word = builder.load(builder.gep(words, [WORD(slot)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


def _argument(
    builder: ir.IRBuilder, word: ir.Value, kind: Kind, vector: ir.VectorType, draw: ir.Value
) -> Any:
    if kind is None:
        return None
    if kind[0] == "field":
        return View(builder.inttoptr(word, vector.as_pointer()), kind[1])
    if kind[0] == "noise":
        key, first = (_read(builder, builder.inttoptr(word, WORD.as_pointer()), n) for n in (0, 1))
        return NoiseView(key, builder.add(first, draw), kind[1], vector)
    number = builder.bitcast(word, ir.DoubleType())
    if isinstance(vector.element, ir.FloatType):
        number = builder.fptrunc(number, vector.element)
    return Lanes(builder, spread(builder, number, vector.count))


def _site_intrinsic(
    body: Body | None, kinds: Sequence[Kind], lattice: Lattice, prefetch: bool = False
) -> Any:
    """`body` at site (i, j, k). What it returns is added to `sums`, in float64, lane by lane."""
    real = ir.FloatType() if lattice.precision == "float32" else ir.DoubleType()
    vector, wide = (ir.VectorType(kind, lattice.lanes) for kind in (real, ir.DoubleType()))

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        if body is None:
            return
        words, sums, draw, *at = values
        block = [_read(builder, words, axis) for axis in range(3)]
        arguments = [
            _argument(builder, _read(builder, words, 3 + slot), kind, vector, draw)
            for slot, kind in enumerate(kinds)
        ]
        x = Site(builder, lattice.split, block, at)
        for view in arguments:
            if prefetch and type(view) is View:
                view.prefetch(x + 0)  # the next plane, and the next row
                view.prefetch(x + 1)
        totals = builder.inttoptr(sums, wide.as_pointer())
        for slot, term in enumerate(body(x, *arguments) or ()):
            total = builder.gep(totals, [WORD(slot)])
            value = builder.fpext(term.value, wide) if term.single else term.value
            builder.store(builder.fadd(builder.load(total, align=8), value), total, align=8)

    return intrinsic(lambda _, words, sums, draw, i, j, k: (types.void(WORDS, *[INT] * 5), emit))


def _code(function: Callable[..., None], *arguments: Any) -> tuple[str, str]:
    """Optimised LLVM code and the name of its C entry point."""
    compiled = cfunc(types.void(*arguments), error_model="numpy", forceinline=True)(function)
    return compiled.inspect_llvm(), compiled.native_name


def compile_plane(
    body: Body, then: Body | None, kinds: Sequence[Kind], lattice: Lattice
) -> tuple[str, str]:
    """Loops that apply `body` to plane i, and `then` to each row that `body` has finished with.

    `body` may write to x and x + m, so a row is finished once it and the rows behind it have had
    their turn. `first` and `last` bound the planes, i and i + 1, that this call finishes.
    """
    visit = _site_intrinsic(body, kinds, lattice, lattice.streams)
    finish = _site_intrinsic(then, kinds, lattice)

    def plane(words: Any, sums: int, draw: int, i: int, first: int, last: int) -> None:
        planes, rows, length = words[0], words[1], words[2]
        for j in range(rows):
            for k in range(length):
                visit(words, sums, draw, i, j, k)
            for p in range(first, last + 1):
                for row in range(max(j, 1), j + 1 + (j == rows - 1)):
                    for k in range(length):
                        finish(words, sums, draw, p * (p < planes), row * (row < rows), k)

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
