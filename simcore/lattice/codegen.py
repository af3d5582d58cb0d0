"""The loops of a kernel, as LLVM code. Imported only when a kernel is missing from the cache.

`compile_plane` wraps a site formula in the loops over one x plane.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import llvmlite.binding as llvm
from llvmlite import ir

from simcore.lattice import target
from simcore.lattice.geometry import Lattice
from simcore.lattice.lanes import Lanes, any_above, spread
from simcore.lattice.neighbours import Neighbours
from simcore.lattice.noise import NoiseView
from simcore.lattice.site import Site, View

if TYPE_CHECKING:
    from simcore.lattice.kernel import Formula

Slot = tuple[str, tuple[int, ...]] | None  # what an argument is (field, noise, number); its shape
Body = Callable[..., Sequence[Lanes] | None]

WORD = ir.IntType(64)
PLANE = ir.FunctionType(ir.VoidType(), [WORD.as_pointer(), *[WORD] * 6])
SYMBOL = "plane"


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


@contextmanager
def _loop(builder: ir.IRBuilder, start: ir.Value, end: ir.Value) -> Iterator[ir.Value]:
    """What is emitted inside runs for each index in range(start, end)."""
    before = builder.block
    test, body, after = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    index = builder.phi(WORD)
    index.add_incoming(start, before)
    builder.cbranch(builder.icmp_signed("<", index, end), body, after)
    builder.position_at_end(body)
    yield index
    index.add_incoming(builder.add(index, WORD(1), flags=["nsw"]), builder.block)
    builder.branch(test)
    builder.position_at_end(after)


class _Kernel:
    """A function of the type `PLANE`. It reads its arguments first, so that no loop does."""

    def __init__(self, kinds: Sequence[Slot], lattice: Lattice, staggered: bool) -> None:
        self.staggered = staggered and lattice.has_parity
        self.function, self.split = ir.Function(ir.Module(), PLANE, SYMBOL), lattice.split
        self.function.attributes.add("nounwind")
        builder = self.builder = ir.IRBuilder(self.function.append_basic_block())
        real = ir.FloatType() if lattice.precision == "float32" else ir.DoubleType()
        vector, self.wide = (ir.VectorType(t, lattice.lanes) for t in (real, ir.DoubleType()))
        words, sums, draw, cold, *_ = self.function.args
        self.cold = builder.icmp_signed("!=", cold, WORD(0))
        self.block = [WORD(length) for length in lattice.block]
        self.totals = builder.inttoptr(sums, self.wide.as_pointer())
        self.arguments = [
            _argument(builder, _read(builder, words, slot), kind, vector, draw)
            for slot, kind in enumerate(kinds)
        ]

    def along_row(
        self, body: Body, i: ir.Value, j: ir.Value, prefetch: bool = False, masked: bool = False
    ) -> None:
        """`body` at each site (i, j, k). What it returns joins the sums, in float64, by lanes."""
        b, length, one = self.builder, self.block[2], WORD(1)
        if not self.staggered:
            with _loop(b, WORD(0), length) as k:
                self._visit(body, (i, j, k), None, prefetch, masked)
            return
        with _loop(b, WORD(0), b.lshr(length, one)) as pair:
            even = b.add(b.shl(pair, one), b.and_(b.add(i, j), one))
            for parity, k in enumerate((even, b.xor(even, one))):
                self._visit(body, (i, j, k), parity, prefetch, masked)

    def _visit(
        self, body: Body, at: Sequence[ir.Value], parity: int | None, prefetch: bool, masked: bool
    ) -> None:
        builder = self.builder
        with (
            builder.if_then(self._is_unmasked(*at)) if masked else nullcontext(),
            self._site(at, parity, prefetch) as x,
        ):
            for slot, term in enumerate(body(x, *self.arguments) or ()):
                total = builder.gep(self.totals, [WORD(slot)])
                value = builder.fpext(term.value, self.wide) if term.single else term.value
                builder.store(builder.fadd(builder.load(total, align=8), value), total, align=8)

    def along_two_rows(self, body: Body, i: ir.Value, j: ir.Value, prefetch: bool) -> None:
        """A masked `body` on rows j and j + 1, two sites of one colour at a time.

        Their instructions alternate, so that the CPU has work while it waits for a division.
        """
        b, one = self.builder, WORD(1)
        with (
            _loop(b, WORD(0), self.block[2]) as k,
            b.if_then(self._is_unmasked(i, j, k)),
            self._site((i, j, k), prefetch=prefetch) as x,
            self._site((i, b.add(j, one), b.xor(k, one)), prefetch=prefetch) as y,
        ):
            code = b.block.instructions
            start = len(code)
            body(x, *self.arguments)
            middle = len(code)
            body(y, *self.arguments)
            pairs = zip(code[start:middle], code[middle:], strict=True)
            code[start:] = [instruction for pair in pairs for instruction in pair]

    @contextmanager
    def _site(
        self, at: Sequence[ir.Value], parity: int | None = None, prefetch: bool = False
    ) -> Iterator[Site]:
        around = Neighbours(self.builder, self.split, self.block, at)
        with around.gathered(self.cold if prefetch else None):
            yield Site(around, parity=parity)

    def _is_unmasked(self, *at: ir.Value) -> ir.Value:
        """Asked before any neighbour is gathered."""
        with self._site(at) as x:
            mask = self.arguments[0][x]
        return any_above([mask], mask.like(0))


def _optimised(module: ir.Module) -> str:
    machine = target.machine()
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    parsed = llvm.parse_assembly(str(module))
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(parsed, passes)
    return str(parsed)


def compile_plane(formula: "Formula", kinds: Sequence[Slot], lattice: Lattice) -> tuple[str, str]:
    """Loops that apply `body` to plane i, and `then` to each row that `body` has finished with.

    `body` may write to x and x + m, so a row is finished once it and the rows behind it have had
    their turn. `first` and `last` bound the planes, i and i + 1, that this call finishes.
    Returns optimised LLVM code and the name of its entry point.
    """
    kernel = _Kernel(kinds, lattice, formula.staggered)
    b, (planes, rows, _), (*_, i, first, last) = kernel.builder, kernel.block, kernel.function.args
    zero, one = WORD(0), WORD(1)

    def wrapped(index: ir.Value, length: ir.Value) -> ir.Value:
        return b.select(b.icmp_signed("<", index, length), index, zero)

    body, then, prefetch = formula.body, formula.then, lattice.streams
    if formula.paired and lattice.has_parity:
        with _loop(b, zero, b.lshr(rows, one)) as j:
            kernel.along_two_rows(body, i, b.shl(j, one), prefetch)
    else:
        with _loop(b, zero, rows) as j:
            kernel.along_row(body, i, j, prefetch, formula.masked)
            if then:  # the last row also finishes row 0
                start, following = b.select(b.icmp_signed("<", j, one), one, j), b.add(j, one)
                end = b.select(
                    b.icmp_signed("==", following, rows), b.add(following, one), following
                )
                with _loop(b, first, b.add(last, one)) as plane, _loop(b, start, end) as row:
                    kernel.along_row(then, wrapped(plane, planes), wrapped(row, rows))
    b.ret_void()
    return _optimised(kernel.function.module), SYMBOL
