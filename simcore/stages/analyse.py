"""average and fit: from a point's chains to its numbers."""

from collections.abc import Iterator
from pathlib import Path

from simcore.analysis import result
from simcore.analysis.average import average as average_chains
from simcore.errors import InputError
from simcore.record import Record
from simcore.settings import Origins, Window
from simcore.stages.derive import ensemble_from
from simcore.storage import netcdf
from simcore.storage.layout import history_name, trajectories_name


def average(
    histories: Path, trajectories: Path, chains: int, output: Path, origins: Origins
) -> None:
    """Of the first `chains` chains in the two folders."""

    def pairs() -> Iterator[tuple[Record, Record]]:
        for chain in range(chains):
            history = netcdf.read(histories / history_name(chain), "history")
            runs = netcdf.read(trajectories / trajectories_name(chain), "trajectories")
            same = ensemble_from(history.attrs) == ensemble_from(runs.attrs)
            if not (same and history.attrs["chain"] == runs.attrs["chain"] == chain):
                raise InputError(
                    f"{histories} and {trajectories} disagree on what chain {chain} is"
                )
            yield history, runs

    netcdf.write(output, "average", Record.from_xarray(average_chains(pairs(), origins.t_b)))


def fit(average: Path, output: Path, window: Window) -> None:
    fitted = result.fit(netcdf.read(average, "average").to_xarray(), window)
    netcdf.write(output, "fit", Record.from_xarray(fitted))
