"""The rate from the diffusion of the Chern-Simons number along trajectories: the paper's method."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import log, sqrt
from typing import Any, ClassVar, Self

from simcore.base.cautions import Kind
from simcore.measurements.diffusion.analyse import AVERAGE, AVERAGES, DRAW, FIT, FITTED
from simcore.measurements.diffusion.choose import CHOOSE, errors_after_stop, relative_error
from simcore.measurements.diffusion.evolve import EVOLVE
from simcore.measurements.diffusion.settings import Evolution, Origins, Window
from simcore.measurements.ensemble.derive import DERIVE
from simcore.measurements.ensemble.equilibrate import EQUILIBRATE, chains_of
from simcore.point.ensemble import Ensemble, check_rounded, check_step
from simcore.point.sampling import (
    EARLY_WINDOW,
    Sampling,
    Target,
    narrowest_window,
)
from simcore.tasks.measurement import Cells, Point, Read
from simcore.tasks.rounds import InRounds, with_shortfall
from simcore.tasks.stage import Task
from simcore.theory.model import log_rate

MOST_SAMPLES_PER_CHAIN = 25_000_000
MOST_UPDATES = 5_000_000
COARSEST_DT = {"leapfrog": 0.1, "omelyan2": 0.3, "omelyan4": 0.6}
SHORTEST_SAFE_FIT_MIN = 20
# The relative variance of one trajectory's rate, times t_run/fit_max, as the paper's rows have it.
SCATTER = 2.5
FIRST_COLUMNS = (
    *("configs", "kappa", "kappa_err", "log_rate", "log_rate_err", "Tc_over_T"),
    *("plaquette", "plaquette_err", "phi2", "phi2_err", "link", "link_err"),
    *("energy_drift", "gauss_violation", "warnings"),
)
LAST_COLUMNS = (
    *("Gamma", "Gamma_err", "step", "step_err", "energy", "energy_err"),
    *("link_trajectory", "link_trajectory_err", "chains", "model", "rho", "beta_c", "v2_mode"),
    *("t_run", "dt", "fit_min", "fit_max", "precision", "thermaliser", "seed"),
    *(
        "kappa_syst",
        "kappa_late",
        "kappa_late_err",
        "integrator",
        "phi2_trajectory",
        "phi2_trajectory_err",
    ),
)
LOGARITHMS = ("log_kappa_top", "log_kappa_top_err")

COARSE_STEP = Kind(
    "coarse_step",
    "dt above {most:g} can bias {integrator}, and with it the rate",
    "halve dt and compare",
    "The row's `dt` is coarser than any at which its integrator was checked.",
)


@dataclass(frozen=True)
class Diffusion(InRounds):
    ensemble: Ensemble
    evolution: Evolution
    origins: Origins
    window: Window
    sampling: Sampling = field(default_factory=Sampling)
    target: Target = field(default_factory=Target)

    STAGES: ClassVar = (DERIVE, EQUILIBRATE, EVOLVE, AVERAGE, FIT, DRAW, CHOOSE)
    STUDY: ClassVar = f"{__name__}.study"
    HEADLINE: ClassVar = ("kappa", "kappa_syst", "kappa_top", "kappa_top_limit")

    @classmethod
    def from_row(cls, cells: Cells, ensemble: Ensemble) -> Self | None:
        if not cells.asks("diffusion", "hamilton"):
            return None
        given = cells.build(Evolution)
        with cells.blaming("dt"):
            evolution = given.suited_to(ensemble.model)
            check_step("dt", evolution.dt, evolution.integrator, ensemble.model)
            evolution.check_rounded()
            check_rounded(ensemble, "therm_interval", ensemble.interval, ensemble.therm_dt)
        origins = Origins(cells.values.get("t_b", evolution.t_run / 2))
        window, sampling, target = cells.build(Window), cells.build(Sampling), cells.build(Target)
        asked = cls(ensemble, evolution, origins, window, sampling, target)
        asked._check(cells)
        return asked

    def _check(self, cells: Cells) -> None:
        run, window, require = self.evolution, self.window, cells.require
        cause = f"the fit window ends at {window.fit_max:g}, beyond t_run = {run.t_run:g}"
        require(window.fit_max <= run.t_run, "fit_max", cause)
        require(
            (self.origins.t_b or 0) < run.t_run, "t_b", f"must be less than t_run = {run.t_run:g}"
        )
        step = run.interval * (run.samples_per_cooling if run.topology else 1)
        narrowest = narrowest_window(step, window.fit_max)
        cause = f"the fit window must be at least {narrowest:g} wide"
        require(window.fit_max - window.fit_min >= narrowest - 1e-9, "fit_max", cause)
        cause = f"a chain may hold {MOST_SAMPLES_PER_CHAIN} samples; lower t_run or chain_length"
        require(run.samples * self.ensemble.chain_length <= MOST_SAMPLES_PER_CHAIN, "t_run", cause)
        cause = f"a chain may have {MOST_UPDATES} updates; lower t_therm, t_gap or chain_length"
        require(self.ensemble.updates <= MOST_UPDATES, "t_therm", cause)
        self.check_cap(cells)
        if run.dt > (most := COARSEST_DT[run.integrator]):
            cells.notes.append(COARSE_STEP(most=most, integrator=run.integrator))
        if window.fit_min < SHORTEST_SAFE_FIT_MIN:
            cells.notes.append(EARLY_WINDOW(effect="overestimate kappa"))

    @property
    def chain_length(self) -> int:  # type: ignore[override]
        return self.ensemble.chain_length

    @property
    def scatter(self) -> float:
        """If transitions are frequent."""
        return sqrt(SCATTER * self.window.fit_max / (self.evolution.t_run * self.chain_length))

    def _tasks(self, number: int) -> list[Task]:
        chains = chains_of(self.ensemble, number, self.sampling.keep_fields)
        average = Task(AVERAGE, self.origins, (Task(EVOLVE, self.evolution, (chains,), number),))
        fit = Task(FIT, self.window, (average,))
        return [average, fit, Task(DRAW, None, (fit,))]

    def _choice(self, tasks: list[Task]) -> Task:
        fit = next(task for task in tasks if task.stage is FIT)
        return Task(CHOOSE, replace(self.target, max_configs=self.cap), (fit,))

    @classmethod
    def columns(cls, asked: Sequence[Self]) -> Sequence[str]:
        from simcore.measurements.diffusion.topological import COLUMNS

        if any(each.evolution.topology for each in asked):
            return FIRST_COLUMNS + COLUMNS + LAST_COLUMNS + LOGARITHMS
        return FIRST_COLUMNS + LAST_COLUMNS

    def outline(self) -> dict[str, Any]:
        chains = min(self.likely_chains, self.most_chains)
        about = "~" if self.target.target_error else ""
        configs, t_run = chains * self.ensemble.chain_length, self.evolution.t_run
        return {
            "configs": f"{about}{configs}",
            "chains": f"{about}{chains}",
            "t_run": f"{t_run:.10g}",
        }

    def row(self, read: Read, point: Point) -> dict[str, Any]:
        fit = read(FITTED)
        row: dict[str, Any] = {name: fit[name].item() for name in fit.variables}
        row |= {name: fit.attrs[name] for name in ("configs", "chains", "warnings")}
        if self.target.target_error:
            row |= errors_after_stop(fit, read(AVERAGES), self.window)
            row["warnings"] = with_shortfall(
                row["warnings"], relative_error(row), self.target, self.cap
            )
        if point.beta_c and row["kappa"] > 0:
            row["log_rate"] = log_rate(row["kappa"], self.ensemble.beta, point.beta_c)
            row["log_rate_err"] = row["kappa_err"] / row["kappa"]
        if row.get("kappa_top", 0) > 0:
            row["log_kappa_top"] = log(row["kappa_top"])
            row["log_kappa_top_err"] = row["kappa_top_err"] / row["kappa_top"]
        return row


MEASUREMENT = Diffusion
