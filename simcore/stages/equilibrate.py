"""equilibrate: run one chain, and store its configurations and its history."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from simcore.errors import StorageError
from simcore.record import Record
from simcore.settings import Ensemble, digest
from simcore.simulation.chain import Chain
from simcore.stages.derive import ensemble_from
from simcore.storage import netcdf
from simcore.storage.checkpoint import Checkpoints
from simcore.storage.fields import put_fields


def equilibrate(
    parameters: Path,
    chain: int,
    fields: Path,
    history: Path,
    threads: int = 1,
    checkpoint_seconds: float = 300,
) -> None:
    ensemble = ensemble_from(netcdf.read(parameters, "parameters").attrs)
    checkpoints = Checkpoints(history, digest(asdict(ensemble), chain), checkpoint_seconds)
    running = _resumed(ensemble, chain, threads, checkpoints) or Chain(ensemble, chain, threads)
    while running.done < ensemble.updates:
        reached = running.configurations
        running.update()
        if running.configurations > reached:
            checkpoints.save(f"config-{reached}", Record(), running.fields)
        checkpoints.tick(
            running.done / ensemble.updates,
            lambda: checkpoints.save("state", running.progress(), running.fields),
        )
    record, length = running.record(), ensemble.chain_length
    with netcdf.creating(fields, "fields", record.attrs) as file:
        indices = chain * length + np.arange(length)
        netcdf.define(file, "config", {"config": length}, int)[:] = indices
        for position in range(length):
            if checkpoints.load(f"config-{position}", running.fields) is None:
                raise StorageError(f"a configuration in {checkpoints.folder} was lost; run again")
            put_fields(file, running.fields, position, length)
    netcdf.write(history, "history", record)
    checkpoints.finish()


def _resumed(
    ensemble: Ensemble, index: int, threads: int, checkpoints: Checkpoints
) -> Chain | None:
    """The chain as last saved, if that and the configurations before it can all be read."""
    progress = checkpoints.load("state")
    if progress is None:
        return None
    chain = Chain(ensemble, index, threads)
    chain.resume(progress)
    names = [*(f"config-{position}" for position in range(chain.configurations)), "state"]
    return chain if all(checkpoints.load(name, chain.fields) for name in names) else None
