"""The chains of a rung: free, held on the top, shooting from there, or lifted down and up again.

A chain runs in blocks, of which the first is the burn-in. Every block has a random stream of its
own, so the fields and the rows of the blocks so far are the whole state.
"""

from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from itertools import pairwise
from math import exp, sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.dynamics.sphaleron import plant_sphaleron
from simcore.dynamics.start import initial_fields
from simcore.dynamics.sweeper import STRIDES, Sweeper
from simcore.errors import SimulationError
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.lattice.philox import GENERATOR
from simcore.measurements.barrier import lifts
from simcore.measurements.barrier.path import condensate, depth_in_phase
from simcore.measurements.barrier.phases import can_melt
from simcore.measurements.barrier.settings import Job, Rung
from simcore.measurements.barrier.shots import motion_of, ridge_weight, shoot
from simcore.measurements.ensemble.monitor import made_by
from simcore.observables.height import Height, energy_slice

N_BINS = np.linspace(0, 0.7, 71)  # of |n|; the last bin takes all beyond
FREE_STRIDE = STRIDES.index((-0.5, 3))
WARMING_STRIDE = STRIDES.index((0.0, 0))
ACCEPTANCE = 0.5
STRIDE_SPREAD = 4  # the shorter strides free a chain from a narrow part of the top
UPDATES_PER_SHOT = 25
LEAST_RIDGE_WEIGHT = 0.05  # of its mean, in spacing the shots
TUNING_GAIN = 0.5
FREE_BURN_IN, TOP_BURN_IN, SHOT_TUNING = 0.4, 0.75, 0.25  # in blocks
RARE_DEPTH = 4  # in the phase: from here on a free chain does not ask whether it is on the top
UPDATES_PER_LOOK = 10  # but for these, at which it measures n in full
# A cold start: the sweeps that lead in from a deeper v², by this much over β²λ.
LEAD_IN, LEAD_IN_DEPTH = 30, 0.8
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


@dataclass
class Samples:
    """Of one block."""

    accepted: list[bool] = field(default_factory=list)
    sums: list[NDArray] = field(default_factory=list)
    n: list[float] = field(default_factory=list)
    on_top: list[bool] = field(default_factory=list)  # may be known more often than n


def is_deep(rung: Rung) -> bool:
    """So deep in the broken phase that no free chain reaches the top."""
    return rung.model.higgs and (
        can_melt(rung.model) or depth_in_phase(rung, rung.model) >= RARE_DEPTH
    )


def relaxes_quickly(rung: Rung) -> bool:
    """Far from any transition."""
    return is_deep(rung) and not can_melt(rung.model)


def cold_fields(lattice: Lattice, rung: Rung, rng: np.random.Generator) -> Fields:
    """Warmed up from a vacuum where there is no phase but the broken one."""
    model = rung.model
    deeper = replace(model, v2=model.potential[1] + LEAD_IN_DEPTH / (model.beta**2 * model.lam))
    fields = Fields(lattice)
    assert fields.phi
    fields.phi.packed[:, :, :, 0] = sqrt(2 * condensate(deeper, rung.gauss))
    sweeper = Sweeper(fields, deeper, rung.gauss)
    for _ in range(LEAD_IN):
        sweeper.stir(rng)
        sweeper.move(WARMING_STRIDE)
    return fields


class FreeChain:
    """Even chains start in the broken phase and odd ones in the symmetric, to expose hysteresis.

    Where the transition is of first order they all start cold and deep in the broken phase, which
    is the one that the ladder follows. A hot start would melt it before the links have settled.
    """

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        self.rung, self.index, self.done = rung, index, 0
        self.total = 1 + lifts.chain_blocks(rung, index)
        self._entropy = int(digest(rung.identity), 16)
        lattice = Lattice(rung.N, rung.precision, threads)
        if can_melt(rung.model):
            self.fields = cold_fields(lattice, rung, self.stream(0))
        else:
            self.fields = initial_fields(lattice, rung.model, self.stream(0), ordered=False)
            if self.fields.phi and index % 2 == 0:
                self.fields.phi.packed[:, :, :, 0] += sqrt(condensate(rung.model, rung.gauss))
        self.sweeper = Sweeper(self.fields, rung.model, rung.gauss)
        self.height, self.n = Height(self.fields.U, rung.depth), 0.0
        self.rows: dict[str, list] = defaultdict(list)
        self.tuning: dict[str, float] = {}

    def stream(self, number: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._entropy, spawn_key=(self.index, number))
        return np.random.Generator(np.random.SFC64(seed))

    def update(self, rng: np.random.Generator) -> bool:
        """Whether the move was accepted."""
        self.sweeper.stir(rng)
        self.sweeper.move(FREE_STRIDE)
        return True

    def burn_in(self, rng: np.random.Generator) -> None:
        """Near the crossover it must forget the phase of its start, and takes a whole block."""
        for _ in range(
            round(self.rung.block * (FREE_BURN_IN if relaxes_quickly(self.rung) else 1))
        ):
            self.update(rng)

    def sample(self, rng: np.random.Generator) -> Samples:
        """A free update moves further and costs more than one at the top, so there are fewer."""
        samples, deep, top = Samples(), is_deep(self.rung), self.rung.barrier_top
        for update in range(self.rung.block // 2):
            samples.accepted.append(self.update(rng))
            samples.sums.append(self.sweeper.measure())
            if update % UPDATES_PER_LOOK == 0:
                samples.n.append(self.height())
                samples.on_top.append(abs(samples.n[-1]) > top)
            elif not deep:
                samples.on_top.append(abs(self.height(top, precise_on_top=False)) > top)
        return samples

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        samples = self.sample(rng)
        size, sums = np.abs(samples.n), np.array(samples.sums)
        if not (np.isfinite(sums).all() and np.isfinite(size).all()):
            raise SimulationError(f"the chain diverged at {self.rung.model}")
        on_top = np.array(samples.on_top)
        return {
            "sums": sums.mean(axis=0),
            "covariance": np.cov(sums.T, bias=True),
            "histogram": np.histogram(np.minimum(size, N_BINS[-1]), N_BINS)[0].astype(np.int32),
            "acceptance": np.mean(samples.accepted),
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
        record.attrs = {"done": self.done, "n": self.n, **self.tuning}
        if self.sweeper.A:
            record.add("A", "x y z vector", self.sweeper.A.get())
        return record

    def resume(self, progress: Record) -> None:
        self.rows |= {name: list(progress[name]) for name in progress.variables if name != "A"}
        self.tuning = {name: float(progress.attrs[name]) for name in self.tuning}
        if self.sweeper.A:
            self.sweeper.A.set(progress["A"])
        self.done = int(progress.attrs["done"])
        self.n = float(progress.attrs["n"]) if "n" in progress.attrs else self.height()


class TopChain(FreeChain):
    """Starts from a planted sphaleron, and refuses the moves of the links that leave the top."""

    PRECISE = False  # whether it needs more of n than the side of the top that it is on

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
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
        top = self.rung.barrier_top
        if abs(n := self.height(top, self.PRECISE)) > top:
            self.n = n
            return True
        self.restore()
        return False

    def sample(self, rng: np.random.Generator) -> Samples:
        samples = Samples()
        for _ in range(self.rung.block):
            samples.accepted.append(self.update(rng))
            samples.sums.append(self.sweeper.measure())
            samples.n.append(self.n)
            samples.on_top.append(True)
        return samples

    def plant(self) -> None:
        """The two phases get two sizes."""
        rung = self.rung
        plant_sphaleron(self.fields, rung.N / (3 if self.index % 2 else 4))
        self.n = self.height()
        if not abs(self.n) > rung.barrier_top:
            raise SimulationError(
                f"cooling to depth {rung.depth:g} leaves no sphaleron: lower barrier_depth"
            )

    def burn_in(self, rng: np.random.Generator) -> None:
        """Also tunes the stride, which then stays fixed."""
        self.plant()
        rung, strides = self.rung, []
        for _ in range(
            round(rung.block * (TOP_BURN_IN if relaxes_quickly(rung) else 2 * TOP_BURN_IN))
        ):
            accepted = TopChain.update(self, rng)
            stride = self.tuning["stride"] + TUNING_GAIN * (float(accepted) - ACCEPTANCE)
            self.tuning["stride"] = min(max(stride, 0), len(STRIDES) - 1)
            strides.append(self.tuning["stride"])
        self.tuning["stride"] = float(round(np.mean(strides[len(strides) // 2 :])))


class ShotChain(TopChain):
    """Adds up g(n), and shoots whenever the sum has grown by `spacing`."""

    PRECISE = True

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
        self.motion, self.flux = motion_of(rung, self.fields), 0.0
        self.tuning |= {"spacing": 0.0, "credit": 0.0, "interval": self.motion.interval}

    def burn_in(self, rng: np.random.Generator) -> None:
        super().burn_in(rng)
        weights = []
        for _ in range(round(self.rung.block * SHOT_TUNING)):
            TopChain.update(self, rng)
            weights.append(ridge_weight(self.n, self.rung.barrier_top))
        spacing = UPDATES_PER_SHOT * max(float(np.mean(weights)), LEAST_RIDGE_WEIGHT)
        self.tuning |= {"spacing": spacing, "credit": spacing * rng.random()}

    def update(self, rng: np.random.Generator) -> bool:
        accepted, top, rows = super().update(rng), self.rung.barrier_top, self.rows
        self.tuning["credit"] += float(ridge_weight(self.n, top))
        if self.tuning["credit"] >= self.tuning["spacing"]:
            self.tuning["credit"] -= self.tuning["spacing"]
            self.save()
            shot = shoot(self.motion, lambda: self.height(top), self.restore, top, rng)
            self.flux += self.tuning["spacing"] * shot.flux(top, self.motion.interval)
            if not rows["density"] or (shot.winding and not any(rows["winding"])):
                rows["density"] = list(energy_slice(self.fields.U, self.rung.depth))
            rows["n"].extend(shot.n.astype(np.float32))
            rows["looks"].append(shot.n.size)
            rows["finished"].append(int(shot.finished))
            for name in ("winding", "slip", "origin"):
                rows[name].append(getattr(shot, name))
        return accepted

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        self.flux = 0.0
        return super().block(rng) | {"flux": self.flux / self.rung.block}


class LiftChain(TopChain):
    """One round trip. It begins on the top, since a way up can end before a sphaleron has formed.

    The way down is the way up with time reversed, as Crooks's theorem needs.
    """

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
        self.walls, self.strides = lifts.walls(rung, index), lifts.strides(rung)
        self.first_up = 2 + lifts.pass_blocks(rung, index)

    def push(self, rng: np.random.Generator, wall: float, going_up: bool) -> bool:
        """An update under the wall. Whether the move of the links was accepted."""
        self.sweeper.draw(rng)
        if going_up:
            self.sweeper.move_scalars(lifts.SCALAR_SWEEPS)
        self.save()
        stride = self.strides[rng.integers(len(self.strides))]
        self.sweeper.move(stride, backwards=rng.random() < 0.5)
        n = self.height()
        if accepted := lifts.bias(n, wall) - lifts.bias(self.n, wall) <= rng.exponential():
            self.n = n
        else:
            self.restore()
        if not going_up:
            self.sweeper.move_scalars(lifts.SCALAR_SWEEPS, backwards=True)
        return accepted

    def burn_in(self, rng: np.random.Generator) -> None:
        super().burn_in(rng)
        for _ in range(lifts.SETTLING):
            self.push(rng, self.walls[0], going_up=False)

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        if self.done == self.first_up:
            for _ in range(lifts.SETTLING):
                FreeChain.update(self, rng)
            self.n = self.height()
        size, going_up = self.rung.block, self.done >= self.first_up
        walls = self.walls[(self.done - 1) * size :][: size + 1].tolist()
        work, on_top, accepted, sums = 0.0, 0.0, [], []
        for update, (before, wall) in enumerate(pairwise(walls)):
            if not going_up:
                accepted.append(self.push(rng, before, going_up))
            work += lifts.bias(self.n, wall) - lifts.bias(self.n, before)
            if going_up:
                accepted.append(self.push(rng, wall, going_up))
            if abs(self.n) > self.rung.barrier_top:
                on_top += exp(lifts.bias(self.n, wall)) / size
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


def start(job: Job, threads: int = 1) -> FreeChain:
    kinds = {"free": FreeChain, "top": TopChain, "shots": ShotChain, "lift": LiftChain}
    return kinds[job.rung.role](job.rung, job.chain, threads)


def run_job(job: Job) -> Record:
    chain = start(job)
    while chain.done < chain.total:
        chain.advance()
    return chain.record()
