"""The chains of one rung: a free one, one that may not leave the top, and one that also shoots.

A chain runs in blocks, of which the first is the burn-in. Every block has a random stream of its
own, so the fields and the rows of the blocks so far are the whole state.
"""

from collections import defaultdict
from dataclasses import asdict
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.dynamics.sphaleron import plant_sphaleron
from simcore.dynamics.start import initial_fields
from simcore.dynamics.sweeper import STRIDES, Sweeper
from simcore.errors import SimulationError
from simcore.lattice.geometry import Lattice
from simcore.lattice.philox import GENERATOR
from simcore.measurements.barrier.path import FIRST_ORDER_LAMBDA, condensate
from simcore.measurements.barrier.settings import Job, Rung, blocks
from simcore.measurements.barrier.shots import motion_of, ridge_weight, shoot
from simcore.measurements.ensemble.monitor import made_by
from simcore.observables.height import Height, energy_slice

N_BINS = np.linspace(0, 0.7, 71)  # of |n|; the last bin takes all beyond
FREE_STRIDE = STRIDES.index((-0.5, 3))
ACCEPTANCE = 0.55
STRIDE_SPREAD = 4  # the shorter strides free a chain from a narrow part of the top
UPDATES_PER_SHOT = 25
DIMENSIONS = {
    "sums": "block term",
    "covariance": "block term other_term",
    "histogram": "block n_bin",
    "winding": "shot",
    "slip": "shot",
    "finished": "shot",
    "origin": "shot",
    "looks": "shot",
    "n": "look",
    "density": "row column",
}


class FreeChain:
    """Even chains start in the broken phase and odd ones in the symmetric, to expose hysteresis.

    Where the transition is of first order they all start in the broken phase, which is the one
    that the ladder follows.
    """

    def __init__(self, rung: Rung, index: int) -> None:
        self.rung, self.index, self.done, self.total = rung, index, 0, 1 + blocks(index)
        self._entropy = int(digest(rung.identity), 16)
        lattice = Lattice(rung.N, rung.precision)
        self.fields = initial_fields(lattice, rung.model, self.stream(0), ordered=False)
        if self.fields.phi and (index % 2 == 0 or rung.lam < FIRST_ORDER_LAMBDA):
            self.fields.phi.packed[:, :, :, 0] += sqrt(condensate(rung.model, rung.gauss))
        self.sweeper = Sweeper(self.fields, rung.model, rung.gauss)
        self.height, self.n = Height(self.fields.U, rung.depth), 0.0
        self.rows: dict[str, list] = defaultdict(list)
        self.tuning: dict[str, float] = {}

    def stream(self, number: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._entropy, spawn_key=(self.index, number))
        return np.random.Generator(np.random.SFC64(seed))

    def update(self, rng: np.random.Generator) -> bool:
        self.sweeper.stir(rng)
        self.sweeper.move(FREE_STRIDE)
        self.n = self.height()
        return True

    def series(self, rng: np.random.Generator, updates: int) -> NDArray:
        """For each update: whether it was accepted, n, and the three sums."""
        return np.array(
            [(self.update(rng), self.n, *self.sweeper.measure()) for _ in range(updates)]
        )

    def burn_in(self, rng: np.random.Generator) -> None:
        self.series(rng, self.rung.block)

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        """A free update moves further and costs more than one at the top, so there are fewer."""
        series = self.series(rng, self.rung.block // (2 if self.rung.role == "free" else 1))
        if not np.isfinite(series).all():
            raise SimulationError(f"the chain diverged at {self.rung.model}")
        accepted, size, sums = series[:, 0], np.abs(series[:, 1]), series[:, 2:]
        on_top = size > self.rung.barrier_top
        return {
            "sums": sums.mean(axis=0),
            "covariance": np.cov(sums.T, bias=True),
            "histogram": np.histogram(np.minimum(size, N_BINS[-1]), N_BINS)[0].astype(np.int32),
            "acceptance": accepted.mean(),
            "on_top": on_top.mean(),
            "entries": np.count_nonzero(on_top[1:] & ~on_top[:-1]),
        }

    def advance(self) -> None:
        """Run the next block."""
        rng = self.stream(self.done + 1)
        if self.done == 0:
            self.burn_in(rng)
        else:
            for name, value in self.block(rng).items():
                self.rows[name].append(value)
        self.done += 1

    def record(self) -> Record:
        record = Record(attrs={**asdict(self.rung), "depth": self.rung.depth, "chain": self.index})
        record.attrs |= {"generator": GENERATOR, **made_by(self.fields.lattice, "chain")}
        record.attrs |= self.tuning
        for name, values in self.rows.items():
            record.add(name, DIMENSIONS.get(name, "block"), values)
        return record

    def progress(self) -> Record:
        """What `resume` needs beside the fields."""
        record = self.record()
        record.attrs = {"done": self.done, **self.tuning}
        if self.sweeper.A:
            record.add("A", "x y z vector", self.sweeper.A.get())
        return record

    def resume(self, progress: Record) -> None:
        self.rows |= {name: list(progress[name]) for name in progress.variables if name != "A"}
        self.tuning = {name: float(progress.attrs[name]) for name in self.tuning}
        if self.sweeper.A:
            self.sweeper.A.set(progress["A"])
        self.done, self.n = int(progress.attrs["done"]), self.height()


class TopChain(FreeChain):
    """Starts from a planted sphaleron, and refuses the moves of the links that leave the top."""

    def __init__(self, rung: Rung, index: int) -> None:
        super().__init__(rung, index)
        self.tuning["stride"] = 0.0
        self.saved = [(part.packed, part.packed.copy()) for part in self.sweeper.state]

    def save(self) -> None:
        for live, saved in self.saved:
            saved[...] = live

    def restore(self) -> None:
        for live, saved in self.saved:
            live[...] = saved

    def update(self, rng: np.random.Generator) -> bool:
        self.sweeper.stir(rng)
        self.save()
        stride = round(self.tuning["stride"]) - int(rng.integers(STRIDE_SPREAD))
        self.sweeper.move(max(stride, 0), backwards=rng.random() < 0.5)
        if abs(n := self.height()) > self.rung.barrier_top:
            self.n = n
            return True
        self.restore()
        return False

    def burn_in(self, rng: np.random.Generator) -> None:
        """Also tunes the stride, which then stays fixed. The two phases get two sizes."""
        rung = self.rung
        plant_sphaleron(self.fields, rung.N / (3 if self.index % 2 else 4))
        self.n = self.height()
        if not abs(self.n) > rung.barrier_top:
            raise SimulationError(
                f"cooling to depth {rung.depth:g} leaves no sphaleron: lower barrier_depth"
            )
        strides = []
        for _ in range(3 * rung.block // 2):
            stride = self.tuning["stride"] + 0.5 * (TopChain.update(self, rng) - ACCEPTANCE)
            self.tuning["stride"] = min(max(stride, 0), len(STRIDES) - 1)
            strides.append(self.tuning["stride"])
        self.tuning["stride"] = float(round(np.mean(strides[len(strides) // 2 :])))


class ShotChain(TopChain):
    """Adds up g(n), and shoots whenever the sum has grown by `spacing`."""

    def __init__(self, rung: Rung, index: int) -> None:
        super().__init__(rung, index)
        self.motion, self.flux = motion_of(rung, self.fields), 0.0
        self.tuning |= {"spacing": 0.0, "credit": 0.0, "interval": self.motion.interval}

    def burn_in(self, rng: np.random.Generator) -> None:
        super().burn_in(rng)
        n = [(TopChain.update(self, rng), self.n)[1] for _ in range(self.rung.block // 2)]
        spacing = UPDATES_PER_SHOT * max(float(ridge_weight(n, self.rung.barrier_top).mean()), 0.05)
        self.tuning |= {"spacing": spacing, "credit": spacing * rng.random()}

    def update(self, rng: np.random.Generator) -> bool:
        accepted, top, rows = super().update(rng), self.rung.barrier_top, self.rows
        self.tuning["credit"] += float(ridge_weight(self.n, top))
        if self.tuning["credit"] >= self.tuning["spacing"]:
            self.tuning["credit"] -= self.tuning["spacing"]
            self.save()
            shot = shoot(self.motion, self.height, self.restore, top, rng)
            self.flux += self.tuning["spacing"] * shot.flux(top, self.motion.interval)
            if not rows["density"] or (shot.winding and not any(rows["winding"])):
                rows["density"] = list(energy_slice(self.fields.U, self.rung.depth))
            rows["n"].extend(shot.n.astype(np.float32))
            rows["looks"].append(shot.n.size)
            for name in ("winding", "slip", "finished", "origin"):
                rows[name].append(getattr(shot, name) + 0)
        return accepted

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        self.flux = 0.0
        return super().block(rng) | {"flux": self.flux / self.rung.block}


def start(job: Job) -> FreeChain:
    return {"free": FreeChain, "top": TopChain, "shots": ShotChain}[job.rung.role](*job)


def run_job(job: Job) -> Record:
    chain = start(job)
    while chain.done < chain.total:
        chain.advance()
    return chain.record()
