"""Where the rungs lie: a path of couplings from where the top can be counted to the points wanted.

With the Higgs field it runs along v² at fixed β, on a grid about the crossover that depends on N,
β and λ alone, so that points share rungs. In pure SU(2) it runs along β. The estimates here only
place rungs: no rate depends on them.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from math import ceil, exp, log, log2, pi, sqrt

import numpy as np

from simcore.errors import InputError
from simcore.measurements.barrier.free_energy import between
from simcore.measurements.barrier.settings import Ladder, Lattices
from simcore.theory.model import Model
from simcore.theory.three_d import (
    counterterm,
    critical_y,
    cubic_factor,
    stretch,
    w_mass,
)

FIRST_ORDER_LAMBDA, DETOUR_LAMBDA = 0.4, 0.5  # at z = 0
LAMBDA_RATIO = 1.25  # the largest between two rungs of a detour
TOO_NEAR = 0.3  # to a stop, in steps of the grid, for a rung of the grid to be worth having
STRIDE_DOUBLES_AT = (4, 12, 40, 120)  # steps of the grid from the crossover
FIRST_POSITION, FIRST_REACH = -2, -4  # of the rungs on the symmetric side
LONGEST_INTERVAL = 1.5  # between two stops, in strides
CORNER_MARGIN, LEAST_CORNER = 1.1, 3  # a detour's |φ|²: over the stop's, and times β²
# Fitted to where our own chains cross over: y less its one-loop value, and the Gauss law's mass.
Y_SHIFT, Y_SHIFT_PER_X = 0.015, 0.37
DEBYE, DEBYE_CORRECTION = 0.758, 0.95


def is_first_order(model: Model) -> bool:
    return model.higgs and model.lam < FIRST_ORDER_LAMBDA * stretch(model.z)


def crossover(model: Model, gauss: bool) -> float:
    """Its v², roughly: one-loop, with shifts fitted to where our own chains cross over."""
    beta, lam, x, z = model.beta, model.lam, model.lam / 4, model.z
    y = critical_y(x, z) + Y_SHIFT - Y_SHIFT_PER_X * x
    debye = (DEBYE - DEBYE_CORRECTION / beta) / (2 * lam * beta) if gauss else 0
    return 2 * (counterterm(beta, x, z) - y) / (beta**2 * x) + debye


def condensate(model: Model, gauss: bool) -> float:
    """|φ|² at the one-loop broken minimum, or where that minimum ends if there is none."""
    beta, x, z = model.beta, model.lam / 4, model.z
    y = critical_y(x, z) - ((model.v2 or 0) - crossover(model, gauss)) * beta**2 * x / 2
    return 8 * max(w_mass(x, y, z), 3 * cubic_factor(z) / (64 * pi * x)) ** 2 / beta**2


def _stride(position: float) -> int:
    """Rungs are dense about the crossover, where the integrand bends."""
    return 2 ** bisect(STRIDE_DOUBLES_AT, abs(position))


@dataclass(frozen=True)
class Grid:
    """Positions are in steps, of about the width of the weight, from the crossover."""

    ladder: Lattices
    through: Model

    @property
    def _origin_and_step(self) -> tuple[float, float]:
        N, beta, lam = self.ladder.N, self.through.beta, self.through.lam
        if not self.through.higgs:
            return log(N), 2 / sqrt(3 * N**3)
        return crossover(self.through, self.ladder.gauss), 1 / sqrt(2 * beta * lam * N**3)

    def position(self, model: Model) -> float:
        origin, step = self._origin_and_step
        return ((log(model.beta) if model.v2 is None else model.v2) - origin) / step

    def at(self, position: float) -> Model:
        origin, step = self._origin_and_step
        if not self.through.higgs:
            return Model(round(exp(origin + position * step), 4))
        return replace(self.through, v2=round(origin + position * step, 6))

    def positions(self, reach: int) -> Iterator[int]:
        """`reach` more rungs go further into the symmetric phase."""
        yield from (FIRST_REACH * 2**extra for extra in reversed(range(reach)))
        position = FIRST_POSITION
        while True:
            yield position
            position += _stride(position)


def depth_in_phase(ladder: Lattices, model: Model) -> float:
    return Grid(ladder, model).position(model)


def _approach(ladder: Ladder, stop: Model, reach: int) -> list[Model]:
    """The rungs before the first stop."""
    detour = round(DETOUR_LAMBDA * stretch(stop.z), 3) if is_first_order(stop) else stop.lam
    detour = ladder.barrier_rho / 2 if ladder.barrier_rho else detour
    if not stop.higgs or detour == stop.lam:
        grid = Grid(ladder, stop)
        end = grid.position(stop) - TOO_NEAR
        return [grid.at(p) for p in takewhile(lambda p: p < end, grid.positions(reach))]
    # Cross over at the detour's λ until the condensate is safely large, then change λ.
    gauss, grid = ladder.gauss, Grid(ladder, replace(stop, v2=0, lam=detour))
    wanted, path = max(CORNER_MARGIN * condensate(stop, gauss), LEAST_CORNER / stop.beta**2), []
    for position in grid.positions(reach):
        path.append(corner := grid.at(position))
        if position > 0 and condensate(corner, gauss) >= wanted:
            break
    legs = max(2, ceil(abs(log(detour / stop.lam)) / log(LAMBDA_RATIO)))
    lams = np.geomspace(detour, stop.lam, legs + 1)[1:-1].tolist()
    return path + [between(corner, stop, (lam - detour) / (stop.lam - detour)) for lam in lams]


def thinned(ladder: Ladder, path: Sequence[Model], first_stop: Model) -> list[Model]:
    """Without two rungs that seldom repay their chains: the first, which is for a top too rare to
    count further on, and one that is nearer to the stop than half its own interval."""
    end = path.index(first_stop)
    approach = list(path[1 if end > 1 else 0 : end])
    if len(approach) > 1 and approach[-1].lam == first_stop.lam:
        before, last, stop = (depth_in_phase(ladder, m) for m in (*approach[-2:], first_stop))
        if stop - last < (last - before) / 2:
            approach.pop()
    return [*approach, *path[end:]]


def lay(ladder: Ladder, stops: Sequence[Model], reach: int = 0) -> list[Model]:
    """The path through all the `stops`, in their order."""
    if not stops or len(set(stops)) < len(stops):
        raise InputError("a ladder needs one stop or more, each of them once")
    if len({(stop.beta, stop.z) if stop.higgs else None for stop in stops}) > 1:
        raise InputError("the stops of a ladder must all have one beta and z, or be pure SU(2)")
    path = [stops[0]]
    if ladder.counts:
        path[:0] = _approach(ladder, stops[0], reach)
    for a, b in pairwise(stops):
        ends = depth_in_phase(ladder, a), depth_in_phase(ladder, b)
        nearest = 0 if ends[0] * ends[1] < 0 else min(ends, key=abs)
        pieces = 1 << ceil(
            log2(max(1, abs(ends[1] - ends[0]) / (LONGEST_INTERVAL * _stride(nearest))))
        )
        path += [*(between(a, b, i / pieces) for i in range(1, pieces)), b]
    return path
