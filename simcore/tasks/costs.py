"""Estimates of CPU time, memory and disk. Work is counted in steps: one kick and one drift of
every site, with the Higgs field. The other kernels' shares are those of `simcore bench`."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from simcore.lattice.geometry import best_split
from simcore.point.ensemble import Ensemble

# Time for one step of one vector of sites, on a slow core of today with AVX2.
NOMINAL_VECTOR_NS = 170.0
PURE_GAUGE_STEP = 0.65
JOB_SECONDS, PRESENTATION_SECONDS = 0.5, 8.0
FLOW_STEP, CALIBRATION = 0.64, 45.0  # a step of cooling and a descent to the vacuum, in time steps
BASE_MB = 400
HIGGS_NUMBERS, PURE_NUMBERS = 29, 21  # in the fields of one site
MUCH_CHEAPER = 0.6


class Cost(NamedTuple):
    seconds: float = JOB_SECONDS
    memory_mb: float = BASE_MB
    disk_mb: float = 0.0


def together(costs: Iterable[Cost]) -> Cost:
    """The memory is that of the largest job."""
    seconds, memory, disk = zip(*costs, strict=True)
    return Cost(sum(seconds), max(memory), sum(disk))


@dataclass(frozen=True)
class Machine:
    vector_ns: float = NOMINAL_VECTOR_NS
    vector_bytes: int | None = 32  # None: this machine's

    def step_seconds(self, N: int, precision: str) -> float:
        return 1e-9 * self.vector_ns * N**3 / prod(best_split(N, precision, self.vector_bytes))

    def cheaper_size(self, N: int, precision: str) -> tuple[int, float] | None:
        """A nearby N that costs at most 60% as much per site, and by what factor less."""
        nearby = sorted(
            (n for n in range(max(4, N - 2), N + 3) if n != N), key=lambda n: abs(n - N)
        )
        per_site = {n: self.step_seconds(n, precision) / n**3 for n in (N, *nearby)}
        best = min(nearby, key=lambda n: round(per_site[n] / per_site[N], 6))
        return (
            (best, per_site[N] / per_site[best])
            if per_site[best] < MUCH_CHEAPER * per_site[N]
            else None
        )


def step_share(ensemble: Ensemble) -> float:
    return 1.0 if ensemble.model.higgs else PURE_GAUGE_STEP


def numbers_mb(numbers: int, N: int, precision: str) -> float:
    """Of so many numbers a site."""
    return 1e-6 * numbers * N**3 * (4 if precision == "float32" else 8)


def fields_mb(ensemble: Ensemble) -> float:
    numbers = HIGGS_NUMBERS if ensemble.model.higgs else PURE_NUMBERS
    return numbers_mb(numbers, ensemble.N, ensemble.precision)
