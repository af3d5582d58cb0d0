"""What the atlas says along one theory, at temperatures that are dense where the rate is steep."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.cautions import LEAVES_THE_MAP, NO_TRANSITION
from simcore.atlas.grid import Atlas
from simcore.base.cautions import Caution
from simcore.base.statistics.curves import UNKNOWN
from simcore.base.statistics.resampling import Estimate
from simcore.errors import InputError
from simcore.freeze_out.allowances import Y_C_DOUBT
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import CROSSOVER, FIRST_ORDER, JUMP_WIDTH
from simcore.theory.epochs import Theory, Track

# Distances from a transition, over its T. Below it the rate goes as their square root.
COLDER, HOTTER = np.geomspace(1e-5, 1, 56), np.geomspace(1e-4, 1, 16)
EVEN = np.linspace(0, 1, 25)
SECANT_STEPS = 2


@dataclass(frozen=True)
class Profile:
    """Errors are those at a fixed distance from y_c. That of y_c moves the whole in T."""

    track: Track
    log_kappa_prime: NDArray  # it has no meaning where `frozen`, but is below the floor
    modes: NDArray  # [T, mode]: the covariance is modes @ modes.T
    condensate: Estimate
    shift: NDArray  # in GeV
    broken: NDArray
    frozen: NDArray
    transition: str
    T_c: Estimate
    T_n: float  # NaN unless the broken phase takes over at a first-order transition
    cautions: Sequence[Caution]
    remedies: Remedies = field(default_factory=Remedies)


def temperatures(rows: NDArray, centre: float, T_n: float | None) -> NDArray:
    """Within the rows' range, with those, `centre`, a point just above it, and `T_n`."""
    low, high = rows[0], rows[-1]
    parts = [rows, low + (high - low) * EVEN[1:-1], centre * (1 - COLDER), centre * (1 + HOTTER)]
    if T_n:
        parts += [np.array([T_n]), T_n * (1 - HOTTER)]
    T = np.concatenate(parts)
    T = T[(centre > T) | (centre + JUMP_WIDTH < T)]
    T = np.unique(np.append(T, [centre, centre + JUMP_WIDTH]))
    return T[(low <= T) & (high >= T)]


def check_nucleation(T_n: float | None, rows: NDArray, transition: str) -> None:
    if T_n is None:
        return
    if not rows[0] <= T_n <= rows[-1]:
        raise InputError(f"T_n = {T_n:g} lies outside the table, {rows[0]:g} to {rows[-1]:g}")
    if transition != FIRST_ORDER:
        raise InputError(
            f"T_n = {T_n:g} is given, but there is no first-order transition from {rows[0]:g} to "
            f"{rows[-1]:g}, and so no nucleation"
        )


def _crossing(atlas: Atlas, track: Track, above: NDArray) -> float | None:
    """The highest T at which the theory passes the line as it cools."""
    if not (passes := np.flatnonzero((above[:-1] <= 0) & (above[1:] > 0))).size:
        return None
    pair = slice(passes[-1], passes[-1] + 2)
    (cold, hot), (x_cold, x_hot), (y_cold, y_hot) = track.T[pair], track.x[pair], track.y[pair]
    at_cold, at_hot = above[pair]
    share = at_cold / (at_cold - at_hot)
    for _ in range(SECANT_STEPS):
        line = atlas.along("y_c", x_cold + share * (x_hot - x_cold))
        share -= (y_cold + share * (y_hot - y_cold) - line) / (at_hot - at_cold)
    share = min(max(share, 0), 1)
    return float(((1 - share) / cold**2 + share / hot**2) ** -0.5)


def _require_map(atlas: Atlas, track: Track, above: NDArray, centre: int) -> None:
    (low, high), T, x, y = atlas.x_range, track.T[centre], track.x[centre], track.y[centre]
    if not atlas.has_x(x):
        stronger = ". Such a transition is stronger than any that was measured" if x < low else ""
        raise InputError(
            f"at T = {T:.6g}, x = {x:.3g} lies outside the map, {low:g} to {high:g}{stronger}"
        )
    if above[centre] > 0 and y > atlas.y_max:
        raise InputError(f"y is {y:.3g} or more, above the map: extend the table to a lower T")


def along_couplings(atlas: Atlas, theory: Theory, T_n: float | None = None) -> Profile:
    """From the transition on, to either side, as far as the theory stays on the map."""
    rows = Track(*theory.columns)
    above = rows.y - atlas.along("y_c", rows.x)
    crossing = _crossing(atlas, rows, above)
    nearest = np.clip(T_n, rows.T[0], rows.T[-1]) if T_n else rows.T[np.argmin(abs(above))]
    centre = crossing or nearest
    track = Track.of(theory, temperatures(rows.T, centre, T_n))
    above, middle = track.y - atlas.along("y_c", track.x), int(track.T.searchsorted(centre))
    if crossing:
        above[middle], above[middle + 1 : middle + 2] = 0, 1e-12
    _require_map(atlas, track, above, middle)
    first_order = track.x[middle] < atlas.end_point and above[middle] <= 0
    transition = FIRST_ORDER if track.x[middle] < atlas.end_point else CROSSOVER
    check_nucleation(T_n, rows.T, transition if first_order else "")
    if crossing and T_n and T_n > crossing and np.interp(T_n, track.T, above) > Y_C_DOUBT:
        cause = f"lies above T_c = {crossing:.6g}: no bubble can form there"
        raise InputError(f"T_n = {T_n:g} {cause}")

    off = ~atlas.has_x(track.x) | (track.y > atlas.y_max)
    start = int(np.flatnonzero(off[:middle]).max(initial=-1)) + 1
    end = middle + int(np.flatnonzero(off[middle:]).min(initial=off.size - middle))
    told = []
    if start:
        told.append(LEAVES_THE_MAP(T=track.T[start], x=track.x[start - 1], y=track.y[start - 1]))
    if first_order and not (crossing or T_n):
        told.append(NO_TRANSITION())
    if end - start < 2 or (T_n and T_n < track.T[start]):
        raise InputError(f"the theory leaves the map at once, below T = {track.T[start]:.6g}")
    remedies = Remedies.of(theory.cut_below, theory.cut_above).only(not start, end == off.size)
    row_rises = np.diff(rows.y - atlas.along("y_c", rows.x)) / np.diff(rows.T)
    rises = np.interp(track.T, (rows.T[1:] + rows.T[:-1]) / 2, row_rises)
    track, above, rises = track.only(slice(start, end)), above[start:end], rises[start:end]
    shift = atlas.along("shift_err", track.x) / np.maximum(abs(rises), 1e-9)

    T_c = Estimate(crossing, shift[middle - start]) if crossing else UNKNOWN
    if transition == CROSSOVER:
        T_c = _peak(atlas, track, above, rises)
    broken = above <= 0
    stencil, record = atlas.stencil(track.x, above, broken), atlas.record
    rate = stencil.of(record["log_kappa_prime"])
    condensate = (stencil.of(record[name]) for name in ("condensate", "condensate_own_err"))
    return Profile(
        track,
        rate,
        stencil.of(record["log_kappa_prime_modes"]),
        Estimate(*(np.where(stencil.inside, part, np.nan) for part in condensate)),
        shift,
        broken,
        stencil.deeper | (rate < atlas.floor),
        transition,
        T_c,
        min(T_n or np.inf, crossing or np.inf) if first_order and (T_n or crossing) else np.nan,
        told,
        remedies,
    )


def _peak(atlas: Atlas, track: Track, above: NDArray, rises: NDArray) -> Estimate:
    """The T_c of a crossover: where the susceptibility peaks."""
    past = above - atlas.along("peak", track.x)
    if not (passes := np.flatnonzero((past[:-1] <= 0) & (past[1:] > 0))).size:
        return UNKNOWN
    pair = slice(cold := passes[-1], cold + 2)
    error = atlas.along("peak_err", track.x[cold]) / abs(rises[cold])
    return Estimate(np.interp(0, past[pair], track.T[pair]), error)
