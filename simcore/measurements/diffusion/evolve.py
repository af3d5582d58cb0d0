"""evolve: run a Hamilton trajectory from each configuration of a chain, and store them."""

from dataclasses import asdict
from pathlib import Path

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.diffusion.trajectory import Trajectory
from simcore.measurements.ensemble.derive import ensemble_from
from simcore.measurements.ensemble.equilibrate import BULK, FIELDS
from simcore.observables.cooling import cooling_steps
from simcore.point.ensemble import Ensemble
from simcore.storage import netcdf
from simcore.storage.checkpoint import Checkpoints
from simcore.storage.fields import DIMENSIONS, take_fields
from simcore.tasks.costs import (
    BASE_MB,
    CALIBRATION,
    FLOW_STEP,
    UNIT_SECONDS,
    Cost,
    Machine,
    field_factor,
    fields_mb,
    numbers_mb,
)
from simcore.tasks.stage import File, Stage, Task
from simcore.theory.splitting import forces_per_step

SERIES = {
    "config": ("index of the configuration within its point", "1"),
    "t": ("time since the start of the trajectory", "a"),
    "t_monitor": ("time of the monitors", "a"),
    "t_cool": ("time of the cooled copy", "a"),
    "t_loop": ("time at which the calibration loop closed", "a"),
    "Q": ("time integral of the clover charge", "1"),
    "N_CS": ("change of the Chern-Simons number, by calibrated cooling", "1"),
    "winding": ("integer change of vacuum in the loop", "1"),
    "residue": ("distance of the loop's charge from its integer", "1"),
    "energy_drift": ("largest |H(t) - H(0)|/H(0)", "1"),
}
TRAJECTORIES = File("trajectories", "trajectories-{chain}.nc", BULK | SERIES)
SAMPLE, COOLING = 0.8, 7.0  # in steps
PYTHON_SECONDS = 3e-6  # for a sample
COOLING_NUMBERS = 120  # a site, that topology adds to the memory
TIME_BYTES, SAMPLE_BYTES, TOPOLOGY_BYTES = 8, 10, 4  # on disk, for a sample


def evolve(
    fields: Path,
    output: Path,
    evolution: Evolution,
    threads: int = 1,
    checkpoint_seconds: float = 300,
) -> None:
    """Evolve each configuration of a chain by Hamilton's equations, and record Q(t)."""
    with netcdf.opening(fields, "fields") as file:
        source = netcdf.take(file, skip=tuple(DIMENSIONS))
    ensemble = ensemble_from(source.attrs)
    evolution = evolution.suited_to(ensemble.model)
    identity = digest(ensemble.identity, source.attrs["chain"], evolution.identity)
    checkpoints = Checkpoints(output, identity, checkpoint_seconds)
    state = Fields(Lattice(ensemble.N, ensemble.precision, threads), ensemble.model.higgs)
    records: list[Record] = []
    saved = 0

    def run(position: int) -> Record:
        def save() -> None:
            nonlocal saved
            for finished in range(saved, position):
                checkpoints.save(f"trajectory-{finished}", records[finished])
            saved = position
            progress = trajectory.progress()
            progress.attrs["position"] = position
            checkpoints.save("state", progress, state)

        progress = checkpoints.load("state", state)
        if progress is None or progress.attrs["position"] != position:
            progress = None
            with netcdf.opening(fields, "fields", again=True) as file:
                take_fields(file, state, position)
        trajectory = Trajectory(state, ensemble.model, evolution, progress)
        while not trajectory.finished:
            trajectory.advance()
            done = position + trajectory.done / evolution.samples
            checkpoints.tick(done / ensemble.chain_length, save)
        return trajectory.record()

    for position in range(ensemble.chain_length):
        records.append(checkpoints.load(f"trajectory-{position}") or run(position))
    result = Record.stacked(records, "config")
    result.add("config", "config", source["config"])
    result.attrs = {**source.attrs, **asdict(evolution), **records[-1].attrs}
    TRAJECTORIES.write(output, result)
    checkpoints.finish()


def cost(task: Task, machine: Machine) -> Cost:
    ensemble, run = task.find(Ensemble), task.find(Evolution)
    forces = forces_per_step(run.integrator) * run.steps_per_sample
    steps = run.samples * (forces * field_factor(ensemble.model) + SAMPLE)
    cooled_mb, trajectory_bytes = 0.0, SAMPLE_BYTES
    if run.topology:
        cooled_mb = numbers_mb(COOLING_NUMBERS, ensemble.N, ensemble.precision)
        trajectory_bytes += TOPOLOGY_BYTES
        cooling = COOLING + FLOW_STEP * len(cooling_steps(run.cool_depth))
        steps += run.coolings * (cooling + CALIBRATION / run.coolings_per_calibration)
    seconds = steps * machine.step_seconds(ensemble.N, ensemble.precision)
    length, millions = ensemble.chain_length, 1e-6 * run.samples
    return Cost(
        UNIT_SECONDS + length * (seconds + run.samples * PYTHON_SECONDS),
        BASE_MB + 3 * fields_mb(ensemble) + cooled_mb + millions * (60 + 40 * length),
        0.1 + millions * (TIME_BYTES + length * trajectory_bytes),
    )


EVOLVE = Stage(evolve, reads=(FIELDS,), writes=(TRAJECTORIES,), version=1, cost=cost)
