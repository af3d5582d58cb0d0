"""The loop that runs a list of kernels over the lattice, repeatedly and on several threads.

It is compiled by numba, and imported only when it is missing from the cache.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import cfunc, config, types
from numba.core.cgutils import get_or_insert_function, unpack_tuple
from numba.extending import intrinsic

from simcore.lattice.codegen import PLANE, WORD
from simcore.lattice.schedule import MEET, Call, Pass, Share, Visit

INT, WORDS = types.int64, types.CPointer(types.int64)


def _code(function: Callable[..., None], *arguments: Any) -> tuple[str, str]:
    """Optimised LLVM code and the name of its C entry point."""
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, False  # a kernel has no Python form to run
    try:
        compiled = cfunc(types.void(*arguments), error_model="numpy", forceinline=True)(function)
    finally:
        config.DISABLE_JIT = disabled
    return compiled.inspect_llvm(), compiled.native_name


@intrinsic
def _call_plane(_: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        words, *rest = unpack_tuple(builder, values[1])
        arguments = [builder.inttoptr(words, WORD.as_pointer()), *rest]
        builder.call(builder.inttoptr(values[0], PLANE.as_pointer()), arguments)

    return types.void(INT, types.UniTuple(INT, 7)), emit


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


def _pointer(kind: Any) -> Any:
    """`cast(address)` gives a pointer of this kind."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return builder.inttoptr(values[0], context.get_value_type(kind))

    return intrinsic(lambda _, address: (kind(INT), emit))


_words, _doubles = _pointer(WORDS), _pointer(types.CPointer(types.float64))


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

    def drive(address: int, parts: int, totals: int, repeats: int, counter: int) -> None:
        """Each plane and lane has parts of its own of the sums. The thread that is given `totals`
        adds them up there, in a fixed order, and leaves them zero."""
        share, meetings = read_share(address, 0), 0
        stride = 8 * share.lanes * share.sums
        for turn in range(repeats * share.length):
            current = read_pass(share.passes, turn % share.length)
            for n in range(current.length):
                sweep, i, first, last = read_visit(current.visits, n)
                if sweep == MEET.sweep:
                    meetings += share.threads
                    _meet(_words(counter), meetings)
                else:
                    call, repeat = read_call(current.calls, sweep), turn // share.length
                    out = parts + (repeat * share.planes + i) * stride + call.sums
                    draw = repeat * share.draws + call.draw
                    _call_plane(call.kernel, (call.words, out, draw, call.cold, i, first, last))
        if totals:
            part, total = _doubles(parts), _doubles(totals)
            for repeat in range(repeats):
                for slot in range(share.sums):
                    whole = 0.0
                    for plane in range(share.planes):
                        first = ((repeat * share.planes + plane) * share.sums + slot) * share.lanes
                        of_plane = 0.0
                        for lane in range(first, first + share.lanes):
                            of_plane += part[lane]
                            part[lane] = 0
                        whole += of_plane
                    total[repeat * share.sums + slot] = whole

    return _code(drive, INT, INT, INT, INT, INT)
