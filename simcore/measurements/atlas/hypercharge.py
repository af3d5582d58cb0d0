"""How the rate changes from z = 0 to z, along a straight line in y and z that keeps v about fixed.

    Δ ln Γ = −(⟨ΔS⟩_top − ⟨ΔS⟩_free) + Δ ln flux

ΔS is the derivative of the action along the line, taken at its middle: the integrand is nearly
constant, and at z = 0 it is 0/0. Shots at both ends give the fluxes, and free chains there the
condensates at which the two rates hold.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution
from simcore.base.record import Record
from simcore.base.statistics.blocks import Chains, covariances_along
from simcore.base.statistics.resampling import Estimate
from simcore.measurements.atlas.settings import AtlasRun
from simcore.measurements.barrier.checks import TOP_MELTS, chain_faults, shot_warnings
from simcore.measurements.barrier.phases import unmelted
from simcore.measurements.barrier.settings import Rung, blocks
from simcore.point.continuum import Continuum

QUIET = 1  # of the two estimators of the U(1) field's energy
NUDGE = 1e-3  # along the line
# The blocks that each kind of chain needs for an error of 1, roughly.
BLOCKS_PER_WEIGHT = {"free": 1.5, "top": 4.5, "shots": 3.5}
FEWEST_CHAINS = 4


class Crossing(NamedTuple):
    """From (y_without, 0) to (y, z) on the lattice of `run`."""

    run: AtlasRun
    y_without: float
    y: float

    def theory(self, share: float) -> Continuum:
        y = self.y_without + share * (self.y - self.y_without)
        return Continuum(self.run.beta, self.run.x, y, z=share * self.run.z)

    def rung(self, role: str, share: float) -> Rung:
        rung = self.run.ladder.rung(role, self.theory(share).model)
        return replace(rung, hypercharge_energy=0 < share < 1)

    @property
    def rungs(self) -> list[Rung]:
        """In pairs, of which the first is free: at z = 0, in the middle, and at z."""
        roles = {0: "shots", 0.5: "top", 1: "shots"}
        return [self.rung(each, share) for share, role in roles.items() for each in ("free", role)]

    def action_slope(self, chains: Chains) -> NDArray:
        """⟨ΔS⟩ in each block."""
        before, after = (self.theory(0.5 + side * NUDGE).model for side in (-1, 1))
        step = np.subtract(after.weights, before.weights)
        beta_Y_step = after.beta / after.z - before.beta / before.z
        return (chains["sums"] @ step + chains["hypercharge"][:, QUIET] * beta_Y_step) / (2 * NUDGE)


def crossings(run: AtlasRun) -> list[Crossing]:
    return [Crossing(run, *ys) for ys in zip(run.without_hypercharge.ys, run.ys, strict=True)]


def chains_for(rung: Rung, target_error: float) -> int:
    wanted = BLOCKS_PER_WEIGHT[rung.role] / target_error**2
    totals = accumulate(map(blocks, count()))
    return max(FEWEST_CHAINS, next(n for n, total in enumerate(totals, 1) if total >= wanted))


def mean_of(chains: Chains, rows: NDArray) -> Estimate:
    (covariance,) = covariances_along([chains], [rows[:, None]])
    return Estimate(float(rows.mean()), float(np.sqrt(covariance.item())))


class Change:
    """What the chains of a crossing measured. It has numbers only if the phase `holds`."""

    def __init__(self, crossing: Crossing, records: Sequence[Record]) -> None:
        self.crossing, rungs = crossing, crossing.rungs
        own = [[r for r in records if Rung.taken_from(r.attrs) == rung] for rung in rungs]
        self.chains = [
            Chains(unmelted(own[i], own[i - i % 2], rung.model, rung.N))
            for i, rung in enumerate(rungs)
        ]
        self.holds = [len(kept.records) for kept in self.chains] == list(map(len, own))
        self.free_at_ends, self.shots_at_ends = self.chains[::4], self.chains[1::4]

    @property
    def log_rate(self) -> Estimate:
        """Δ ln Γ, in the lattice's time."""
        free, top = (mean_of(each, self.crossing.action_slope(each)) for each in self.chains[2:4])
        first, last = (mean_of(shots, shots["flux"]) for shots in self.shots_at_ends)
        errors = free.error, top.error, first.error / first.value, last.error / last.value
        value = free.value - top.value + np.log(last.value / first.value)
        return Estimate(value, float(np.linalg.norm(errors)))

    @property
    def cautions(self) -> Iterator[Caution]:
        if not self.holds:
            yield TOP_MELTS()
            return
        for rung, chains in zip(self.crossing.rungs, self.chains, strict=True):
            yield from (kind() for kind in chain_faults(rung.model, chains))
        for shots in self.shots_at_ends:
            yield from shot_warnings(shots)
