"""The atlas along a table of T and v: ln κ′ at the condensate v²/2g₃², averaged over ln x.

Its error adds three parts: the map's own; the scatter over the x at which the lattice has that
condensate; and the change if v is read as the minimum of the one-loop potential instead, at the
same distance from the transition. A column x removes the second part.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.cautions import NO_TRANSITION, THEIR_T_C, THEIR_V
from simcore.atlas.coordinates import coordinate, distance, one_loop_offset
from simcore.atlas.grid import Atlas
from simcore.atlas.profile import Profile, Track, check_nucleation, temperatures
from simcore.base.statistics.curves import UNKNOWN
from simcore.base.statistics.resampling import Estimate
from simcore.errors import InputError
from simcore.freeze_out.rate import CROSSOVER, FIRST_ORDER
from simcore.theory.couplings.minima import Minima

V = np.linspace(0, 4, 161)  # v/g₃
LEAST_JUMP = 0.35  # of v/g₃, for a first-order transition: one loop's at the end point is 0.41


class Lines(NamedTuple):
    """[x, v]."""

    rate: NDArray
    own_error: NDArray
    one_loop_rate: NDArray
    exists: NDArray  # whether a stable phase at that x has this condensate


@lru_cache(maxsize=4)
def lines_of(atlas: Atlas) -> Lines:
    record, size, found = atlas.record, atlas.record["t_broken"].size, []
    t = np.append(record["t_broken"], record["t_symmetric"])
    broken, own = np.arange(t.size) < size, np.linalg.norm(record["log_kappa_prime_modes"], axis=2)
    columns = record["x"], record["condensate"], record["log_kappa_prime"], own
    for x, condensates, rates, errors in zip(*columns, strict=True):
        above = distance(x, t, broken)
        stable = np.flatnonzero(np.where(broken, above <= 0, above >= 0))
        order = stable[np.argsort(condensates[stable])]
        rate, error = (np.interp(V**2 / 2, condensates[order], a[order]) for a in (rates, errors))
        at_line = np.interp(coordinate(x, 0 * x, np.array(True)), t[:size], condensates[:size])
        exists = (V == 0) | (at_line <= V**2 / 2) | (x >= atlas.end_point)
        offset = one_loop_offset(x)
        minima = offset + np.sqrt(np.maximum(t[:size] ** 2 - offset**2 / 9, 0))
        lower = np.flatnonzero(above[:size] <= 0)
        one_loop = np.interp(V, np.append(0, minima[lower]), np.append(rate[0], rates[lower]))
        found.append((rate, error, one_loop, exists))
    return Lines(*map(np.array, zip(*found, strict=True)))


@lru_cache(maxsize=256)
def rate_against_v(atlas: Atlas, row: int | None) -> Estimate:
    """At each of `V`: for one row of the grid, or else averaged over all."""
    lines = lines_of(atlas)
    weights = lines.exists.astype(float)
    if row is not None:
        weights = np.eye(len(weights))[row][:, None] * np.ones(V.size)
    weights /= weights.sum(axis=0)
    mean = (weights * lines.rate).sum(axis=0)
    parts = lines.own_error, lines.rate - mean, lines.one_loop_rate - lines.rate
    error = np.sqrt((weights * np.square(parts)).sum(axis=(0, 1)))
    # The grid ends just below the floor, where the parts would shrink.
    return Estimate(mean, np.maximum.accumulate(error))


def _jump(T: NDArray, v: NDArray, last: int) -> float:
    """v at the first symmetric row, if v² went on as over the two broken rows before it."""
    if last == 0:
        return v[0]
    slope = (v[last] ** 2 - v[last - 1] ** 2) / (T[last] - T[last - 1])
    return max(v[last] ** 2 + slope * (T[last + 1] - T[last]), 0) ** 0.5


def along_minima(atlas: Atlas, minima: Minima, T_n: float | None = None) -> Profile:
    rows = Track(*minima.plasma.columns)
    v_rows = minima.v / rows.T / np.sqrt(rows.g3sq_over_T)
    if not v_rows.any():
        raise InputError(f"v is 0 in every row: extend the table below T = {rows.T[0]:g}")
    last, row = int(np.flatnonzero(v_rows)[-1]), None
    if np.isfinite(x := rows.x[last]):
        if not atlas.has_x(x):
            raise InputError(
                "x = {:.3g} lies outside the map, {:g} to {:g}".format(x, *atlas.x_range)
            )
        row = int(np.argmin(abs(atlas.log_x - np.log(x))))
    told = [THEIR_V(spread=", and the spread over x" if row is None else "")]
    centre, T_c, transition = rows.T[last], UNKNOWN, FIRST_ORDER if T_n else ""
    if last + 1 < rows.T.size:
        gap = rows.T[last + 1] - centre
        jumps = _jump(rows.T, v_rows, last) > LEAST_JUMP
        T_c, transition = Estimate(centre + gap / 2, gap / 2), CROSSOVER
        if jumps or T_n:
            T_c, transition = Estimate(centre, gap), FIRST_ORDER
            told.append(THEIR_T_C(low=centre, high=centre + gap))
    elif not T_n:
        told.append(NO_TRANSITION())
    check_nucleation(T_n, rows.T, transition)
    if T_n and last + 1 < rows.T.size and T_n > rows.T[last + 1]:
        cause = f"lies above T_c, which is below {rows.T[last + 1]:g}: no bubble can form there"
        raise InputError(f"T_n = {T_n:g} {cause}")

    track = Track.of(minima.plasma, temperatures(rows.T, centre, T_n))
    v = np.sqrt(np.interp(-(track.T**-2), -(rows.T**-2), v_rows**2))
    if transition == FIRST_ORDER:
        v[centre < track.T] = 0
    rate, error = (np.interp(v, V, part) for part in rate_against_v(atlas, row))
    return Profile(
        track,
        rate,
        error[:, None],
        Estimate(v**2 / 2, np.full(v.size, np.nan)),
        np.zeros(v.size),
        v > 0,
        rate < atlas.floor,
        transition,
        T_c,
        min(T_n or np.inf, centre) if transition == FIRST_ORDER else np.nan,
        told,
    )
