"""The free chain of a rung, on which the other kinds build.

A chain runs in blocks, of which the first is the burn-in. Every block has a random stream of its
own, so the fields and the rows of the blocks so far are the whole state.
"""

from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.dynamics.start import initial_fields
from simcore.dynamics.sweeper import Sweeper
from simcore.errors import SimulationError
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.lattice.philox import GENERATOR
from simcore.measurements.barrier import work_method
from simcore.measurements.barrier.path import condensate, depth_in_phase
from simcore.measurements.barrier.phases import can_melt
from simcore.measurements.barrier.settings import Rung
from simcore.measurements.ensemble.monitor import made_by
from simcore.observables.height import Height
from simcore.observables.hypercharge import HyperchargeEnergy

N_BINS = np.linspace(0, 0.7, 71)  # of |n|; the last bin takes all beyond
FREE_STRIDE = (-0.25, 3)
WARMING_STRIDE = (0.0, 0)
FREE_BURN_IN = 0.4  # in blocks
RARE_DEPTH = 4  # in the phase: from here on a free chain does not ask whether it is on the top
UPDATES_PER_LOOK = 10  # but for these, at which it measures n in full
DEEP_SCALAR_SWEEPS = 3  # there, sweeps of φ average out much of the noise in Σ|φ|²
# A cold start: the sweeps that lead in from a deeper v², by this much over β²λ.
LEAD_IN, LEAD_IN_DEPTH = 30, 0.8
DIMENSIONS = {
    "sums": "block term",
    "covariance": "block term other_term",
    "hypercharge": "block estimator",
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
    hypercharge: list[tuple[float, float]] = field(default_factory=list)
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
    fields = Fields(lattice, hypercharge=bool(model.z))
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
        self.total = 1 + work_method.chain_blocks(rung, index)
        self._entropy = int(digest(rung.identity), 16)
        lattice = Lattice(rung.N, rung.precision, threads)
        if can_melt(rung.model):
            self.fields = cold_fields(lattice, rung, self.stream(0))
        else:
            self.fields = initial_fields(lattice, rung.model, self.stream(0), ordered=False)
            if self.fields.phi and self.starts_broken():
                self.fields.phi.packed[:, :, :, 0] += sqrt(condensate(rung.model, rung.gauss))
        self.sweeper = Sweeper(self.fields, rung.model, rung.gauss)
        self.height, self.n = Height(self.fields.U, rung.depth), 0.0
        self.sums = np.zeros((0, 3))  # those that the last update met before it moved the links
        self.hypercharge_energy = None
        if rung.hypercharge_energy:
            self.hypercharge_energy = HyperchargeEnergy(self.fields, rung.model)
        self.rows: dict[str, list] = defaultdict(list)
        self.tuning: dict[str, float] = {}
        self.saved = [(part.packed, np.empty_like(part.packed)) for part in self.sweeper.state]

    def starts_broken(self) -> bool:
        return self.index % 2 == 0

    def save(self) -> None:
        for live, saved in self.saved:
            saved[...] = live

    def restore(self) -> None:
        for live, saved in self.saved:
            live[...] = saved

    def stream(self, number: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._entropy, spawn_key=(self.index, number))
        return np.random.Generator(np.random.SFC64(seed))

    def update(self, rng: np.random.Generator) -> bool:
        """Whether the move was accepted."""
        self.sums = self.sweeper.stir(rng)
        self.sweeper.move(FREE_STRIDE)
        return True

    def measure(self, samples: Samples) -> None:
        samples.sums.append(self.sums)
        if self.hypercharge_energy:
            samples.hypercharge.append(self.hypercharge_energy())

    def burn_in(self, rng: np.random.Generator) -> None:
        """Near the crossover it must forget the phase of its start, and takes a whole block."""
        for _ in range(
            round(self.rung.block * (FREE_BURN_IN if relaxes_quickly(self.rung) else 1))
        ):
            FreeChain.update(self, rng)

    def sample(self, rng: np.random.Generator) -> Samples:
        """A free update moves further and costs more than one at the top, so there are fewer."""
        samples, deep, top = Samples(), is_deep(self.rung), self.rung.barrier_top
        for update in range(self.rung.block // 2):
            samples.accepted.append(self.update(rng))
            self.measure(samples)
            if update % UPDATES_PER_LOOK == 0:
                samples.n.append(self.height())
                samples.on_top.append(abs(samples.n[-1]) > top)
            elif not deep:
                samples.on_top.append(abs(self.height(top, precise_on_top=False)) > top)
        return samples

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        samples = self.sample(rng)
        size, sums = np.abs(samples.n), np.concatenate(samples.sums)
        if not (np.isfinite(sums).all() and np.isfinite(size).all()):
            raise SimulationError(f"the chain diverged at {self.rung.model}")
        on_top = np.array(samples.on_top)
        asked = {"hypercharge": np.mean(samples.hypercharge, axis=0)} if samples.hypercharge else {}
        return {
            **asked,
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
        self.tuning = {
            name: float(progress.attrs.get(name, usual)) for name, usual in self.tuning.items()
        }
        if self.sweeper.A:
            self.sweeper.A.set(progress["A"])
        self.done = int(progress.attrs["done"])
        self.n = float(progress.attrs["n"]) if "n" in progress.attrs else self.height()
