"""One real number for each lane of a vector register.

Arithmetic on `Lanes` computes nothing: it appends LLVM vector instructions to the kernel that
is being compiled. A formula is therefore plain Python that runs once, at compile time.
Products fuse into the sum that uses them here, not at the optimiser's whim, so the rounding is
the same on every CPU that has a fused multiply-add.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from llvmlite import ir


class Lanes:
    """An LLVM vector value with arithmetic."""

    def __init__(
        self, builder: ir.IRBuilder, value: ir.Value, factors: tuple[Lanes, Lanes] | None = None
    ) -> None:
        self.builder, self.value, self.factors = builder, value, factors

    @property
    def single(self) -> bool:
        """Whether the lanes hold float32."""
        return isinstance(self.value.type.element, ir.FloatType)

    @property
    def epsilon(self) -> float:
        return float(np.finfo(np.float32 if self.single else np.float64).eps)

    @property
    def rounded(self) -> Lanes:
        """A product that will not fuse into a sum."""
        return Lanes(self.builder, self.value)

    def like(self, other: Lanes | float) -> Lanes:
        """`other`, spread over the lanes if it is a constant."""
        if isinstance(other, Lanes):
            return other
        kind = self.value.type
        return Lanes(self.builder, ir.Constant(kind, [float(other)] * kind.count))

    def __add__(self, other: Lanes | float) -> Lanes:
        other = self.like(other)
        if other.factors:
            return self._call("fmuladd", *other.factors, self)
        if self.factors:
            return self._call("fmuladd", *self.factors, other)
        return Lanes(self.builder, self.builder.fadd(self.value, other.value))

    def __mul__(self, other: Lanes | float) -> Lanes:
        a, b = self.rounded, self.like(other).rounded
        return Lanes(self.builder, self.builder.fmul(a.value, b.value), (a, b))

    def __neg__(self) -> Lanes:
        if self.factors:
            return -self.factors[0] * self.factors[1]
        return Lanes(self.builder, self.builder.fneg(self.value))

    def __sub__(self, other: Lanes | float) -> Lanes:
        return self + -self.like(other)

    def __rsub__(self, other: float) -> Lanes:
        return -self + other

    def __rtruediv__(self, other: float) -> Lanes:
        return Lanes(self.builder, self.builder.fdiv(self.like(other).value, self.value))

    __radd__ = __add__
    __rmul__ = __mul__

    def sqrt(self) -> Lanes:
        return self._call("sqrt", self)

    def inverse_sqrt(self, floor: float = 1e-30) -> Lanes:
        """1/√x, and 0 where x is not above `floor`."""
        usable = self.builder.fcmp_ordered(">", self.value, self.like(floor).value)
        inverse = 1 / self.sqrt()
        return Lanes(self.builder, self.builder.select(usable, inverse.value, self.like(0).value))

    def polynomial(self, coefficients: Sequence[Lanes | float]) -> Lanes:
        """Σ c_n xⁿ by Horner's rule."""
        total = self.like(coefficients[-1])
        for coefficient in reversed(coefficients[:-1]):
            total = total * self + coefficient
        return total

    def permuted(self, order: Sequence[int]) -> Lanes:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), list(order))
        return Lanes(self.builder, self.builder.shuffle_vector(self.value, self.value, mask))

    def settled(self) -> Lanes:
        """The same value, computed here and now.

        LLVM otherwise loads everything that a long formula needs before it computes anything,
        and then spends most of its time on spilled registers.
        """
        with self.builder.goto_entry_block():
            slot = self.builder.alloca(self.value.type)
        self.builder.store(self.value, slot)
        barrier = ir.FunctionType(ir.VoidType(), [slot.type])
        self.builder.asm(barrier, "", "r,~{memory}", [slot], side_effect=True)
        return Lanes(self.builder, self.builder.load(slot))

    def _call(self, name: str, *arguments: Lanes) -> Lanes:
        kind, module = self.value.type, self.builder.module
        name = f"llvm.{name}.v{kind.count}f{32 if self.single else 64}"
        function = module.globals.get(name) or ir.Function(
            module, ir.FunctionType(kind, [kind] * len(arguments)), name
        )
        return Lanes(self.builder, self.builder.call(function, [a.value for a in arguments]))


def spread(builder: ir.IRBuilder, value: ir.Value, lanes: int) -> ir.Value:
    """A vector with `value` in every lane."""
    int32, blank = ir.IntType(32), ir.VectorType(value.type, lanes)(None)
    first = builder.insert_element(blank, value, int32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(int32, lanes)(None))


def any_above(values: Sequence[Lanes], limit: Lanes) -> ir.Value:
    """A condition for `rarely`: some lane of some value exceeds `limit`."""
    builder = limit.builder

    def larger(a: ir.Value, b: ir.Value) -> ir.Value:
        return builder.select(builder.fcmp_ordered(">", a, b), a, b)

    above = builder.fcmp_ordered(">", reduce(larger, (v.value for v in values)), limit.value)
    bits = builder.bitcast(above, ir.IntType(limit.value.type.count))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def rarely(
    condition: ir.Value, special: Callable[[], Sequence[Lanes]], usual: Sequence[Lanes]
) -> list[Lanes]:
    """`special()` if the run-time `condition` holds, else `usual`: a branch, not a blend."""
    builder = usual[0].builder
    usual_block = builder.block
    with builder.if_then(condition, likely=False):
        values = special()
        special_block = builder.block
    merged = []
    for one, other in zip(usual, values, strict=True):
        node = builder.phi(one.value.type)
        node.add_incoming(one.value, usual_block)
        node.add_incoming(other.value, special_block)
        merged.append(Lanes(builder, node))
    return merged
