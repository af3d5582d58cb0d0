"""What figures and tables are made from. They pick points by their physics, never by name."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import xarray as xr

from simcore.base.resources import DATA
from simcore.base.statistics.resampling import Estimate

Table = tuple[pd.DataFrame, str]  # with its caption


@dataclass(frozen=True)
class Results:
    points: pd.DataFrame  # the summary's columns, and `extra`
    average: Callable[[int], xr.Dataset]  # the data behind the row with this index
    datasets: list[xr.Dataset]  # the results of the measurements that belong to no row

    def of_kind(self, kind: str) -> list[xr.Dataset]:
        return [dataset for dataset in self.datasets if dataset.attrs["kind"] == kind]

    @property
    def rows(self) -> pd.DataFrame:
        """The points of the summary."""
        return self.points[~self.points["extra"]]

    def longest(self, **physics: float) -> pd.Series | None:
        """The point with these values whose trajectories are longest."""
        found = where(self.points, **physics)
        return found.loc[found["t_run"].idxmax()] if len(found) else None


def where(frame: pd.DataFrame, **values: object) -> pd.DataFrame:
    for column, value in values.items():
        frame = frame[frame[column] == value]
    return frame


def estimate(data: pd.DataFrame | pd.Series, name: str) -> Estimate:
    return Estimate(data[name], data[f"{name}_err"])


def paired(*names: str) -> list[str]:
    """Each name, followed by that of its error."""
    return [name + suffix for name in names for suffix in ("", "_err")]


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / f"{name}.tsv", sep="\t", comment="#")
