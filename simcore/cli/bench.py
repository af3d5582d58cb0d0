"""simcore bench: print the benchmarks."""

import json

from tabulate import tabulate

from simcore.lattice import target
from simcore.lattice.geometry import Lattice
from simcore.measurements import benchmark, rate_benchmark
from simcore.measurements.barrier import benchmark as ladder_benchmark
from simcore.measurements.barrier.settings import SMALLEST_N
from simcore.point.ensemble import Ensemble

V2 = 0.26273  # the paper's N = 24 scan


def bench(
    size: int,
    precision: str,
    model: str,
    threads: int,
    as_json: bool,
    step_only: bool,
    thermalisers: float | None,
    ladder: bool = False,
) -> None:
    lattice = Lattice(size, precision, threads)
    v2 = V2 if model == "higgs" else None
    ensemble = Ensemble(size, thermalisers or 10, v2, precision=precision)
    result = {"size": size, "precision": precision, "model": model, "threads": lattice.threads}
    result |= {"cpu": target.cpu()[0], "lanes": lattice.lanes}
    if thermalisers:
        rows = benchmark.thermaliser_costs(ensemble, threads)
        print(json.dumps({**result, "thermalisers": rows}) if as_json else tabulate(rows, "keys"))
        return
    result |= benchmark.step(lattice, ensemble.model)
    if ladder:
        result |= ladder_benchmark.figure_of_merit(size, precision)
    if not step_only and model == "higgs" and size % 2 == 0 and size >= SMALLEST_N:
        result |= ladder_benchmark.updates(size, precision, threads)
        result |= ladder_benchmark.hypercharge(size, precision, threads)
    if not step_only:
        result |= benchmark.kernels(lattice, ensemble.model)
        result |= rate_benchmark.calls()
        if size <= benchmark.LARGEST_TRAJECTORY:
            result |= benchmark.trajectories(ensemble, threads)
    print(json.dumps(result) if as_json else tabulate(result.items(), disable_numparse=True))
