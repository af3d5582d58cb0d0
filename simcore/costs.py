"""Estimates of CPU time, memory and disk. Work is counted in site-steps: one kick and one drift
of one site with the Higgs field. The other kernels' shares are those of `simcore bench`."""

from dataclasses import dataclass
from math import prod

from simcore.config.plan import Point
from simcore.lattice.geometry import best_split
from simcore.settings import Ensemble, Twins
from simcore.theory.splitting import forces_per_step

# Time for one step of one vector of sites, on a slow core of today with AVX2.
NOMINAL_VECTOR_NS = 170.0
PURE_GAUGE_STEP = 0.65
SAMPLE, COOLING, FLOW_STEP, CALIBRATION = 1.1, 10.0, 0.62, 60.0
UPDATE = {"langevin": 8.0, "heat_bath": 45.0}
JOB_SECONDS, ANALYSIS_SECONDS, PRESENTATION_SECONDS = 0.5, 6.0, 8.0
PYTHON_SECONDS = {"langevin": 2e-4, "heat_bath": 1.5e-3, "sample": 3e-6}
BASE_MB = 400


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
        return (best, per_site[N] / per_site[best]) if per_site[best] < 0.6 * per_site[N] else None

    def equilibrate_seconds(self, ensemble: Ensemble) -> float:
        """For one chain."""
        forces = forces_per_step(ensemble.INTEGRATOR) * ensemble.steps_per_update + 1
        steps = (forces + UPDATE[ensemble.thermaliser]) * _share(ensemble)
        step = self.step_seconds(ensemble.N, ensemble.precision)
        return JOB_SECONDS + ensemble.updates * (
            steps * step + PYTHON_SECONDS[ensemble.thermaliser]
        )

    def evolve_seconds(self, point: Point) -> float:
        """For one chain."""
        ensemble, run = point.ensemble, point.evolution
        forces = forces_per_step(run.integrator) * run.steps_per_sample
        steps = run.samples * (forces * _share(ensemble) + SAMPLE)
        if run.topology:
            cooling = COOLING + FLOW_STEP * (8 * run.cool_depth + 3)
            steps += run.coolings * (cooling + CALIBRATION / run.coolings_per_calibration)
        seconds = steps * self.step_seconds(ensemble.N, ensemble.precision)
        return JOB_SECONDS + ensemble.chain_length * (
            seconds + run.samples * PYTHON_SECONDS["sample"]
        )

    def point_seconds(self, point: Point) -> float:
        chain = self.equilibrate_seconds(point.ensemble) + self.evolve_seconds(point)
        return point.chains * chain + ANALYSIS_SECONDS

    def twins_seconds(self, twins: Twins) -> float:
        chain = self.equilibrate_seconds(Ensemble(twins.N, twins.beta, precision="float64"))
        return twins.pairs * (chain + 400 * twins.beta * self.step_seconds(twins.N, "float64"))


def _share(ensemble: Ensemble) -> float:
    return 1.0 if ensemble.model.higgs else PURE_GAUGE_STEP


def fields_mb(ensemble: Ensemble) -> float:
    numbers = 29 if ensemble.model.higgs else 21
    return 1e-6 * numbers * ensemble.N**3 * (4 if ensemble.precision == "float32" else 8)


def simulation_mb(point: Point) -> int:
    copies = 5 if point.evolution.topology else 3
    series = 1e-6 * point.evolution.samples * (60 + 40 * point.ensemble.chain_length)
    return round(BASE_MB + copies * fields_mb(point.ensemble) + series)


def analysis_mb(point: Point) -> int:
    series = 1e-6 * point.evolution.samples * (120 + 40 * point.ensemble.chain_length)
    return round(BASE_MB + series + 0.25 * point.chains)


def disk_mb(point: Point) -> float:
    ensemble, run = point.ensemble, point.evolution
    config = point.keep_fields * fields_mb(ensemble) + 1e-6 * run.samples * (10 + 4 * run.topology)
    return 0.5 + point.chains * (ensemble.chain_length * config + 8e-6 * run.samples + 0.2)
