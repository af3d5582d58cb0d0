"""evolve: run a Hamilton trajectory from each configuration of a chain, and store them."""

from dataclasses import asdict
from pathlib import Path

from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.record import Record
from simcore.settings import Evolution, digest
from simcore.simulation.trajectory import Trajectory
from simcore.stages.derive import ensemble_from
from simcore.storage import netcdf
from simcore.storage.checkpoint import Checkpoints
from simcore.storage.fields import DIMENSIONS, take_fields


def evolve(
    fields: Path,
    output: Path,
    evolution: Evolution,
    threads: int = 1,
    checkpoint_seconds: float = 300,
) -> None:
    with netcdf.opening(fields, "fields") as file:
        source = netcdf.take(file, skip=tuple(DIMENSIONS))
    ensemble = ensemble_from(source.attrs)
    identity = digest(asdict(ensemble), source.attrs["chain"], asdict(evolution))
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
            with netcdf.opening(fields, "fields") as file:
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
    result.attrs = {**source.attrs, **asdict(evolution)}
    netcdf.write(output, "trajectories", result)
    checkpoints.finish()
