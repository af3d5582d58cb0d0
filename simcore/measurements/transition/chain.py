"""One round trip. Every block has a random stream of its own, so the fields and the sums so far
are the whole state."""

from dataclasses import asdict

import numpy as np

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.dynamics.ramp import Ramp
from simcore.dynamics.start import initial_fields
from simcore.errors import SimulationError
from simcore.lattice.geometry import Lattice
from simcore.lattice.philox import GENERATOR
from simcore.measurements.ensemble.monitor import made_by
from simcore.measurements.transition.route import BLOCKS, Route
from simcore.measurements.transition.settings import Circuit


class RoundTrip:
    def __init__(self, circuit: Circuit, index: int = 0, threads: int = 1) -> None:
        self.circuit, self.index, self.route, self.done = circuit, index, Route(circuit), 0
        self._entropy = int(digest(circuit.identity), 16)
        model = circuit.model(circuit.x, circuit.y)
        lattice = Lattice(circuit.N, circuit.precision, threads)
        self.fields = initial_fields(lattice, model, self.stream(0), ordered=False)
        self.ramp = Ramp(self.fields, model)
        self.sums = np.zeros((len(self.route.couplings), 2))

    def stream(self, number: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._entropy, spawn_key=(self.index, number))
        return np.random.Generator(np.random.SFC64(seed))

    @property
    def fraction(self) -> float:
        return self.done / BLOCKS

    def advance(self) -> None:
        """Run the next block."""
        circuit, block, rng = self.circuit, self.route.block, self.stream(self.done + 1)
        for update in range(self.done * block, (self.done + 1) * block):
            x, y = self.route.couplings[update].tolist()
            model = circuit.model(x, y)
            self.sums[update] = self.ramp.update(rng, *model.potential)
        if not np.isfinite(self.sums).all():
            raise SimulationError(f"the chain diverged at {model}")
        self.done += 1

    def record(self) -> Record:
        record = Record(attrs={**asdict(self.circuit), "chain": self.index})
        record.attrs |= {"generator": GENERATOR, **made_by(self.fields.lattice, "chain")}
        record.add("powers", "update power", self.sums)
        record.add("couplings", "update coupling", self.route.couplings)
        return record

    def progress(self) -> Record:
        """What `resume` needs beside the fields."""
        record = self.record()
        record.attrs = {"done": self.done}
        return record

    def resume(self, progress: Record) -> None:
        self.sums[...], self.done = progress["powers"], int(progress.attrs["done"])
