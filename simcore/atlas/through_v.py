"""The atlas along a table of T and v: ln κ′ at the condensate v²/2g₃², averaged over ln x.

Its error adds three parts: the map's own; the scatter over the x at which the lattice has that
condensate; and the change if v is read as the minimum of the one-loop potential instead, at the
same distance from the transition. A column x removes the second part.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.cautions import (
    ANOTHER_TRANSITION,
    NO_TRANSITION,
    THEIR_T_C,
    THEIR_V,
    UNRESOLVED_ORDER,
)
from simcore.atlas.coordinates import coordinate, distance, one_loop_offset
from simcore.atlas.frozen import rate_on_line
from simcore.atlas.grid import Atlas
from simcore.atlas.profile import Profile, Track, nucleation_fault, temperatures
from simcore.base.cautions import Caution
from simcore.base.statistics.resampling import Estimate
from simcore.errors import InputError
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import CROSSOVER, FIRST_ORDER, JUMP_WIDTH
from simcore.freeze_out.reheating import usual_thermal_mass
from simcore.theory.couplings.minima import Minima
from simcore.theory.couplings.phases import MIDDLE, STRONGEST, WEAKEST, Phase
from simcore.theory.couplings.transitions import Transition, decisive
from simcore.theory.three_d import cubic_factor

V = np.append(np.linspace(0, 4, 161), 1e6)  # v/g₃. Beyond 4 all is straight in it
READINGS = (MIDDLE, WEAKEST, STRONGEST)
SMALLEST_BROKEN = 1e-3  # v/T, where a reading leaves none in a phase that is still broken


class Lines(NamedTuple):
    """[x, v]."""

    rate: NDArray
    own_error: NDArray
    one_loop_rate: NDArray
    exists: NDArray  # whether a stable phase at that x has this condensate


def nearest_z(z: NDArray) -> NDArray:
    """That at which the atlas is read. The rounding moves ln κ′ by less than 0.03."""
    return np.round(z, 2)


def is_frozen(atlas: Atlas, rate: NDArray, error: NDArray) -> NDArray:
    """Whether the atlas's bound holds, however v is read."""
    return (rate < atlas.floor) & (rate + error < atlas.bound)


def one_loop_minimum(x: NDArray, z: float, depth: NDArray) -> NDArray:
    """The v/g₃ of V = y v²/2 − q v³/16π + x v⁴/4, so far below its own y_c."""
    offset = cubic_factor(z) * one_loop_offset(x)
    return offset + np.sqrt(offset**2 / 9 + depth / x)


@lru_cache(maxsize=64)
def lines_of(atlas: Atlas, z: float) -> Lines:
    record, size, found = atlas.record, atlas.record["t_broken"].size, []
    t = np.append(record["t_broken"], record["t_symmetric"])
    broken = np.arange(t.size) < size
    own = np.linalg.norm(atlas.slice("log_kappa_prime_modes", z), axis=2)
    columns = record["x"], atlas.slice("condensate", z), atlas.slice("log_kappa_prime", z), own
    for x, condensates, rates, errors in zip(*columns, strict=True):
        above, v = distance(x, t, broken), np.sqrt(2 * condensates.clip(0))
        rates = np.where(rates < atlas.floor, rate_on_line(atlas, x, z, v).value, rates)
        stable = np.flatnonzero(np.where(broken, above <= 0, above >= 0))
        order = stable[np.argsort(condensates[stable])]
        known = np.sign(condensates[order]) * np.sqrt(2 * abs(condensates[order]))
        rate, error = (np.interp(V, known, each[order]) for each in (rates, errors))
        line = rate_on_line(atlas, x, z, V)
        rate, error = np.where((rate < atlas.floor) | (v.max() < V), line, (rate, error))
        at_line = np.interp(coordinate(x, 0 * x, np.array(True)), t[:size], condensates[:size])
        exists = (V == 0) | (at_line <= V**2 / 2) | (x >= atlas.end_point_at(z))
        minima = one_loop_minimum(x, z, np.maximum(-above[:size], 0))
        lower = np.flatnonzero(above[:size] <= 0)
        one_loop = np.interp(V, np.append(0, minima[lower]), np.append(rate[0], rates[lower]))
        deep = np.maximum(V - minima[lower][-1], 0)
        one_loop += rate_on_line(atlas, x, z, deep).value - line.value[0]
        found.append((rate, error, one_loop, exists))
    return Lines(*map(np.array, zip(*found, strict=True)))


@lru_cache(maxsize=4096)
def rate_against_v(atlas: Atlas, row: int | None, z: float) -> Estimate:
    """At each of `V`: for one row of the grid, or else averaged over all."""
    lines = lines_of(atlas, z)
    weights = lines.exists.astype(float)
    if row is not None:
        weights = np.eye(len(weights))[row][:, None] * np.ones(V.size)
    weights /= weights.sum(axis=0)
    mean = (weights * lines.rate).sum(axis=0)
    parts = lines.own_error, lines.rate - mean, lines.one_loop_rate - lines.rate
    error = np.sqrt((weights * np.square(parts)).sum(axis=(0, 1)))
    # Each x leaves the map at its own v, and beyond that the parts need not grow.
    return Estimate(mean, np.maximum.accumulate(error))


def along_minima(atlas: Atlas, minima: Minima, T_n: float | None = None) -> Profile:
    """A theory for each of `READINGS`. Where the rows cannot tell, they are those of a jump."""
    rows, transitions = Track(*minima.plasma.columns), list(minima.transitions)
    chosen = decisive(minima.phases, transitions, T_n)
    phase, row = minima.phases[chosen], None
    if np.isfinite(x := np.interp(phase.T[-1], rows.T, rows.x)):
        if not atlas.has_x(np.maximum(x, atlas.x_range[0])):
            raise InputError(
                f"x = {x:.3g} lies outside the map, which ends at {atlas.x_range[1]:g}"
            )
        row = int(np.argmin(abs(atlas.log_x - np.log(x))))
    if T_n and (fault := nucleation_fault(T_n, rows.T[0], rows.T[-1])):
        raise InputError(fault)
    end, kind = None, FIRST_ORDER if T_n else ""
    if chosen < len(transitions):
        end = transitions[chosen] = _after_nucleation(transitions[chosen], T_n)
        kind = CROSSOVER if end.jumps is False else FIRST_ORDER
    told = [THEIR_V(spread=", and the spread over x" if row is None else "")]
    told += _about_transitions(transitions, end, T_n)
    known = np.concatenate([rows.T[:1], (rows.T[1:] + rows.T[:-1]) / 2, rows.T[1:]])
    ends = [[t.high if t.jumps is False else t.T(each) for t in transitions] for each in READINGS]
    centre = np.array([own[chosen] if end else rows.T[-1] for own in ends])
    edges = np.minimum(np.hstack([ends, np.add(ends, JUMP_WIDTH)]), rows.T[-1])
    known = np.tile(known, (len(READINGS), 1))
    T = temperatures(np.hstack([known[:, :1], edges, known[:, 1:]]), centre)
    track = Track.of(minima.plasma, T)
    read = [_v_over_T(minima.phases, *each) for each in zip(ends, T, READINGS, strict=True)]
    v = np.array(read) / np.sqrt(track.g3sq_over_T)
    z = float(nearest_z(np.interp(phase.T[-1], rows.T, rows.z)))
    if not atlas.has_z(z):
        raise InputError(atlas.lacking(z))
    rate, error = (np.interp(v, V, part) for part in rate_against_v(atlas, row, z))
    T_c = np.array([end.T(reading) if end else np.nan for reading in READINGS])
    return Profile(
        track,
        rate,
        error[..., None],
        Estimate(v**2 / 2, np.zeros(v.shape)),
        np.zeros(v.shape),
        v > 0,
        is_frozen(atlas, rate, error),
        usual_thermal_mass(T, centre[:, None]),
        np.full(len(READINGS), kind),
        Estimate(T_c, 0 * T_c),
        np.full(len(READINGS), T_n or np.nan),
        [told] * len(READINGS),
        [Remedies()] * len(READINGS),
        has_couplings=False,
    )


def _after_nucleation(transition: Transition, T_n: float | None) -> Transition:
    """Bubbles show that it is of first order, and that T_c lies above them."""
    if not T_n:
        return transition
    if T_n > transition.high:
        cause = f"lies above T_c, which is below {transition.high:g}: no bubble can form there"
        raise InputError(f"T_n = {T_n:g} {cause}")
    return Transition(max(transition.low, T_n), transition.high, True)


def _about_transitions(
    transitions: list[Transition], end: Transition | None, T_n: float | None
) -> Iterator[Caution]:
    if end is None and not T_n:
        yield NO_TRANSITION()
    if end and end.jumps is None:
        yield UNRESOLVED_ORDER(low=end.low, high=end.high)
    if end and end.jumps and not T_n:
        yield THEIR_T_C(low=end.low, high=end.high)
    for other in transitions:
        if other is not end:
            change = "jumps" if other.jumps else "vanishes"
            start = f"the transition between {end.low:g} and {end.high:g}" if end else "T_n"
            yield ANOTHER_TRANSITION(change=change, low=other.low, high=other.high, start=start)


def _v_over_T(phases: list[Phase], ends: list[float], T: NDArray, reading: int) -> NDArray:
    """Each phase lasts up to its end, and above the last end v is 0."""
    found, lasting = np.zeros(T.size), np.searchsorted(ends, T)
    for index, phase in enumerate(phases):
        own = lasting == index
        found[own] = np.maximum(phase.at(T[own], reading), SMALLEST_BROKEN)
    return found
