"""Quaternions (w, x, y, z) with the Hamilton product, on vector lanes.

A unit quaternion is an SU(2) element, a general one a Higgs doublet, and a pure one (`Vector`)
an element of the algebra. A `Complex` is a quaternion a + bk; one of length 1 is a U(1) element.
A number multiplies from the right: `E * dt`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import factorial
from operator import mul
from typing import Self

import numpy as np

from simcore.lattice.lanes import Lanes, any_above, rarely

SMALL_ANGLE = 0.42  # below it, exp needs only a short series


class Components:
    """A few real components that add, scale and have a Euclidean scalar product."""

    def __init__(self, *parts: Lanes) -> None:
        self.parts = parts

    def __iter__(self) -> Iterator[Lanes]:
        return iter(self.parts)

    def __add__(self, other: Self) -> Self:
        return type(self)(*(a + b for a, b in zip(self, other, strict=True)))

    def __sub__(self, other: Self) -> Self:
        return type(self)(*(a - b for a, b in zip(self, other, strict=True)))

    def __neg__(self) -> Self:
        return type(self)(*(-a for a in self))

    def __mul__(self, factor: Lanes | float) -> Self:
        return type(self)(*(a * factor for a in self))

    def dot(self, other: Self) -> Lanes:
        first, *rest = (a * b for a, b in zip(self, other, strict=True))
        return sum(rest, first)

    @property
    def norm2(self) -> Lanes:
        return self.dot(self)

    @property
    def zero(self) -> Self:
        return type(self)(*(a.like(0) for a in self))

    @property
    def renormalised(self) -> Self:
        """Without the rounding that has collected in a length of 1: one Newton step."""
        return self + self * (0.5 - 0.5 * self.norm2)


class Complex(Components):
    """`a @ b` is the product."""

    @property
    def re(self) -> Lanes:
        return self.parts[0]

    @property
    def im(self) -> Lanes:
        return self.parts[1]

    @property
    def bar(self) -> Complex:
        return Complex(self.re, -self.im)

    def __matmul__(self, other: Complex) -> Complex:
        (a, b), (c, d) = self, other
        return Complex(a * c - b * d, a * d + b * c)

    def plus_product(self, one: Complex, other: Complex) -> Complex:
        """self + one other, as four multiply-adds."""
        (a, b), (c, d) = one, other
        return Complex(self.re + a * c - b * d, self.im + a * d + b * c)


class Vector(Components):
    """A pure quaternion."""

    def plus_cross(self, a: Vector, b: Vector) -> Vector:
        """self + a × b, as six multiply-adds."""
        (x, y, z), (ax, ay, az), (bx, by, bz) = self, a, b
        return Vector(x + ay * bz - az * by, y + az * bx - ax * bz, z + ax * by - ay * bx)

    def plus_im(self, a: Quaternion, b: Quaternion) -> Vector:
        """self + Im(a b), as twelve multiply-adds."""
        return (self + b.im * a.re + a.im * b.re).plus_cross(a.im, b.im)

    def cross(self, other: Vector) -> Vector:
        (ax, ay, az), (bx, by, bz) = self, other
        return Vector(ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)

    @property
    def quaternion(self) -> Quaternion:
        return Quaternion(self.parts[0].like(0), *self)


class Quaternion(Components):
    """`a @ b` is the Hamilton product."""

    @property
    def re(self) -> Lanes:
        return self.parts[0]

    @property
    def im(self) -> Vector:
        return Vector(*self.parts[1:])

    @property
    def bar(self) -> Quaternion:
        return Quaternion(self.re, *(-a for a in self.im))

    @property
    def unit(self) -> Quaternion:
        return self * self.norm2.inverse_sqrt()

    def __matmul__(self, other: Quaternion) -> Quaternion:
        (w, x, y, z), (a, b, c, d) = self, other
        im = (other.im * w + self.im * a).plus_cross(self.im, other.im)
        return Quaternion(w * a - x * b - y * c - z * d, *im)

    def plus_product(self, a: Quaternion, b: Quaternion) -> Quaternion:
        """self + a b, as sixteen multiply-adds."""
        re = self.re + a.re * b.re
        for one, other in zip(a.im, b.im, strict=True):
            re -= one * other
        return Quaternion(re, *self.im.plus_im(a, b))

    def times(self, other: Complex) -> Quaternion:
        """The Hamilton product with a + bk, from the right."""
        (w, x, y, z), (a, b) = self, other
        return Quaternion(w * a - z * b, x * a + y * b, y * a - x * b, z * a + w * b)

    def overlap(self, other: Quaternion) -> Complex:
        """The part a + bk of self† other: a = self·other, and b = (self k)·other."""
        (w, x, y, z), (a, b, c, d) = self, other
        return Complex(self.dot(other), w * d - z * a + y * b - x * c)

    def im_products(self, other: Quaternion) -> tuple[Vector, Vector]:
        """Im(self other) and Im(other self), which differ only in the sign of a cross product."""
        shared, cross = other.im * self.re + self.im * other.re, self.im.cross(other.im)
        return shared + cross, shared - cross

    def push(self, v: Vector) -> Vector:
        """U v Ū for a unit quaternion U: a link carries v from its end to its start."""
        t = self.im.cross(v)
        t += t
        return (v + t * self.re).plus_cross(self.im, t)

    def pull(self, v: Vector) -> Vector:
        """Ū v U: a link carries v from its start to its end."""
        return self.bar.push(v)


def _economised(coefficients: Sequence[float], limit: float) -> list[float]:
    """A series in 0 ≤ u ≤ limit, with one term fewer. It is exact at 0, and differs elsewhere by
    u times a Chebyshev polynomial, which is far smaller than that term."""
    degree = len(coefficients) - 2
    chebyshev = np.polynomial.Chebyshev.basis(degree, [0, limit]).convert(
        kind=np.polynomial.Polynomial
    )
    difference = np.append(0, chebyshev.coef) * coefficients[-1] / chebyshev.coef[-1]
    return (coefficients - difference)[:-1].tolist()


def rotors(squares: Sequence[Lanes], t: Lanes) -> list[tuple[Lanes, Lanes]]:
    """(c, s) with exp(vt) = c + sv for each |v|², by Taylor series, to rounding for |vt| ≤ π."""
    few, many = (8, 20) if t.single else (14, 30)
    taylor = [(-1) ** (n // 2) / factorial(n) for n in range(many)]

    def short() -> list[Lanes]:
        """The powers of t go into the coefficients, and so leave the loops."""
        powers, values = list(accumulate([t] * (few - 1), mul, initial=t.like(1))), []
        for odd in (0, 1):
            series = taylor[odd:few:2]
            if not t.single:
                series = _economised(series, SMALL_ANGLE**2)
            scaled = [(power * c).rounded for power, c in zip(powers[odd::2], series, strict=False)]
            values += [v2.polynomial(scaled) for v2 in squares]
        return values

    def long() -> list[Lanes]:
        cosines = [(v2 * t * t).polynomial(taylor[0::2]) for v2 in squares]
        return cosines + [(v2 * t * t).polynomial(taylor[1::2]) * t for v2 in squares]

    series = rarely(any_above(squares, SMALL_ANGLE**2 / (t * t)), long, short())
    return list(zip(series[: len(squares)], series[len(squares) :], strict=True))


def exponentials(vectors: Sequence[Vector], t: Lanes) -> list[Quaternion]:
    """exp(vt) of each v."""
    pairs = zip(vectors, rotors([v.norm2 for v in vectors], t), strict=True)
    return [Quaternion(c, *(v * s)) for v, (c, s) in pairs]


def log(u: Quaternion) -> Vector:
    """The shortest v with exp(v) = u. Halving the angle brings it into reach of a series."""
    adjacent, opposite2 = u.re + 1, u.im.norm2
    for _ in range(2):
        adjacent += (adjacent * adjacent + opposite2).sqrt()
    tangent = u.im * (1 / (adjacent + 1e-30))  # of length tan(|v|/8) ≤ 0.42
    terms = 9 if u.re.single else 20
    return tangent * tangent.norm2.polynomial([8 * (-1) ** n / (2 * n + 1) for n in range(terms)])
