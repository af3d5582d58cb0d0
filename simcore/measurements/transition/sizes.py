"""How large a box and how long a search must be, from rough formulas. No result rests on them."""

from math import ceil, log2, sqrt

from simcore.measurements.transition.route import BLOCKS, block_updates
from simcore.measurements.transition.settings import FEWEST_TRIPS, SMALLEST_X, Box, Search
from simcore.theory.condensate import expected_jump
from simcore.theory.three_d import end_point

HOLDING_BARRIER = 8.5  # 2σL², the free energy of two walls across the box
WALLS_SIDE = 8.0  # g₃²L below which a box has no room for walls, and tunnels more easily
SHORTEST_SIDE = 10.0  # g₃²L: several correlation lengths of either phase
LARGEST_N, N_STEP = 96, 4  # multiples of 4 fill the vector lanes
WEAKENING_JUMP = 0.4  # below it fluctuations thin the wall out
NOISE_FLOOR, NOISE_PER_JUMP = 0.05, 0.25  # fitted
USUAL_TRIPS, LEAST_SLOWNESS = 8, 0.5
LAG_PER_TARGET = 4.0


def wall_tension(x: float, z: float = 0.0) -> float:
    """σ/g₃⁴ = √(x/2) v³/6 for the potential x u²(u − v)²/4, with v² twice the jump."""
    jump = expected_jump(x, z)
    return sqrt(x / 2) * (2 * jump) ** 1.5 / 6 * jump / (jump + WEAKENING_JUMP)


def holding_N(beta: float, x: float, z: float = 0.0) -> int:
    side = max(SHORTEST_SIDE, sqrt(WALLS_SIDE**2 + HOLDING_BARRIER / (2 * wall_tension(x, z))))
    return N_STEP * max(2, ceil(side * beta / 4 / N_STEP))


def box_for(beta: float, x: float, z: float = 0.0) -> int | None:
    """The cheapest N that holds the phases apart, or None if there is none that can be afforded."""
    if not SMALLEST_X <= x < end_point(z):
        return None
    N = holding_N(beta, x, z)
    return N if N <= LARGEST_N else None


def trip_variance(box: Box, slowness: float) -> float:
    """Of the y_c of one trip."""
    updates = BLOCKS * block_updates(box.beta, slowness)
    noise = NOISE_FLOOR + NOISE_PER_JUMP / max(expected_jump(box.x, box.z), WEAKENING_JUMP) ** 2
    return box.beta * noise / (box.volume * updates)


def slowness_for(search: Search) -> float:
    """A power of 2 at which a few trips meet the target, and their lag is no threat to it."""
    variance, target = trip_variance(search, 1), search.target_error
    lag = variance * search.volume * max(expected_jump(search.x, search.z), WEAKENING_JUMP) / 2
    wanted = max(variance / (2 * USUAL_TRIPS * target**2), lag / (LAG_PER_TARGET * target))
    return 2.0 ** ceil(log2(max(wanted, LEAST_SLOWNESS)))


def likely_trips(search: Search) -> int:
    wanted = 1.5 * trip_variance(search, slowness_for(search)) / search.target_error**2
    return min(max(FEWEST_TRIPS, ceil(wanted)), search.most_chains)
