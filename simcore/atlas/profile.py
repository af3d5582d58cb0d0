"""What the atlas says along many theories, at temperatures that are dense where the rate is steep.

Arrays are by theory and temperature. A theory with fewer temperatures repeats its last.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.atlas import sextic, strong
from simcore.atlas.cautions import LEAVES_THE_MAP, NO_TRANSITION
from simcore.atlas.grid import Atlas
from simcore.atlas.lookup import height, look_up
from simcore.base.cautions import Caution, tell
from simcore.base.statistics.interpolation import at_node, last_rise, locate, padded, resampled
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import CROSSOVER, FIRST_ORDER, JUMP_WIDTH
from simcore.freeze_out.reheating import ThermalMass
from simcore.theory.epochs import Track

# Distances from a transition, over its T. Below it the rate goes as their square root.
COLDER, HOTTER = np.append([1e-5, 5e-5], np.geomspace(1e-4, 1, 45)), np.geomspace(1e-4, 1, 16)
EVEN = np.linspace(0, 1, 25)
SECANT_STEPS = 3
HEAVY_DOUBLET = 0.5  # the y from which on the symmetric phase does not depend on x
JUST_ABOVE = 1e-12  # y − y_c on the symmetric side of the jump


@dataclass(frozen=True)
class Profile:
    """Errors are those at a fixed distance from y_c. That of y_c moves the whole in T."""

    track: Track  # with c₆, its x and y are the matched ones
    log_kappa_prime: NDArray  # it is continued, and not measured, where `frozen`
    modes: NDArray  # [theory, T, mode]: the covariance is modes @ modes.T
    condensate: Estimate
    shift: NDArray  # in GeV
    broken: NDArray
    frozen: NDArray
    mass: ThermalMass
    # For each theory:
    transition: NDArray
    T_c: Estimate
    given_T_n: NDArray  # NaN if it is to be computed
    cautions: list[list[Caution]]
    remedies: list[Remedies]
    has_couplings: bool = True  # or else only v, and `mass` is the Standard Model's
    reheats_fully: bool = False  # whether T_reheat is assumed to be T_c, unless T_n is given

    @property
    def nucleates(self) -> NDArray:
        """Whether the broken phase takes over at a first-order transition that can be followed."""
        known = np.isfinite(self.T_c.value) | np.isfinite(self.given_T_n)
        return (self.transition == FIRST_ORDER) & known

    @classmethod
    def joined(cls, profiles: Sequence["Profile"]) -> "Profile":
        """Those of several batches, as one."""
        return cls(*(_joined([getattr(p, f.name) for p in profiles]) for f in fields(cls)))


def _joined(parts: list[Any]) -> Any:
    first = parts[0]
    if isinstance(first, tuple):
        return type(first)(*(_joined(list(each)) for each in zip(*parts, strict=True)))
    if isinstance(first, np.ndarray):
        return np.concatenate(padded(parts, axis=1) if first.ndim > 1 else parts)
    return [each for part in parts for each in part] if isinstance(first, list) else first


def rise_along(rows: NDArray, heights: NDArray, T: NDArray) -> NDArray:
    """d(y − y_c)/d ln T at `T`, from its secants in 1/T² between the temperatures `rows`."""
    u = -1 / rows**2
    last = np.count_nonzero(rows < rows[:, -1:], axis=-1) - 1
    steps = np.minimum(np.arange(rows.shape[1] - 1), last[:, None])
    widths, changes = (np.take_along_axis(np.diff(each), steps, -1) for each in (u, heights))
    middles = np.take_along_axis(u, steps, -1) + widths / 2
    (slope,) = resampled(middles, -1 / T**2, [changes / widths])
    return 2 * slope / T**2


def temperatures(rows: NDArray, centre: NDArray) -> NDArray:
    """Within the rows' range, with those, `centre`, and a point just above it. Sparse rows are
    filled in evenly."""
    low, high, centre = rows[:, :1], rows[:, -1:], centre[:, None]
    even, after = low + (high - low) * EVEN[1:-1], centre + JUMP_WIDTH
    dense = np.diff(np.sort(rows)).max(axis=-1, keepdims=True) <= (high - low) * EVEN[1]
    even = np.where(dense, high, even)
    T = np.hstack([rows, even, centre * (1 - COLDER), centre, after, centre * (1 + HOTTER)])
    T = np.sort(np.clip(np.where((centre < T) & (after > T), after, T), low, high))
    T[:, 1:] = np.where(T[:, 1:] > T[:, :-1], T[:, 1:], high)
    T.sort()
    return T[:, : np.count_nonzero(high > T, axis=-1).max() + 1]


def nucleation_fault(T_n: float, low: float, high: float, first_order: bool = True) -> str:
    """Why a table from `low` to `high` has no use for this T_n, or nothing."""
    if not low <= T_n <= high:
        return f"T_n = {T_n:g} lies outside the table, {low:g} to {high:g}"
    if first_order:
        return ""
    return (
        f"T_n = {T_n:g} is given, but there is no first-order transition from {low:g} to "
        f"{high:g}, and so no nucleation"
    )


def _crossing(atlas: Atlas, rows: Track, above: NDArray) -> NDArray:
    """The highest T at which each theory passes the line as it cools, or NaN."""
    place = last_rise(rows.T, above)
    rise = np.where(np.isnan(place.share), np.nan, above[place.high] - above[place.low])
    for _ in range(SECANT_STEPS):
        missed = height(atlas, sextic.matched(atlas, Track(*map(place.of, rows))))
        place = place._replace(share=np.clip(place.share - missed / rise, 0, 1))
    return np.clip(place.of(1 / rows.T**2) ** -0.5, rows.T[place.low], rows.T[place.high])


class _Paths(NamedTuple):
    """The theories about their transitions, or about their nearest approach to the line."""

    rows: Track
    row_heights: NDArray
    crossing: NDArray
    track: Track
    above: NDArray
    middle: NDArray  # the node at the transition
    first: NDArray  # from there down to this one, and up to the `last`, it stays on the map
    last: NDArray

    @classmethod
    def of(cls, atlas: Atlas, rows: Track, T_n: NDArray) -> "_Paths":
        heights = height(atlas, sextic.matched(atlas, rows))
        crossing = _crossing(atlas, rows, heights)
        nearest = rows.T[at_node(rows.T, np.argmin(abs(heights), axis=-1))]
        nearest = np.where(np.isnan(T_n), nearest, np.clip(T_n, rows.T[:, 0], rows.T[:, -1]))
        centre = np.where(np.isnan(crossing), nearest, crossing)
        track = sextic.matched(atlas, rows.at(temperatures(rows.T, centre)))
        past = track.T - crossing[:, None]
        at_jump = (past >= 0) & (past < 2 * JUMP_WIDTH)
        above = np.where(at_jump, JUST_ABOVE * (past > 0), height(atlas, track))
        colder, nodes = centre[:, None] > track.T, np.arange(above.shape[1])
        symmetric = above > 0
        too_large = ~(atlas.has_x(track.x.clip(atlas.x_range[0])) & atlas.has_z(track.z))
        off = np.where(
            colder,
            too_large | (symmetric & (track.y > atlas.y_max)),
            too_large & ~(symmetric & (track.y > HEAVY_DOUBLET)),
        )
        first = np.where(off & colder, nodes + 1, 0).max(axis=-1)
        last = np.where(off & ~colder, nodes - 1, nodes[-1]).min(axis=-1)
        return cls(rows, heights, crossing, track, above, colder.sum(axis=-1), first, last)

    def only(self, chosen: NDArray) -> "_Paths":
        parts = (each.only(chosen) if isinstance(each, Track) else each[chosen] for each in self)
        return _Paths._make(parts)

    def at(self, node: NDArray) -> Track:
        return self.track.only(at_node(self.track.T, node))

    def first_order(self, atlas: Atlas) -> NDArray:
        centre = self.at(self.middle)
        return centre.x < atlas.end_point_at(centre.z)

    @property
    def breaks(self) -> NDArray:
        return self.above[at_node(self.above, self.middle)] <= 0


def _refusals(atlas: Atlas, paths: _Paths, T_n: NDArray) -> list[str]:
    """For each theory the first cause for which it has no answer, or nothing."""
    causes, (low, high) = [""] * T_n.size, atlas.x_range

    def refuse(chosen: NDArray, cause: Callable[[int], str]) -> None:
        for index in np.flatnonzero(chosen).tolist():
            causes[index] = causes[index] or cause(index)

    centre, rows = paths.at(paths.middle), paths.rows.T
    refuse(~atlas.has_z(centre.z), lambda i: atlas.lacking(centre.z[i]))
    refuse(
        ~atlas.has_x(centre.x.clip(low)),
        lambda i: (
            f"at T = {centre.T[i]:.6g}, x = {centre.x[i]:.3g} lies outside the map, which "
            f"ends at {high:g}"
        ),
    )
    refuse(
        (centre.x <= sextic.SMALLEST_X) & (centre.c6 == 0),
        lambda i: (
            f"at T = {centre.T[i]:.6g} x is not above 0, so the potential has no minimum: give c6"
        ),
    )
    refuse(
        ~paths.breaks & (centre.y > atlas.y_max),
        lambda i: f"y is {centre.y[i]:.3g} or more, above the map: extend the table to a lower T",
    )
    # Where T_c is known, `Answers` refuses a T_n with the range that is possible.
    nucleates = paths.first_order(atlas) & paths.breaks
    refuse(
        np.isfinite(T_n) & ~(nucleates & np.isfinite(paths.crossing)),
        lambda i: nucleation_fault(T_n[i], rows[i, 0], rows[i, -1], nucleates[i]),
    )
    coldest, hottest = paths.at(paths.first).T, paths.at(paths.last).T
    refuse(
        (hottest <= coldest) | ((paths.first > 0) & (T_n < coldest)),
        lambda i: f"the theory leaves the map at once, below T = {coldest[i]:.6g}",
    )
    return causes


def along_couplings(
    atlas: Atlas, rows: Track, T_n: NDArray, remedies: Sequence[Remedies]
) -> tuple[Profile | None, list[str]]:
    """From the transition on, to either side, as far as each theory stays on the map.

    The profile has those that can be answered. The list has the cause for each other one.
    """
    paths = _Paths.of(atlas, rows, T_n)
    causes = _refusals(atlas, paths, T_n)
    if not (kept := np.flatnonzero([not cause for cause in causes])).size:
        return None, causes
    if kept.size < len(causes):
        paths, T_n = paths.only(kept), T_n[kept]
    first, last, crossing = paths.first, paths.last, paths.crossing
    first_order = paths.first_order(atlas)

    told: list[list[Caution]] = [[] for _ in kept]
    edge, beyond = paths.at(first), paths.at(first - 1)
    tell(told, first > 0, LEAVES_THE_MAP, T=edge.T, x=beyond.x, y=beyond.y, z=beyond.z)
    tell(told, first_order & paths.breaks & np.isnan(crossing) & np.isnan(T_n), NO_TRANSITION)
    reaches = zip(kept.tolist(), first == 0, last == paths.above.shape[1] - 1, strict=True)
    helpful = [remedies[index].only(colder, hotter) for index, colder, hotter in reaches]

    on_map = np.minimum(first[:, None] + np.arange((last - first).max() + 1), last[:, None])
    on_map += paths.above.shape[1] * np.arange(kept.size)[:, None]
    track = Track(*(column.take(on_map) for column in paths.track))
    above, rise = paths.above.take(on_map), rise_along(paths.rows.T, paths.row_heights, track.T)
    per_y = track.T / np.maximum(abs(rise), 1e-9)
    of_c6 = sextic.C6_ERROR * sextic.wall_term(atlas, track)
    shift = np.hypot(strong.critical_y_error(atlas, track.x, track.z), of_c6) * per_y
    at_crossing = crossing, locate(track.T, crossing).of(shift)
    rate, modes, condensate = look_up(atlas, track, above, above <= 0)
    profile = Profile(
        track,
        rate,
        modes,
        condensate,
        shift,
        above <= 0,
        rate < atlas.floor,
        ThermalMass(-above, rise),
        np.where(first_order, FIRST_ORDER, CROSSOVER),
        Estimate(*np.where(first_order, at_crossing, _peak(atlas, track, above, per_y))),
        T_n,
        told,
        helpful,
    )
    return profile, causes


def _peak(atlas: Atlas, track: Track, above: NDArray, per_y: NDArray) -> Estimate:
    """The T_c of a crossover: where the susceptibility peaks."""
    place = last_rise(track.T, above - atlas.along("peak", track.x, track.z))
    T, cold = place.of(track.T), track.only(place.low)
    return Estimate(T, atlas.along("peak_err", cold.x, cold.z) * per_y[place.low] + 0 * T)
