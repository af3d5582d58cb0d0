"""What is assumed of the atlas's three functions: a rough formula, and smooth departures from it.

The data decide the departures. Those that carry a power of the spacing a, or the box, vanish in the
continuum and in infinite volume, and what the data leave of them enters the error there.

    y_c(x)            about `expected_y_c`
    w(x, t)           about one loop, with w = √(2 condensate + 0.4), which tends to v/g₃
    ln κ′(x, w)       about a constant, less a barrier that is straight in w
"""

from dataclasses import dataclass, replace
from math import log, pi
from typing import Self

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.coordinates import one_loop_offset
from simcore.base.statistics.smooth import Term
from simcore.theory.condensate import expected_y_c
from simcore.theory.sphaleron import artefact, artefact_coefficient, image_terms
from simcore.theory.three_d import END_POINT_X, SYMMETRIC_KAPPA_PRIME

W_OFFSET = 0.4  # keeps w real in the symmetric phase
KNEE, KNEE_WIDTH, BARRIER_PER_W = 0.9, 0.1, 20  # where the rate starts to fall, and how fast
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

    @classmethod
    def of(cls, x: NDArray, **others: NDArray) -> Self:
        """By default in the continuum."""
        zero, no = np.zeros(len(x)), np.zeros(len(x), bool)
        usual = {"a": zero, "L": zero + np.inf, "t": zero, "w": zero, "broken": ~no, "on_line": no}
        return cls(np.asarray(x), **usual | others)

    def only(self, chosen: NDArray) -> Self:
        return replace(self, **{name: values[chosen] for name, values in vars(self).items()})

    @property
    def log_x(self) -> NDArray:
        return np.log(self.x)

    @property
    def v(self) -> NDArray:
        return np.sqrt(np.maximum(self.w**2 - W_OFFSET, 0))


def w_of(condensate: NDArray) -> NDArray:
    return np.sqrt(2 * condensate + W_OFFSET)


def condensate_of(w: NDArray) -> NDArray:
    return (w**2 - W_OFFSET) / 2


def first_order_share(x: NDArray) -> NDArray:
    return np.exp(-((np.maximum(np.log(x / END_POINT_X), 0) / TAPER) ** 2))


def _one(p: Points) -> NDArray:
    return np.ones(p.x.size)


def _along_x(p: Points) -> list[NDArray]:
    return [p.log_x]


# The critical line.


def rough_line(p: Points) -> NDArray:
    return np.array(
        [expected_y_c(x, 4 / a if a else np.inf) for x, a in zip(p.x, p.a, strict=True)]
    )


def _weakened_loop(p: Points) -> NDArray:
    """One loop's y_c, times (m_W a)² there."""
    return (p.a * 2 / 3 * one_loop_offset(p.x)) ** 2 / (128 * pi**2 * p.x)


LINE_TERMS = (
    Term("continuum", 0.002, _one, _along_x, (1.0,)),
    Term("a", 0.004, lambda p: p.a, _along_x, (2.0,), fixed=True),
    Term("a^2", 0.002, lambda p: p.a**2, _along_x, (2.0,), fixed=True),
    Term("(m_W a)^2", 0.1, _weakened_loop, _along_x, (1.5,), fixed=True),
)


# The condensate.


def rough_w(p: Points) -> NDArray:
    offset = one_loop_offset(p.x)
    broken = np.sqrt((offset + p.t) ** 2 + W_OFFSET + 0.4 + 0.8 * np.minimum(offset, 1.2))
    at_line = 0.3 * (1 - 1 / (1 + (p.x / END_POINT_X) ** 4))
    return np.where(p.broken, broken, 0.65 - 0.045 * p.t + at_line * np.exp(-1.2 * p.t))


def _on_branch(p: Points) -> list[NDArray]:
    return [p.log_x, p.t + BRANCHES_APART * ~p.broken]


def _steepness(p: Points) -> NDArray:
    """Roughly −dw/dy."""
    crossover = 1 - first_order_share(p.x / 0.9)
    symmetric = crossover * np.exp(-1.5 * p.t) / 0.3
    return np.where(p.broken, 1 / (p.t + 0.25), symmetric) / (2 * p.x)


def _near_line(p: Points) -> NDArray:
    return np.where(p.broken, np.exp(-p.t / 0.4), (1 - first_order_share(p.x / 0.7)) * np.exp(-p.t))


def end_point_doubt(p: Points) -> NDArray:
    """In w. Near the end point it is singular, and no smooth function follows it."""
    near = np.where(p.broken, np.exp(-((p.t / 0.3) ** 2)), np.exp(-np.maximum(p.t, 0) / 0.4))
    return 0.08 * near * np.exp(-((np.log(p.x / END_POINT_X) / 0.25) ** 2))


def _lattice_line(p: Points) -> NDArray:
    return np.where((p.a > 0) & ~p.on_line, _steepness(p), 0)


def _crossover_shift(p: Points) -> NDArray:
    """Improvement leaves an O(a) error in y, and a crossover has no y_c to remove it by."""
    return p.a * _steepness(p) * (1 - first_order_share(p.x))


def _heavy_w(p: Points) -> NDArray:
    return (p.a * rough_w(p) / 2) ** 2 * rough_w(p)


def _small_box(p: Points) -> NDArray:
    """The Higgs field's constant mode: 1/(m²V v)."""
    return 1 / (_higgs_mass(replace(p, w=rough_w(p))) ** 2 * p.L**3 * rough_w(p))


def _higgs_mass(p: Points) -> NDArray:
    """It is lighter near the line than its tree-level value says."""
    depth = np.where(p.broken, p.t, 0) + 0.3
    return np.sqrt(2 * p.x * p.v * depth + 0.02 + np.where(p.broken, 0, 0.1 * np.maximum(p.t, 0)))


CONDENSATE_TERMS = (
    Term("broken", 0.15, lambda p: 1.0 * p.broken, _on_branch, (1.5, 1.5)),
    Term("symmetric", 0.02, lambda p: 1.0 * ~p.broken, _on_branch, (1.5, 1.5)),
    Term("near the line", 0.08, _near_line, _on_branch, (0.6, 0.5)),
    Term("a", 0.01, lambda p: p.a * rough_w(p), _on_branch, (2.0, 2.0)),
    Term("(m_W a)^2", 0.03, _heavy_w, _on_branch, (2.0, 2.0)),
    Term("shift of a crossover", 0.003, _crossover_shift, _along_x, (1.5,), fixed=True),
    Term("a lattice's y_c", 0.0003, _lattice_line, lambda p: [p.log_x, p.a], (0.7, 0.03)),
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


def _tight_box(p: Points) -> NDArray:
    """In the symmetric phase, one below g₃²L = 8."""
    return np.exp((7 - p.L) / 1.5) * (1 - np.tanh(_barrier(p) / 6))


def rough_rate(p: Points) -> NDArray:
    artefacts = _sphaleron_artefact(p) + _images(p).sum(axis=0)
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
    Term("scatter", 0.05, lambda p: 1 + np.tanh(_barrier(p) / 3)),
)
