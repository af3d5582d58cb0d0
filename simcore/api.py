"""Thermalise a lattice and evolve it, from Python. `simcore` exports these."""

from dataclasses import asdict

import xarray as xr

from simcore.lattice.field import Fields
from simcore.settings import Ensemble, Evolution
from simcore.simulation.chain import Chain
from simcore.simulation.trajectory import Trajectory
from simcore.stages.evolve import TRAJECTORIES
from simcore.storage.netcdf import provenance
from simcore.theory.model import Model


def thermalise(ensemble: Ensemble, chain: int = 0, threads: int = 1) -> Fields:
    """The first configuration of a chain. Different chains are independent."""
    running = Chain(ensemble, chain, threads)
    while not running.configurations:
        running.update()
    return running.fields


def evolve(fields: Fields, model: Model, evolution: Evolution) -> xr.Dataset:
    """Evolve `fields` in place and return the measurements."""
    trajectory = Trajectory(fields, model, evolution)
    while not trajectory.finished:
        trajectory.advance()
    record, lattice = trajectory.record(), fields.lattice
    record.attrs = provenance(
        {"N": lattice.N, "precision": lattice.precision, **asdict(model), **asdict(evolution)}
    )
    record.meanings = TRAJECTORIES.variables
    return record.to_xarray()
