"""The averages over a point's chains that release 1.0 stored."""

from collections.abc import Iterable

import xarray as xr


def upgraded(average: xr.Dataset, names: Iterable[str]) -> xr.Dataset:
    """Of these observables they hold no bias of the time step, and no mean at the trajectories'
    starts. The chain's own mean stands in for that."""
    older = [name for name in names if f"{name}_start" not in average]
    starts = {f"{name}_start": average[name] for name in older}
    return average.assign(starts | {f"{name}_bias": xr.zeros_like(average[name]) for name in older})
