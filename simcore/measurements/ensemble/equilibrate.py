"""equilibrate: run one chain, and store its configurations and its trace."""

from pathlib import Path

import numpy as np

from simcore.base.columns import digest
from simcore.base.record import Record
from simcore.errors import StorageError
from simcore.measurements.ensemble.chain import Chain
from simcore.measurements.ensemble.derive import DERIVE, PARAMETERS, ensemble_from
from simcore.point.ensemble import Ensemble
from simcore.storage import netcdf
from simcore.storage.checkpoint import Checkpoints
from simcore.storage.fields import MEANINGS, put_fields
from simcore.tasks.costs import BASE_MB, UNIT_SECONDS, Cost, Machine, field_factor, fields_mb
from simcore.tasks.stage import File, Stage, Task
from simcore.theory.splitting import forces_per_step

BULK = {
    "energy": ("H per site", "1/a"),
    "electric": ("electric energy per site", "1/a"),
    "scalar_kinetic": ("kinetic energy of the Higgs field per site", "1/a"),
    "gradient": ("gradient energy of the Higgs field per site", "1/a"),
    "potential": ("Higgs potential per site", "1/a"),
    "plaquette": ("mean of 1 - Re U_mn", "1"),
    "phi2": ("mean of |phi|^2", "1/a^2"),
    "link": ("mean of phi.U phi(x+m) / |phi||phi(x+m)|", "1"),
    "gauss_violation": ("root mean square of the Gauss constraint over sites", "1/a"),
}
CHAIN = {
    "t_therm": ("time since the start of the chain", "a"),
    "accepted": ("whether the update was accepted", "1"),
}
FIELDS = File("fields", "fields-{chain}.nc", MEANINGS)
TRACE = File("history", "history-{chain}.nc", BULK | CHAIN)
TRACE_MB = 0.1
UPDATE_STEPS = {"langevin": 5.0, "heat_bath": 40.0}
PYTHON_SECONDS = {"langevin": 2e-4, "heat_bath": 1.5e-3}


def equilibrate(
    parameters: Path,
    chain: int,
    fields: Path,
    history: Path,
    threads: int = 1,
    checkpoint_seconds: float = 300,
) -> None:
    """Thermalise one chain of a point, and store its configurations."""
    ensemble = ensemble_from(PARAMETERS.read(parameters).attrs)
    checkpoints = Checkpoints(history, digest(ensemble.identity, chain), checkpoint_seconds)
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
        netcdf.define(file, "config", {"config": length}, int, MEANINGS)[:] = indices
        for position in range(length):
            if checkpoints.load(f"config-{position}", running.fields) is None:
                raise StorageError(f"a configuration in {checkpoints.folder} was lost; run again")
            put_fields(file, running.fields, position, length)
    TRACE.write(history, record)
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


def cost(task: Task, machine: Machine) -> Cost:
    ensemble = task.find(Ensemble)
    forces = forces_per_step(ensemble.INTEGRATOR) * ensemble.steps_per_update + 1
    steps = (forces + UPDATE_STEPS[ensemble.thermaliser]) * field_factor(ensemble.model)
    update = steps * machine.step_seconds(ensemble.N, ensemble.precision)
    seconds = UNIT_SECONDS + ensemble.updates * (update + PYTHON_SECONDS[ensemble.thermaliser])
    disk = TRACE_MB
    if task.keep:
        disk += ensemble.chain_length * fields_mb(ensemble)
    return Cost(seconds, BASE_MB + 3 * fields_mb(ensemble), disk)


EQUILIBRATE = Stage(equilibrate, reads=(PARAMETERS,), writes=(FIELDS, TRACE), cost=cost)


def chains_of(ensemble: Ensemble, chains: int, keep_fields: bool = True) -> Task:
    """The task that every measurement on an ensemble's configurations starts from."""
    return Task(EQUILIBRATE, None, (Task(DERIVE, ensemble),), chains, keep_fields)
