"""The chain that a wall lets down from the top, and pushes up again: see `work_method`."""

from itertools import pairwise
from math import exp

import numpy as np
from numpy.typing import ArrayLike

from simcore.errors import SimulationError
from simcore.measurements.barrier import work_method
from simcore.measurements.barrier.free_chain import (
    UPDATES_PER_LOOK,
    FreeChain,
)
from simcore.measurements.barrier.settings import Rung
from simcore.measurements.barrier.top_chains import TopChain


class WorkChain(TopChain):
    """One round trip. It begins on the top, since a way up can end before a sphaleron has formed.

    The way down is the way up with time reversed, as Crooks's theorem needs.
    """

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
        self.walls, self.strides = work_method.walls(rung, index), work_method.strides(rung)
        self.first_up = 2 + work_method.pass_blocks(rung, index)

    def push(self, rng: np.random.Generator, wall: float, going_up: bool) -> bool:
        """An update under the wall. Whether the move of the links was accepted."""
        self.sweeper.draw(rng)
        if going_up:
            self.sweeper.move_scalars(work_method.SCALAR_SWEEPS)
        self.save()
        stride = self.strides[rng.integers(len(self.strides))]
        self.sweeper.move(stride, backwards=rng.random() < 0.5)
        n = self.height()
        if (
            accepted := work_method.bias(n, wall) - work_method.bias(self.n, wall)
            <= rng.exponential()
        ):
            self.n = n
        else:
            self.restore()
        if not going_up:
            self.sweeper.move_scalars(work_method.SCALAR_SWEEPS, backwards=True)
        return accepted

    def burn_in(self, rng: np.random.Generator) -> None:
        super().burn_in(rng)
        for _ in range(work_method.SETTLING):
            self.push(rng, self.walls[0], going_up=False)

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        if self.done == self.first_up:
            for _ in range(work_method.SETTLING):
                FreeChain.update(self, rng)
            self.n = self.height()
        size, going_up = self.rung.block, self.done >= self.first_up
        walls = self.walls[(self.done - 1) * size :][: size + 1].tolist()
        work, on_top, accepted, sums = 0.0, 0.0, [], []
        for update, (before, wall) in enumerate(pairwise(walls)):
            if not going_up:
                accepted.append(self.push(rng, before, going_up))
            work += work_method.bias(self.n, wall) - work_method.bias(self.n, before)
            if going_up:
                accepted.append(self.push(rng, wall, going_up))
            if abs(self.n) > self.rung.barrier_top:
                on_top += exp(work_method.bias(self.n, wall)) / size
            if update % UPDATES_PER_LOOK == 0:
                sums.append(self.sweeper.measure())
        if not (np.isfinite(sums).all() and np.isfinite(work)):
            raise SimulationError(f"the chain diverged at {self.rung.model}")
        return {
            "sums": np.mean(sums, axis=0),
            "acceptance": np.mean(accepted),
            "on_top": on_top,
            "work": work,
            "wall": walls[-1],
        }
