"""Estimates of CPU time, memory and disk. Work is counted in steps: one kick and one drift of
every site, with the Higgs field. The other kernels' shares are those of `simcore bench`."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from simcore.lattice.geometry import best_split, has_parity
from simcore.point.ensemble import Ensemble
from simcore.theory.model import Model

# Time for one step of one vector of sites, on a slow core of today with AVX2.
NOMINAL_VECTOR_NS = 170.0
PURE_GAUGE_STEP, HYPERCHARGE_FACTOR = 0.65, 1.25
# Where the lanes of a vector have both colours of the chequerboard.
MIXED_STEP, MIXED_SWEEP = 1.1, 2.5
UNIT_SECONDS = 0.1  # to set a unit up and store it
PRESENTATION_SECONDS = 8.0
FLOW_STEP, CALIBRATION = 0.6, 25.0  # a step of cooling and a descent to the vacuum, in time steps
BASE_MB = 400
HIGGS_NUMBERS, PURE_NUMBERS = 29, 21  # in the fields of one site
MUCH_CHEAPER = 0.6


class Cost(NamedTuple):
    seconds: float = UNIT_SECONDS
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

    def _seconds(self, N: int, precision: str, mixed: float) -> float:
        split = best_split(N, precision, self.vector_bytes)
        return 1e-9 * self.vector_ns * N**3 / prod(split) * (1 if has_parity(N, split) else mixed)

    def step_seconds(self, N: int, precision: str) -> float:
        return self._seconds(N, precision, MIXED_STEP)

    def sweep_seconds(self, N: int, precision: str) -> float:
        """Of a step's worth of work in sweeps that move one colour at a time."""
        return self._seconds(N, precision, MIXED_SWEEP)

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


def field_factor(model: Model) -> float:
    """The work with this model's fields, over that with SU(2) and the doublet."""
    if not model.higgs:
        return PURE_GAUGE_STEP
    return HYPERCHARGE_FACTOR if model.z else 1.0


def numbers_mb(numbers: int, N: int, precision: str) -> float:
    """Of so many numbers a site."""
    return 1e-6 * numbers * N**3 * (4 if precision == "float32" else 8)


def fields_mb(ensemble: Ensemble) -> float:
    numbers = HIGGS_NUMBERS if ensemble.model.higgs else PURE_NUMBERS
    return numbers_mb(numbers, ensemble.N, ensemble.precision)
