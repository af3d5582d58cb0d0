"""Gaussian numbers in the vector lanes: Philox4x32-10, then the Box-Muller transform.

Philox (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11) turns
a key and a counter into four random 32-bit words, and keeps no state. Two words a and b give

    √(−2 ln u) (cos θ, sin θ),    u = (a + ½)/2³²,    θ = 2π b/2³².

The largest number is therefore 6.76; a Gaussian exceeds that once in 7·10¹⁰ draws.
"""

from collections.abc import Sequence
from math import factorial, log, pi, sqrt

from llvmlite import ir

from simcore.lattice.lanes import Lanes

GENERATOR = "Philox4x32-10, Box-Muller"
ROUNDS, MULTIPLIERS, KEY_STEPS = 10, (0xD2511F53, 0xCD9E8D57), (0x9E3779B9, 0xBB67AE85)


def _integers(like: ir.Value, bits: int) -> ir.VectorType:
    return ir.VectorType(ir.IntType(bits), like.type.count)


def philox(b: ir.IRBuilder, counter: Sequence[ir.Value], key: Sequence[ir.Value]) -> list[ir.Value]:
    """Each word lies in the low half of a 64-bit lane, where the CPU can multiply it in full."""
    (c0, c1, c2, c3), wide = counter, counter[0].type
    for _ in range(ROUNDS):
        p0, p1 = (
            b.mul(b.and_(word, wide(2**32 - 1)), wide(multiplier))
            for word, multiplier in zip((c0, c2), MULTIPLIERS, strict=True)
        )
        c0, c1 = b.xor(b.lshr(p1, wide(32)), b.xor(c1, key[0])), p1
        c2, c3 = b.xor(b.lshr(p0, wide(32)), b.xor(c3, key[1])), p0
        key = [b.add(word, wide(step)) for word, step in zip(key, KEY_STEPS, strict=True)]
    return [b.trunc(word, _integers(word, 32)) for word in (c0, c1, c2, c3)]


def _logarithm(u: Lanes) -> Lanes:
    """With u = 2ⁿm and √½ ≤ m < √2, ln u = n ln 2 + 2 artanh[(m − 1)/(m + 1)]."""
    b, whole = u.builder, _integers(u.value, 32 if u.single else 64)
    bits, fraction = b.bitcast(u.value, whole), whole(23 if u.single else 52)
    n = b.ashr(b.sub(bits, b.bitcast(u.like(sqrt(0.5)).value, whole)), fraction)
    m = Lanes(b, b.bitcast(b.sub(bits, b.shl(n, fraction)), u.value.type))
    s = (m - 1) * (1 / (m + 1))
    series = (s * s).polynomial([2 / (2 * k + 1) for k in range(5 if u.single else 10)])
    return Lanes(b, b.sitofp(b.trunc(n, _integers(n, 32)), u.value.type)) * log(2) + s * series


def _joined(b: ir.IRBuilder, vectors: Sequence[ir.Value]) -> ir.Value:
    if len(vectors) == 1:
        return vectors[0]
    halves = _joined(b, vectors[: len(vectors) // 2]), _joined(b, vectors[len(vectors) // 2 :])
    lanes = 2 * halves[0].type.count
    return b.shuffle_vector(*halves, ir.VectorType(ir.IntType(32), lanes)(list(range(lanes))))


def box_muller(b: ir.IRBuilder, words: Sequence[ir.Value], real: ir.VectorType) -> list[Lanes]:
    """A Gaussian number for each of 2ⁿ words. The pairs go side by side in one long vector, so
    that the CPU has other work during each long chain of dependent steps."""
    first, second = _joined(b, words[::2]), _joined(b, words[1::2])
    long = ir.VectorType(real.element, first.type.count)
    u = Lanes(b, b.uitofp(first, long)) * 2.0**-32 + 2.0**-33
    radius = (_logarithm(u) * -2).sqrt()
    half = Lanes(b, b.sitofp(second, long)) * (pi / 2**32)  # θ/2, within ±π/2
    taylor = [(-1) ** (n // 2) / factorial(n) for n in range(14 if u.single else 22)]
    square = half * half
    cos, sin = square.polynomial(taylor[0::2]), square.polynomial(taylor[1::2]) * half
    both = (cos * cos - sin * sin) * radius, (sin * cos) * (radius + radius)
    starts = range(0, long.count, real.count)
    return [each.permuted(range(at, at + real.count)) for at in starts for each in both]
