"""What a search does next, and what it has to say when it ends.

It starts at the expected y_c. If most trips lose a phase there, it scouts with the two ends apart,
each where its phase is safe. It moves the ends to the y_c that it finds, until they are near
enough, and then adds trips until the error is met.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, hypot, sqrt

from numpy.typing import NDArray

from simcore.base.cautions import Caution, Kind
from simcore.base.statistics.stopping import LEAST_GROWTH, MOST_GROWTH
from simcore.measurements.transition.estimate import Passages
from simcore.measurements.transition.phases import Phases
from simcore.measurements.transition.route import Route
from simcore.measurements.transition.settings import FEWEST_TRIPS, Search, SearchRound
from simcore.measurements.transition.sizes import N_STEP, holding_N, slowness_for

Y_DIGITS = 5
FIRST_GAP, GAP_GROWTH, LARGEST_GAP = 0.004, 3, 0.02
SCOUTS, MOST_MOVES = 2, 5
NEAR_REACH, DOUBTFUL_REACH = 0.1, 0.2  # see `Passages.reach`
DOUBTFUL_LOSS = 0.25  # of the trips
SYSTEMATIC_SHARE = 0.7  # of the target, beyond which only slower trips help

PHASES_NOT_HELD = Kind(
    "phases_not_held",
    "the box is too small to hold the two phases apart ({lost} of {chains} chains left theirs), "
    "so y_c is doubtful or missing",
    "raise N to {N} or more",
    "Over a quarter of a transition's chains change phase. With over half there is no y_c.",
)
Y_C_EXTRAPOLATED = Kind(
    "y_c_extrapolated",
    "y_c lies {distance:.2g} from the y at which the phases were measured, so it and their "
    "condensates are extrapolated",
    "raise N, or lower target_error",
    "The extrapolation changes a condensate by over a fifth of the jump.",
)
Y_C_TARGET_MISSED = Kind(
    "y_c_target_missed",
    "stopped at {chains} chains with an error of {error:.2g} in y_c, which misses target_error "
    "{target:g}",
    "raise max_configs",
    "The search for a critical y reached its limit on chains. The error that is given holds.",
)


def first_round(search: Search) -> SearchRound:
    y = round(search.expected_y_c(search.x), Y_DIGITS)
    return SearchRound(**vars(search), y=y, slowness=slowness_for(search))


@dataclass(frozen=True)
class Outcome:
    """Of a round. `powers` holds Σ|φ|⁴ and Σ|φ|² by trip and update."""

    round: SearchRound
    powers: NDArray

    @cached_property
    def phases(self) -> Phases:
        return Phases(Route(self.round.circuit), self.powers)

    @property
    def lost(self) -> int:
        return int((~self.phases.kept).sum())

    @cached_property
    def passages(self) -> Passages | None:
        """From the trips that kept their phases, if half of them did."""
        kept = self.round.chains - self.lost
        if kept < max(SCOUTS, self.lost):
            return None
        return Passages(self.phases.route, self.powers[self.phases.kept])

    def next_round(self) -> SearchRound | None:
        now, passages = self.round, self.passages
        moved = replace(now, moves=now.moves + 1, gap=0, chains=FEWEST_TRIPS)
        may_move = now.moves < MOST_MOVES
        if not passages:
            gap = GAP_GROWTH * now.gap or FIRST_GAP
            at_a_measured_y_c = now.moves > 0 and not now.gap
            if at_a_measured_y_c or gap > LARGEST_GAP:
                return None
            return replace(moved, gap=gap, chains=SCOUTS)
        moved = replace(moved, y=round(passages.y_c.value, Y_DIGITS))
        guess_loses = now.moves == 0 and self.lost > DOUBTFUL_LOSS * now.chains
        if now.gap or (may_move and (passages.reach > NEAR_REACH or guess_loses)):
            return moved
        if may_move and passages.systematic > SYSTEMATIC_SHARE * now.target_error:
            return replace(moved, slowness=2 * now.slowness)
        chains = min(self._chains_wanted(passages), now.most_chains)
        return replace(now, chains=chains) if chains > now.chains else None

    def _chains_wanted(self, passages: Passages) -> int:
        """To stop as soon as the error looks small would select errors that are too small. So
        the upper end of the error's own 68% interval must meet the target."""
        chains, target = self.round.chains, self.round.target_error
        noise = passages.noise.error * (1 + 1 / sqrt(2 * passages.noise.degrees_of_freedom))
        if hypot(noise, passages.systematic) <= target and chains - self.lost >= FEWEST_TRIPS:
            return chains
        room = target**2 - min(passages.systematic, SYSTEMATIC_SHARE * target) ** 2
        return ceil(chains * min(max(noise**2 / room, LEAST_GROWTH), MOST_GROWTH))

    def cautions(self) -> Iterator[Caution]:
        now, passages = self.round, self.passages
        if not passages or self.lost > DOUBTFUL_LOSS * now.chains:
            N = max(holding_N(now.beta, now.x, now.z), N_STEP * ceil(1.25 * now.N / N_STEP))
            yield PHASES_NOT_HELD(lost=self.lost, chains=now.chains, N=N)
        if not passages:
            return
        if passages.reach > DOUBTFUL_REACH:
            yield Y_C_EXTRAPOLATED(distance=abs(passages.y_c.value - now.y))
        if (error := passages.y_c.error) > now.target_error:
            yield Y_C_TARGET_MISSED(chains=now.chains, error=error, target=now.target_error)
