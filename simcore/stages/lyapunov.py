"""lyapunov: store the distances between twin trajectories."""

from pathlib import Path

from simcore.settings import Twins
from simcore.simulation.twins import twin_distances
from simcore.storage import netcdf


def lyapunov(output: Path, twins: Twins) -> None:
    netcdf.write(output, "distances", twin_distances(twins))
