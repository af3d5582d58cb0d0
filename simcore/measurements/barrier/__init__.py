"""Rates too small to count: Γ = P(top of the barrier) × the flux through it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, log
from typing import Any, ClassVar, Self

from simcore.measurements.barrier.checks import size_notes
from simcore.measurements.barrier.planner import LadderRound
from simcore.measurements.barrier.settings import MOST_RUNGS, Ladder
from simcore.measurements.barrier.stages import (
    ANALYSE,
    ANALYSED,
    LADDER_DIAGNOSTICS,
    RUNG,
    ladder_cost,
    ladder_task,
)
from simcore.point.ensemble import Ensemble
from simcore.point.langevin_step import check_dt, usual_dt
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement, Point, Read
from simcore.tasks.stage import Task
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.model import kappa_per_rate

RATES = ("log_kappa_top", "log_kappa_top_err", "kappa_top", "kappa_top_err")
PRIMED = ("log_kappa_prime", "log_kappa_prime_err")
MEASURED = (
    *("log_top", "log_top_err", "shots", "windings"),
    *("plaquette", "plaquette_err", "phi2", "phi2_err"),
)


@dataclass(frozen=True)
class Barrier(Measurement):
    ensemble: Ensemble
    ladder: Ladder

    STAGES: ClassVar = (RUNG, ANALYSE, LADDER_DIAGNOSTICS)
    HEADLINE: ClassVar = ("log_kappa_top", "log_kappa_prime")

    @classmethod
    def from_row(cls, cells: Cells, ensemble: Ensemble) -> Self | None:
        if not cells.asks("barrier"):
            return None
        cap, model = cells.values.get("max_configs", Ladder.most_chains), ensemble.model
        ladder = cells.build(Ladder, seed=ensemble.seed, most_chains=cap)
        if ladder.gauss:
            ladder = replace(ladder, dt=None, eta=Ladder.eta)
        elif ladder.dt:
            with cells.blaming("dt"):
                check_dt(ladder.dt, model)
        cause = "pure SU(2) has no Higgs coupling to go round by"
        cells.require(model.higgs or not ladder.barrier_rho, "barrier_rho", cause)
        cause = "this method needs the Higgs field"
        cells.require(model.higgs or not ladder.barrier_lift, "barrier_lift", cause)
        cause = "it uses no ladder, so barrier_rho has no effect"
        cells.require(not (ladder.barrier_rho and ladder.barrier_lift), "barrier_lift", cause)
        cause = f"the ladder to this point would have over {MOST_RUNGS} rungs; use a warmer point"
        with cells.blaming("method"):
            plan = LadderRound.first(ladder, [model])
        cells.require(len(plan.path) <= MOST_RUNGS, "method", cause)
        cause = f"{cap} is below the {len(plan.chain_ids)} chains that the ladder starts with"
        cells.require(cap >= len(plan.chain_ids), "max_configs", cause)
        cells.notes += size_notes(ladder, model)
        return cls(ensemble, ladder)

    def tasks(self, decided: Decided) -> list[Task]:
        analysis = ladder_task(self.ladder, [self.ensemble.model], decided)
        return [analysis, Task(LADDER_DIAGNOSTICS, None, (analysis,))]

    def cost(self, machine: Machine) -> Cost:
        return ladder_cost(self.ladder, [self.ensemble.model], machine)

    @classmethod
    def columns(cls, asked: Sequence[Self]) -> Sequence[str]:
        dynamics = {each.ladder.dynamics for each in asked}
        by_dynamics = {"hamilton": RATES, "overdamped": PRIMED}
        rates = [name for key, names in by_dynamics.items() if key in dynamics for name in names]
        return (*rates, *MEASURED, "rungs", "chains", "warnings", "method", "seed")

    def outline(self) -> dict[str, Any]:
        return {"rungs": f"~{len(LadderRound.first(self.ladder, [self.ensemble.model]).path)}"}

    def row(self, read: Read, point: Point) -> dict[str, Any]:
        analysis, ensemble = read(ANALYSED), self.ensemble
        row = {name: analysis[name].item() for name in MEASURED if name in analysis.variables}
        row |= {name: analysis.attrs[name] for name in ("chains", "warnings")}
        row |= {"rungs": analysis["rung_beta"].size, "method": "barrier"}
        value, error = analysis["log_Gamma"].item(), analysis["log_Gamma_err"].item()
        if point.continuum:
            model, beta = ensemble.model, point.continuum.beta
            dt = self.ladder.dt or usual_dt(model)
            value += log(kappa_prime_per_lattice_rate(ensemble.N, beta, model, dt))
            return row | dict(zip(PRIMED, (value, error), strict=True))
        value += log(kappa_per_rate(ensemble.N, ensemble.beta))
        return row | dict(zip(RATES, (value, error, exp(value), exp(value) * error), strict=True))


MEASUREMENT = Barrier
