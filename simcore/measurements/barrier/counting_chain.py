"""The free chain that counts the top, with more trials where they may lead there.

Whenever the chain rises above |n| = `LEVEL`, copies of it go on with other random numbers, until
they fall below again. Each is as likely as the chain itself, so their mean time on the top counts
in place of its own. This splitting is exact, and leaves the chain as it is.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from simcore.measurements.barrier.free_chain import UPDATES_PER_LOOK, FreeChain, Samples
from simcore.measurements.barrier.settings import Rung

LEVEL, MOST_TRIALS = 0.15, 10
EFFORT = 0.7  # the updates of all trials together, over those of the chain
ASSUMED_UPDATES, ASSUMED_RAISED = 20, 7  # before any is seen; raised ones are above the level


class CountingChain(FreeChain):
    """The number of trials, itself among them, follows how rarely it has been above the level."""

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
        self.tuning |= {"updates": ASSUMED_UPDATES, "raised": ASSUMED_RAISED, "trials": 1}
        self.on_top = self.entries = 0.0

    def step(self, rng: np.random.Generator) -> float:
        """An update, and the rough |n| after it."""
        self.update(rng)
        return abs(self.height(self.rung.barrier_top, precise_on_top=False))

    def count(self, before: float, size: float, weight: float) -> None:
        top = self.rung.barrier_top
        self.on_top += weight * (size > top)
        self.entries += weight * (size > top >= before)

    def split(self, rng: np.random.Generator, first: float, updates_left: int) -> None:
        """The other trials from here. Like the chain's own, they end with the block."""
        tuning = self.tuning
        trials = min(max(int(EFFORT * tuning["updates"] / tuning["raised"]), 1), MOST_TRIALS)
        tuning["trials"] = trials
        self.save()
        for _ in range(trials - 1):
            sizes = [first]
            while sizes[-1] > LEVEL and len(sizes) <= updates_left:
                sizes.append(self.step(rng))
            for before, size in pairwise(sizes):
                self.count(before, size, 1 / trials)
            self.restore()

    def sample(self, rng: np.random.Generator) -> Samples:
        samples, length, before = Samples(), self.rung.block // 2, 0.0
        for update in range(length):
            size = self.step(rng)
            samples.accepted.append(True)
            self.measure(samples)
            samples.on_top.append(size > self.rung.barrier_top)
            if update % UPDATES_PER_LOOK == 0:
                samples.n.append(self.height())
            self.tuning["updates"] += 1
            self.tuning["raised"] += size > LEVEL
            if size > LEVEL >= before:
                self.count(before if update else size, size, 1)
                self.split(rng, size, length - 1 - update)
            else:
                self.count(before, size, 1 / self.tuning["trials"])
            before = size
        return samples

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        self.on_top = self.entries = 0.0
        rows = super().block(rng)
        return rows | {"on_top": self.on_top / (self.rung.block // 2), "entries": self.entries}
