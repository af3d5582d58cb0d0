"""What is assumed of the atlas's three functions: a rough formula, and smooth departures from it.

The data decide the departures. Those that carry a power of the spacing a, or the box, vanish in the
continuum and in infinite volume, and what the data leave of them enters the error there.

    y_c(x, z)           about `expected_y_c`
    w(x, t, z)          about one loop, with w = √(2 condensate + 0.4), which tends to v/g₃
    ln κ′(x, w, z)      about a constant, less a barrier that is straight in w

What hypercharge adds to each is nearly straight in z, and has terms of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import log, pi
from typing import Self

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.coordinates import distance, one_loop_offset
from simcore.base.statistics.smooth import Term
from simcore.theory.condensate import expected_y_c
from simcore.theory.sphaleron import artefact, artefact_coefficient, dipole_term, image_terms
from simcore.theory.three_d import (
    END_POINT_X,
    STANDARD_MODEL_Z,
    SYMMETRIC_KAPPA_PRIME,
    critical_y,
    cubic_factor,
    stretch,
)

W_OFFSET = 0.4  # keeps w real near the transition
STRAIGHT_BELOW = 0.45  # there w goes on as a line in the condensate, which falls as −√y/2π
HEAVIEST = 3.0  # y − y_c: beyond it, far above the map, the rough condensate stays as it is
KNEE, KNEE_WIDTH, BARRIER_PER_W = 0.9, 0.1, 20  # where the rate starts to fall, and how fast
PURE_GAUGE_ARTEFACT = 0.31  # in ln κ′, over a²: measured by `make overdamped`
BRANCHES_APART = 100  # in lengths, so that the branches are independent
TAPER = 0.25  # in ln x: beyond the end point the line becomes a mere convention


@dataclass(frozen=True)
class Points:
    """Arrays of one length. The continuum has a = 0, and infinite volume L = ∞; both in 1/g₃²."""

    x: NDArray
    a: NDArray
    L: NDArray
    t: NDArray
    broken: NDArray
    w: NDArray
    on_line: NDArray  # measured at the lattice's own y_c, wherever that is
    z: NDArray

    @classmethod
    def of(cls, x: NDArray, **others: NDArray) -> Self:
        """By default in the continuum, and without hypercharge."""
        zero, no = np.zeros(len(x)), np.zeros(len(x), bool)
        usual = {"a": zero, "L": zero + np.inf, "t": zero, "w": zero, "broken": ~no, "on_line": no}
        return cls(np.asarray(x), **usual | {"z": zero} | others)

    def only(self, chosen: NDArray) -> Self:
        return replace(self, **{name: values[chosen] for name, values in vars(self).items()})

    @property
    def log_x(self) -> NDArray:
        return np.log(self.x)

    @property
    def like_x(self) -> NDArray:
        """The x that, without hypercharge, lies as far from the end point."""
        return self.x / stretch(self.z)

    @property
    def u(self) -> NDArray:
        """z over the Standard Model's."""
        return self.z / STANDARD_MODEL_Z

    @property
    def offset(self) -> NDArray:
        return cubic_factor(self.z) * one_loop_offset(self.x)

    @property
    def y(self) -> NDArray:
        """Roughly, in the symmetric phase, and no less than 0."""
        above = np.minimum(distance(self.x, self.t, self.broken), HEAVIEST)
        return 0.02 * np.logaddexp(0, (above + critical_y(self.x, self.z) - 0.03) / 0.02)

    @property
    def v(self) -> NDArray:
        return np.sqrt(np.maximum(self.w * abs(self.w) - W_OFFSET, 0))


def w_of(condensate: NDArray) -> NDArray:
    square, edge = 2 * condensate + W_OFFSET, STRAIGHT_BELOW
    return np.where(square > edge**2, np.sqrt(abs(square)), (square / edge + edge) / 2)


def condensate_per_w(w: NDArray) -> NDArray:
    return np.maximum(w, STRAIGHT_BELOW)


def condensate_of(w: NDArray) -> NDArray:
    slope = condensate_per_w(w)
    return slope * w - (slope**2 + W_OFFSET) / 2


def first_order_share(x: NDArray) -> NDArray:
    """Of a `like_x`."""
    return np.exp(-((np.maximum(np.log(x / END_POINT_X), 0) / TAPER) ** 2))


def _one(p: Points) -> NDArray:
    return np.ones(p.x.size)


def _along_x(p: Points) -> list[NDArray]:
    return [np.log(p.like_x)]


def _with_z(scale: Callable[[Points], NDArray]) -> Callable[[Points], NDArray]:
    return lambda p: p.u * scale(p)


def _bent(scale: Callable[[Points], NDArray]) -> Callable[[Points], NDArray]:
    """Of order z², and 0 at the two values of z at which most was measured."""
    return lambda p: p.u * (p.u - 1) * scale(p)


# The critical line.


def rough_line(p: Points) -> NDArray:
    places = zip(p.x, p.a, p.z, strict=True)
    return np.array([expected_y_c(x, 4 / a if a else np.inf, z=z) for x, a, z in places])


def _weakened_loop(p: Points) -> NDArray:
    """One loop's y_c, times (m_W a)² there."""
    return (p.a * 2 / 3 * p.offset) ** 2 * critical_y(p.x, p.z)


LINE_TERMS = (
    Term("continuum", 0.002, _one, _along_x, (1.0,)),
    Term("a", 0.004, lambda p: p.a, _along_x, (2.0,), fixed=True),
    Term("a^2", 0.002, lambda p: p.a**2, _along_x, (2.0,), fixed=True),
    Term("(m_W a)^2", 0.1, _weakened_loop, _along_x, (1.5,), fixed=True),
    Term("z", 0.001, _with_z(_one), _along_x, (1.2,)),
    Term("z^2", 0.002, _bent(_one), _along_x, (1.5,), fixed=True),
    Term("z a", 0.002, _with_z(lambda p: p.a), _along_x, (2.0,), fixed=True),
    Term("z (m_W a)^2", 0.04, _with_z(_weakened_loop), _along_x, (1.5,), fixed=True),
)


# The condensate.


def rough_w(p: Points) -> NDArray:
    offset, y = p.offset, p.y
    broken = np.sqrt((offset + p.t) ** 2 + W_OFFSET + 0.4 + 0.8 * np.minimum(offset, 1.2))
    at_line = 0.3 * (1 - 1 / (1 + (p.like_x / END_POINT_X) ** 4))
    symmetric = w_of((0.16 * np.exp(-2 * y) - np.sqrt(y + 0.01)) / (2 * pi))
    return np.where(p.broken, broken, symmetric + at_line * np.exp(-1.2 * p.t))


def _on_branch(p: Points) -> list[NDArray]:
    return [*_along_x(p), p.t + BRANCHES_APART * ~p.broken]


def _steepness(p: Points) -> NDArray:
    """Roughly −dw/dy."""
    crossover = 1 - first_order_share(p.like_x / 0.9)
    symmetric = crossover * np.exp(-1.5 * p.t) / 0.3
    return np.where(p.broken, 1 / (p.t + 0.25), symmetric) / (2 * p.x)


def _near_line(p: Points) -> NDArray:
    return np.where(
        p.broken, np.exp(-p.t / 0.4), (1 - first_order_share(p.like_x / 0.7)) * np.exp(-p.t)
    )


def end_point_doubt(p: Points) -> NDArray:
    """In w. Near the end point it is singular, and no smooth function follows it."""
    near = np.where(p.broken, np.exp(-((p.t / 0.3) ** 2)), np.exp(-np.maximum(p.t, 0) / 0.4))
    return 0.08 * near * np.exp(-((np.log(p.like_x / END_POINT_X) / 0.25) ** 2))


def _lattice_line(p: Points) -> NDArray:
    return np.where((p.a > 0) & ~p.on_line, _steepness(p), 0)


def _crossover(p: Points) -> NDArray:
    """What a change of y does where there is no y_c to measure it from."""
    return _steepness(p) * (1 - first_order_share(p.like_x))


def _crossover_shift(p: Points) -> NDArray:
    """Improvement leaves an O(a) error in y."""
    return p.a * _crossover(p)


def _heavy_higgs(p: Points) -> NDArray:
    return np.where(p.broken, 0, p.y * p.a**2)


def _heavy_w(p: Points) -> NDArray:
    return (p.a * rough_w(p) / 2) ** 2 * rough_w(p)


def _small_box(p: Points) -> NDArray:
    """The Higgs field's constant mode: 1/(m²V v)."""
    w = condensate_per_w(rough_w(p))
    return 1 / (_higgs_mass(replace(p, w=w)) ** 2 * p.L**3 * w)


def _higgs_mass(p: Points) -> NDArray:
    """It is lighter near the line than its tree-level value says."""
    depth = np.where(p.broken, p.t, 0) + 0.3
    return np.sqrt(2 * p.x * p.v * depth + 0.02 + np.where(p.broken, 0, 0.1 * np.maximum(p.t, 0)))


CONDENSATE_TERMS = (
    Term("broken", 0.1, lambda p: 1.0 * p.broken, _on_branch, (1.5, 1.5)),
    Term("symmetric", 0.03, lambda p: 1.0 * ~p.broken, _on_branch, (1.5, 1.5)),
    Term("near the line", 0.08, _near_line, _on_branch, (0.6, 0.5)),
    Term("a", 0.01, lambda p: p.a * rough_w(p), _on_branch, (2.0, 2.0)),
    Term("(m_W a)^2", 0.03, _heavy_w, _on_branch, (2.0, 2.0)),
    Term("shift of a crossover", 0.003, _crossover_shift, _along_x, (1.5,), fixed=True),
    Term("a lattice's y_c", 0.0003, _lattice_line, lambda p: [p.log_x, p.a + p.z], (0.7, 0.03)),
    Term("y a^2", 0.02, _heavy_higgs, _on_branch, (3.0, 3.0), fixed=True),
    Term("z, broken", 0.02, _with_z(lambda p: 1.0 * p.broken), _on_branch, (1.5, 1.5)),
    Term("z, symmetric", 0.01, _with_z(lambda p: ~p.broken), _on_branch, (1.5, 2.0), fixed=True),
    Term("z, near the line", 0.02, _with_z(_near_line), _on_branch, (0.6, 0.5), fixed=True),
    Term("z^2", 0.005, _bent(rough_w), _on_branch, (1.5, 1.5), fixed=True),
    Term("z a", 0.003, _with_z(lambda p: p.a * rough_w(p)), _on_branch, (2.0, 2.0), fixed=True),
    Term("z (m_W a)^2", 0.015, _with_z(_heavy_w), _on_branch, (2.0, 2.0), fixed=True),
    Term("z, crossover", 0.003, _with_z(_crossover), _along_x, (1.5,), fixed=True),
    Term("z a, crossover", 0.002, _with_z(_crossover_shift), _along_x, (1.5,), fixed=True),
    Term("box", 1.0, _small_box, _on_branch, (1.5, 1.0)),
    Term("scatter in a small box", 0.2, _small_box),
    Term("scatter", 0.002, _one),
    Term("end point", 1.0, lambda p: np.where(p.a > 0, end_point_doubt(p), 0), fixed=True),
)


# The rate.


def _barrier(p: Points) -> NDArray:
    return BARRIER_PER_W * KNEE_WIDTH * np.logaddexp(0, (p.w - KNEE) / KNEE_WIDTH)


def _sphaleron_artefact(p: Points) -> NDArray:
    return artefact(p.v, p.a, artefact_coefficient(p.x))


def _next_artefact(p: Points) -> NDArray:
    """That times the mean of (m_W a)² and (m_H a)²."""
    return _sphaleron_artefact(p) * (p.v * p.a / 2) ** 2 * (1 + 8 * p.x) / 2


def _images(p: Points) -> NDArray:
    """By W and by Higgs exchange. They fade out with the barrier."""
    v = np.maximum(p.v, KNEE / 2)
    return np.tanh(_barrier(p) / 6) * np.array(image_terms(v, _higgs_mass(p), p.L))


def _dipole(p: Points) -> NDArray:
    return np.tanh(_barrier(p) / 6) * dipole_term(np.maximum(p.v, KNEE), p.z, p.L)


def _hypercharge(p: Points) -> NDArray:
    """The size of what z does at a fixed condensate. In the symmetric phase that is little."""
    return 0.03 + np.tanh(_barrier(p) / 6) + _barrier(p) / 60


def _tight_box(p: Points) -> NDArray:
    """In the symmetric phase, one below g₃²L = 8."""
    return np.exp((7 - p.L) / 1.5) * (1 - np.tanh(_barrier(p) / 6))


def rough_rate(p: Points) -> NDArray:
    artefacts = _sphaleron_artefact(p) + _images(p).sum(axis=0) + _dipole(p)
    artefacts += PURE_GAUGE_ARTEFACT * p.a**2 * (1 - np.tanh(_barrier(p) / 6))
    return log(SYMMETRIC_KAPPA_PRIME) - _barrier(p) + artefacts


def _in_plane(p: Points) -> list[NDArray]:
    return [p.log_x, p.w]


RATE_TERMS = (
    Term("symmetric", 0.2, _one, _in_plane, (2.0, 1.0)),
    Term("barrier", 0.2, _barrier, _in_plane, (1.5, 2.5)),
    Term("detail", 0.5, lambda p: np.tanh(_barrier(p) / 3), _in_plane, (0.8, 0.5)),
    Term("a", 0.02, lambda p: p.a * (3 + _barrier(p)), _in_plane, (2.0, 2.0), fixed=True),
    Term("a^2", 0.35, lambda p: p.a**2, _in_plane, (3.0, 3.0), fixed=True),
    Term("sphaleron's a^2", 0.5, _sphaleron_artefact, _in_plane, (2.0, 2.0), fixed=True),
    Term("sphaleron's a^4", 0.5, _next_artefact, _in_plane, (2.0, 2.0), fixed=True),
    Term("box", 0.15, _tight_box, _in_plane, (1.5, 1.5), fixed=True),
    Term("images by W", 0.5, lambda p: _images(p)[0], _in_plane, (1.5, 1.5), fixed=True),
    Term("images by Higgs", 0.7, lambda p: _images(p)[1], _in_plane, (1.5, 1.5), fixed=True),
    Term("z", 0.7, _with_z(_hypercharge), _in_plane, (2.0, 1.5)),
    Term("z^2", 0.2, _bent(_hypercharge), _in_plane, (2.0, 2.0), fixed=True),
    Term("z a", 0.15, _with_z(lambda p: p.a * _hypercharge(p)), _in_plane, (2.0, 2.0), fixed=True),
    Term("z a^2", 0.1, _with_z(_sphaleron_artefact), _in_plane, (2.0, 2.0), fixed=True),
    Term("dipole", 0.5, _dipole, _in_plane, (2.0, 2.0), fixed=True),
    Term("scatter", 0.05, lambda p: 1 + np.tanh(_barrier(p) / 3)),
)
