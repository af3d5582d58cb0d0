"""The random walk of N_CS under Bödeker's equation: one chain, which is its own trajectory."""

from dataclasses import asdict

import numpy as np

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.dynamics.hamiltonian import Bulk, energy_terms, renormalise
from simcore.dynamics.overdamped import Overdamped
from simcore.dynamics.start import initial_fields
from simcore.errors import SimulationError
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program
from simcore.lattice.philox import GENERATOR
from simcore.measurements.ensemble.monitor import made_by
from simcore.measurements.overdamped.lead_in import led_in
from simcore.measurements.overdamped.settings import Walk
from simcore.observables.topology import CooledPath, calibrate

BULK = ("plaquette", "phi2", "link")
HOTTEST = 4  # β × plaquette; equilibrium has about 1


class Walker:
    """Even chains start in the broken phase and odd ones in the symmetric, to expose hysteresis.
    With a `phase`, all are led in from it.

    A loop, from one descent to a vacuum to the next, has a random stream of its own. The burn-in
    is made of such loops, without the cooling.
    """

    def __init__(self, walk: Walk, index: int = 0, threads: int = 1) -> None:
        self.walk, self.index, model = walk, index, walk.model
        self._entropy = int(digest(walk.identity), 16)
        lattice, rng = Lattice(walk.N, walk.precision, threads), self.stream(0)
        if walk.phase:
            fields = led_in(walk, lattice, rng)
        else:
            fields = initial_fields(lattice, model, rng, ordered=index % 2 == 0)
        self.fields = fields
        self.motion = Overdamped(fields, model, walk.h, walk.eta)
        self.motion.start(rng)
        self.monitor = Program(
            [renormalise(fields.U), energy_terms(*fields.parts, *model.potential, fields.w)]
        )
        self.path = CooledPath(fields.U, walk.cool_depth)
        self.cool = Program(self.path.catch_up())
        self.done = 0
        self.series = {
            "bulk": np.zeros((walk.burn_in + walk.loops, len(BULK))),
            "increments": np.zeros((walk.loops, walk.coolings_per_loop)),
            "above_vacuum": np.zeros(walk.loops + 1),
        }

    def stream(self, number: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._entropy, spawn_key=(self.index, number))
        return np.random.Generator(np.random.SFC64(seed))

    @property
    def fraction(self) -> float:
        return self.done / len(self.series["bulk"])

    def advance(self) -> None:
        """One loop."""
        walk, rng, loop = self.walk, self.stream(self.done + 1), self.done - self.walk.burn_in
        sums = np.zeros(self.monitor.sums)
        for cooling in range(walk.coolings_per_loop):
            self.motion.run(rng, walk.steps_per_cooling)
            sums += self.monitor.run().ravel()
            if loop >= 0:
                self.series["increments"][loop, cooling] = self.cool.run().sum()
        bulk = Bulk.from_sums(sums, walk.N**3 * walk.coolings_per_loop)
        if not (walk.beta * bulk.plaquette < HOTTEST and np.isfinite(bulk.energy)):
            raise SimulationError(
                f"the overdamped evolution diverged (N = {walk.N}, beta = {walk.beta:g} on the "
                f"lattice): dt = {walk.dt:g} is too large for these couplings"
            )
        self.series["bulk"][self.done] = [getattr(bulk, name) for name in BULK]
        if loop == -1:
            self.cool.run()
        if loop >= -1:
            self.series["above_vacuum"][loop + 1] = self.path.above_vacuum()
        self.done += 1

    def record(self) -> Record:
        """The measurements of the finished chain. Bulk values are means over a loop."""
        walk, series = self.walk, self.series
        marks = walk.coolings_per_loop * np.arange(walk.loops + 1)
        N_CS, winding, residue = calibrate(
            series["increments"].ravel(), series["above_vacuum"], marks
        )
        record = Record(attrs={**asdict(walk), "chain": self.index})
        record.attrs |= {"generator": GENERATOR, **made_by(self.fields.lattice, "chain")}
        record.add("tau", "tau", walk.interval * np.arange(N_CS.size))
        record.add("N_CS", "tau", N_CS)
        record.add("tau_loop", "tau_loop", record["tau"][marks[1:]])
        record.add("winding", "tau_loop", winding)
        record.add("residue", "tau_loop", residue)
        ends = np.arange(1 - walk.burn_in, walk.loops + 1)
        record.add("tau_bulk", "tau_bulk", ends * record["tau_loop"][0])
        for column, name in enumerate(BULK if self.fields.higgs else BULK[:1]):
            record.add(name, "tau_bulk", series["bulk"][:, column])
        return record

    def progress(self) -> Record:
        """What is needed, beside the fields, to continue bit for bit."""
        record = Record(attrs={"loops_done": self.done})
        for name, values in self.series.items():
            dims = f"{name}_row" if values.ndim == 1 else f"{name}_row {name}_column"
            record.add(name, dims, values)
        record.add("cooled", "x y z direction quaternion", self.path.cooled.get())
        return record

    def resume(self, progress: Record) -> None:
        self.done = int(progress.attrs["loops_done"])
        for name, values in self.series.items():
            values[...] = progress[name]
        self.path.cooled.set(progress["cooled"])
