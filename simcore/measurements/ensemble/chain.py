"""One Markov chain of an ensemble: a burn-in, then a configuration after every gap."""

from dataclasses import asdict

import numpy as np

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.dynamics.hamiltonian import Bulk
from simcore.dynamics.heat_bath import HeatBath
from simcore.dynamics.integrator import hamilton_sweeps
from simcore.dynamics.langevin import Langevin
from simcore.dynamics.start import initial_fields
from simcore.errors import SimulationError
from simcore.lattice.geometry import Lattice
from simcore.lattice.philox import GENERATOR
from simcore.measurements.ensemble.monitor import (
    COLUMNS,
    ENERGY,
    VIOLATION,
    WORST_GAUSS_VIOLATION,
    Monitor,
    made_by,
)
from simcore.point.ensemble import Ensemble

HOTTEST = 50  # βH per site; equilibrium has about 10, or 6 without the Higgs field
ACCEPTED = len(COLUMNS)  # the trace's last column, after the monitor's


class Chain:
    """Even chains start in the broken phase and odd ones in the symmetric, to expose hysteresis.

    Every update has a random stream of its own, fixed by the ensemble (with its seed), the chain
    and the update's number. The fields and the trace are therefore the whole state.
    """

    def __init__(self, ensemble: Ensemble, index: int = 0, threads: int = 1) -> None:
        self.ensemble, self.index, model = ensemble, index, ensemble.model
        self._entropy = int(digest(ensemble.identity), 16)
        self._rng = self.stream(0)
        self._stream_start = self._rng.bit_generator.state
        lattice = Lattice(ensemble.N, ensemble.precision, threads)
        self.fields = initial_fields(lattice, model, self.stream(0), ordered=index % 2 == 0)
        hamilton = hamilton_sweeps(
            self.fields, model, ensemble.INTEGRATOR, ensemble.therm_dt, ensemble.steps_per_update
        )
        self.thermaliser = (
            Langevin(self.fields, model, hamilton, ensemble.interval, ensemble.friction)
            if ensemble.thermaliser == "langevin"
            else HeatBath(self.fields, model, hamilton)
        )
        self.monitor = Monitor(self.fields, model)
        self.trace = np.zeros((ensemble.updates, ACCEPTED + 1))
        self.done = 0

    @property
    def history(self) -> np.ndarray:
        """The trace, by the name that its files have."""
        return self.trace

    def stream(self, number: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._entropy, spawn_key=(self.index,))
        return np.random.Generator(np.random.Philox(seed, counter=[0, 0, 0, number]))

    def _rewound(self, number: int) -> np.random.Generator:
        """The same numbers from one generator: a new one costs a fifth of an update at N = 8."""
        self._stream_start["state"]["counter"][3] = number
        self._rng.bit_generator.state = self._stream_start
        return self._rng

    @property
    def configurations(self) -> int:
        """How many the chain has reached."""
        return max(0, self.done - self.ensemble.burn_in) // self.ensemble.gap

    def update(self) -> None:
        ensemble = self.ensemble
        settling = self.done < ensemble.burn_in // 2
        accepted = self.thermaliser.update(self._rewound(self.done + 1), settling)
        values = self.monitor()
        energy, violation = values[ENERGY], values[VIOLATION]
        self.trace[self.done] = (*values, accepted)
        self.done += 1
        # A start at φ = 0 lies λv⁴ above the vacuum, so it is hot without having diverged.
        risen = ensemble.beta * (energy - self.trace[0, ENERGY])
        place = (
            f"t = {self.done * ensemble.interval:g} (N = {ensemble.N}, beta = {ensemble.beta:g})"
        )
        if not (risen < HOTTEST and violation < WORST_GAUSS_VIOLATION):
            raise SimulationError(
                f"the thermaliser diverged at {place}: "
                f"therm_dt = {ensemble.therm_dt:g} is too large for these couplings"
            )
        offset = ensemble.lam * min(ensemble.v2 or 0, 0) ** 2  # the least potential, if v² < 0
        if self.done > ensemble.burn_in and ensemble.beta * (energy - offset) > HOTTEST:
            raise SimulationError(
                f"chain {self.index} is still far above equilibrium at {place}: raise t_therm, "
                "or lower therm_dt"
            )

    def record(self) -> Record:
        """The trace so far."""
        ensemble, trace = self.ensemble, self.trace[: self.done]
        record = Record(attrs={**asdict(ensemble), "chain": self.index})
        record.attrs |= {"generator": GENERATOR, **made_by(self.fields.lattice, "chain")}
        record.attrs["t_burn_in"] = ensemble.burn_in * ensemble.interval
        record.add("t_therm", "t_therm", ensemble.interval * np.arange(1, self.done + 1))
        for name in (*Bulk.names(self.fields.higgs), "gauss_violation"):
            record.add(name, "t_therm", trace[:, COLUMNS.index(name)])
        record.add("accepted", "t_therm", trace[:, ACCEPTED].astype(np.int8))
        return record

    def progress(self) -> Record:
        """What `resume` needs beside the fields."""
        record = Record()
        record.add("history", "update column", self.trace[: self.done])
        return record

    def resume(self, progress: Record) -> None:
        self.done = len(progress["history"])
        self.trace[: self.done] = progress["history"]
