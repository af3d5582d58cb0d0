"""One Hamilton trajectory, with Q_L(t) = ∫ dt Σq by the trapezoid rule, and optionally N_CS(t)."""

import numpy as np

from simcore.base.record import Record
from simcore.dynamics.hamiltonian import Bulk
from simcore.errors import InputError, SimulationError
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program
from simcore.measurements.diffusion.sampler import Sampler
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.ensemble.monitor import (
    COLUMNS,
    ENERGY,
    VIOLATION,
    WORST_GAUSS_VIOLATION,
    Monitor,
    made_by,
)
from simcore.observables.topology import CooledPath, calibrate
from simcore.point.ensemble import check_step
from simcore.theory.model import Model

SAMPLES_PER_MONITOR = 50
WORST_ENERGY_DRIFT = 0.05


def _marks(total: int, every: int) -> np.ndarray:
    """0, every, 2·every, … and the total."""
    return np.append(np.arange(0, total, every), total)


class Trajectory:
    """Evolves `fields` in place. With `progress`, it continues from where those were saved."""

    def __init__(
        self, fields: Fields, model: Model, evolution: Evolution, progress: Record | None = None
    ) -> None:
        evolution = evolution.suited_to(model)
        check_step("dt", evolution.dt, evolution.integrator, model)
        if evolution.topology and not evolution.coolings:
            raise InputError("t_run is shorter than cool_interval")
        self.fields, self.model, self.evolution = fields, model, evolution
        self.sampler = Sampler(
            fields, model, evolution.integrator, evolution.dt, evolution.steps_per_sample
        )
        self.monitor = Monitor(fields, model)
        self.monitor_marks = _marks(evolution.samples, SAMPLES_PER_MONITOR)
        self.loop_marks = _marks(evolution.coolings, evolution.coolings_per_calibration)
        self.done = 0
        self.series = {
            "q": np.zeros(evolution.samples + 1),
            "monitors": np.zeros((self.monitor_marks.size, len(COLUMNS))),
        }
        if progress is None:
            self.series["monitors"][0] = self.monitor()
        self.path = None
        if evolution.topology:
            self.path = CooledPath(fields.U, evolution.cool_depth)
            self.cool = Program(self.path.catch_up())
            self.series["increments"] = np.zeros(evolution.coolings)
            self.series["above_vacuum"] = np.zeros(self.loop_marks.size)
            self.series["above_vacuum"][0] = self.path.above_vacuum()
        if progress is not None:
            self._resume(progress)

    @property
    def finished(self) -> bool:
        return self.done == self.evolution.samples

    def advance(self) -> None:
        """Run on to the next monitor."""
        row = self.done // SAMPLES_PER_MONITOR + 1
        stop, every = int(self.monitor_marks[row]), self.evolution.samples_per_cooling
        q, resting = self.series["q"], self.done
        while self.done < stop:
            end = min(stop, (self.done // every + 1) * every) if self.path else stop
            q[self.done : end] = self.sampler.run(end - self.done, first=self.done == resting)
            self.done = end
            if self.path and end % every == 0:
                self._follow(self.path, end // every)
        q[stop] = self.sampler.finish()
        monitors = self.series["monitors"]
        monitors[row] = self.monitor()
        energy, violation = monitors[row, ENERGY], monitors[row, VIOLATION]
        start, start_violation = monitors[0, ENERGY], monitors[0, VIOLATION]
        conserved = abs(energy - start) <= WORST_ENERGY_DRIFT * start
        if not (conserved and violation < start_violation + WORST_GAUSS_VIOLATION):
            raise SimulationError(
                f"the evolution diverged by t = {stop * self.evolution.interval:g} "
                f"(N = {self.fields.lattice.N}, beta = {self.model.beta:g}; H per site went from "
                f"{start:.4g} to {energy:.4g}, Gauss violation {violation:.2g}): "
                f"dt = {self.evolution.dt:g} is too large for {self.evolution.integrator}"
            )

    def _follow(self, path: CooledPath, coolings: int) -> None:
        self.series["increments"][coolings - 1] = self.cool.run().sum()
        loop = np.searchsorted(self.loop_marks, coolings)
        if self.loop_marks[loop] == coolings:
            self.series["above_vacuum"][loop] = path.above_vacuum()

    def record(self) -> Record:
        """The measurements of the finished trajectory."""
        record = Record(attrs=made_by(self.fields.lattice, "trajectory"))
        interval = self.evolution.interval
        q, monitors = self.series["q"], self.series["monitors"]
        record.add("t", "t", interval * np.arange(q.size))
        record.add("Q", "t", np.append(0, np.cumsum(q[1:] + q[:-1]) * interval / 2))
        record.add("t_monitor", "t_monitor", interval * self.monitor_marks)
        for name in (*Bulk.names(self.fields.higgs), "gauss_violation"):
            record.add(name, "t_monitor", monitors[:, COLUMNS.index(name)])
        energy = record["energy"]
        record.add("energy_drift", "", np.abs(energy - energy[0]).max() / (energy[0] or 1))
        if self.path:
            N_CS, winding, residue = calibrate(
                self.series["increments"], self.series["above_vacuum"], self.loop_marks
            )
            t_cool = record["t"][:: self.evolution.samples_per_cooling]
            record.add("t_cool", "t_cool", t_cool)
            record.add("N_CS", "t_cool", N_CS)
            record.add("t_loop", "t_loop", t_cool[self.loop_marks[1:]])
            record.add("winding", "t_loop", winding)
            record.add("residue", "t_loop", residue)
        return record

    def progress(self) -> Record:
        """What is needed, beside the fields, to continue bit for bit."""
        record = Record(attrs={"samples_done": self.done})
        for name, values in self.series.items():
            record.add(name, f"{name}_row" if values.ndim == 1 else f"{name}_row column", values)
        if self.path:
            record.add("cooled", "x y z direction quaternion", self.path.cooled.get())
        return record

    def _resume(self, progress: Record) -> None:
        self.done = int(progress.attrs["samples_done"])
        for name, values in self.series.items():
            values[...] = progress[name]
        if self.path:
            self.path.cooled.set(progress["cooled"])
