"""The nonequilibrium work method: a wall in |n| lets a chain down from the top, and up again.

    weight = exp(−βS − B)        B = ½ (wall − |n|)²/softness² below the wall, and 0 above it

At wall = 0 the chain is free. The work, the sum of the changes of B as the wall moves, gives the
free energy of the chain at the highest wall. A rest there gives the share of it that is the top:

    P(top) = exp(−ΔF) ⟨ exp(B) if on the top, else 0 ⟩
"""

from bisect import bisect
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.blocks import Chains
from simcore.base.statistics.work import FreeEnergy, acceptance_ratio
from simcore.measurements.barrier.path import condensate, crossover
from simcore.measurements.barrier.phases import can_melt
from simcore.measurements.barrier.settings import Rung, blocks
from simcore.theory.condensate import expected_jump
from simcore.theory.first_order import BrokenPhase

SOFTNESS = 0.027  # a harder wall refuses more moves, and a softer one lets a sphaleron slip
PACE = 0.7  # the wall goes as this power of time: its first part meets little resistance
# The moves of the links, as in `sweeper.STRIDES`. A chain mixes three in a row of them, and the
# longer ones where m_W a is below these masses.
STRIDES = ((0.75, 0), (0.5, 0), (0.0, 0), (-1.0, 0), (-1.0, 1), (-0.25, 1))
HEAVY_W = (0.2, 0.33, 0.5)
# Roughly −ln P(top) = BARRIER_PER_V × v/g₃ − BARRIER_OFFSET.
BARRIER_PER_V, BARRIER_OFFSET = 18, 7
BLOCKS_PER_BARRIER, FEWEST_BLOCKS, MOST_BLOCKS = 0.045, 4, 50  # of a pass; by the barrier's square
CHAINS_PER_DOUBLING, MOST_DOUBLINGS = 12, 4  # later chains are slower
LEAST_WORK_CHAINS = 6
SCALAR_SWEEPS, SETTLING = 3, 50  # without noise, in an update; and the updates that end a burn-in
LEAST_OVERLAP = 1.0  # of the two ways, for the error of their free energy to hold


def _w_mass(rung: Rung) -> float:
    """Roughly m_W a. Near a first-order transition one loop gives too little."""
    model, beta = rung.model, rung.beta
    one_loop = sqrt(2 * condensate(model, rung.gauss))
    if not can_melt(model):
        return one_loop
    x = model.lam / 4
    depth = (model.potential[1] - crossover(model, rung.gauss)) * beta**2 * x / 2
    return max(one_loop, 2 * BrokenPhase(x, expected_jump(x, model.z), max(depth, 0)).v / beta)


def strides(rung: Rung) -> tuple[tuple[float, int], ...]:
    first = len(HEAVY_W) - bisect(HEAVY_W, _w_mass(rung))
    return STRIDES[first : first + 3]


def pass_blocks(rung: Rung, chain: int) -> int:
    """So many that the first chains waste a work of about 1 on the way."""
    barrier = max(BARRIER_PER_V * _w_mass(rung) * rung.beta / 2 - BARRIER_OFFSET, 0)
    first = min(max(round(BLOCKS_PER_BARRIER * barrier**2), FEWEST_BLOCKS), MOST_BLOCKS)
    return first << min(chain // CHAINS_PER_DOUBLING, MOST_DOUBLINGS)


def chain_blocks(rung: Rung, chain: int) -> int:
    """Of a chain of any role. A work chain rests for a block, comes down, and goes up."""
    return 2 * pass_blocks(rung, chain) + 1 if rung.role == "lift" else blocks(chain)


def walls(rung: Rung, chain: int) -> NDArray:
    """Where the wall stands at first, and after each of its moves."""
    time = np.linspace(0, 1, pass_blocks(rung, chain) * rung.block + 1)
    up = (rung.barrier_top + SOFTNESS) * time**PACE
    return np.concatenate([np.full(rung.block, up[-1]), up[::-1], up[1:]])


def bias(n: float, wall: float) -> float:
    return (max(wall - abs(n), 0) / SOFTNESS) ** 2 / 2


def works(chains: Chains) -> tuple[NDArray, NDArray, NDArray]:
    """For each chain: that spent on the way up, that regained on the way down, and their blocks."""
    down, up = zip(*(np.split(record["work"][1:], 2) for record in chains.records), strict=True)
    return (
        np.array(list(map(sum, up))),
        -np.array(list(map(sum, down))),
        np.array(list(map(len, up))),
    )


def log_top(chains: Chains) -> FreeEnergy:
    """ln P(top), which is NaN if no chain rested on the top."""
    wall = acceptance_ratio(*works(chains))
    shares = np.array([record["on_top"][0] for record in chains.records])
    if not shares.any():
        return FreeEnergy(np.nan, np.nan, wall.overlap)
    variance = wall.variance + shares.var(ddof=1) / shares.size / shares.mean() ** 2
    return FreeEnergy(np.log(shares.mean()) - wall.value, variance, wall.overlap)
