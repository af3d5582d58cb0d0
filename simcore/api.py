"""Thermalise a lattice, evolve it, or measure a whole point. `simcore` exports these."""

from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xarray as xr

from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.lattice.field import Fields
from simcore.measurements.diffusion.evolve import TRAJECTORIES
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.diffusion.trajectory import Trajectory
from simcore.measurements.ensemble.chain import Chain
from simcore.point.ensemble import Ensemble
from simcore.storage.netcdf import provenance
from simcore.theory.model import Model


def _expect(**arguments: tuple[Any, type]) -> None:
    for name, (value, kind) in arguments.items():
        if not isinstance(value, kind):
            raise InputError(f"{name} is {value!r}; it must be a simcore.{kind.__name__}")


def thermalise(ensemble: Ensemble, chain: int = 0, threads: int = 1) -> Fields:
    """The first configuration of a chain. Different chains are independent."""
    _expect(ensemble=(ensemble, Ensemble))
    chain = checked("chain", chain, int, minimum=0)
    running = Chain(ensemble, chain, checked("threads", threads, int, minimum=1))
    while not running.configurations:
        running.update()
    return running.fields


def evolve(fields: Fields, model: Model, evolution: Evolution) -> xr.Dataset:
    """Evolve `fields` in place and return the measurements."""
    _expect(fields=(fields, Fields), model=(model, Model), evolution=(evolution, Evolution))
    evolution = evolution.suited_to(model)
    evolution.check_rounded()
    trajectory = Trajectory(fields, model, evolution)
    while not trajectory.finished:
        trajectory.advance()
    record, lattice = trajectory.record(), fields.lattice
    record.attrs = provenance(
        {"N": lattice.N, "precision": lattice.precision, **asdict(model), **asdict(evolution)}
        | record.attrs
    )
    record.meanings = TRAJECTORIES.variables
    return record.to_xarray()


def measure(results: str | Path | None = None, threads: int = 1, **columns: Any) -> dict[str, Any]:
    """The summary's row for a point with these columns, simulated in this process.

    With `results`, it keeps its simulations in that folder, and takes up those that are there.
    """
    from simcore.base.parsing.table import Row
    from simcore.config.critical import CriticalCouplings
    from simcore.config.points import make_point
    from simcore.config.schema import schema
    from simcore.tasks.local import complete
    from simcore.tasks.store import Store
    from simcore.workflow.presentation.summary import tabulate_points

    place = Row(Path("simcore.measure"), 1, {})
    seed = checked("seed", columns.pop("seed", 1), int)
    own = schema("point").checked({"name": "point", **columns}, place.where)
    point = make_point(place, own, {"seed": seed}, CriticalCouplings(), False)
    with TemporaryDirectory() as temporary:
        store = Store(Path(results or temporary).expanduser())
        for measurement in point.measurements:
            complete(measurement, store, checked("threads", threads, int, minimum=1))
        return tabulate_points([point], store).drop(columns="extra").to_dict("records")[0]
