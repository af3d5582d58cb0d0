"""The rate against the temperature in the user's own theory, and where baryon number freezes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from simcore.measurements.barrier.stages import LADDER_SHEET, ladder_cost, ladder_task
from simcore.measurements.history import reading
from simcore.measurements.history.settings import Course
from simcore.measurements.history.stages import GATHER, GATHERED, to_count
from simcore.measurements.overdamped.stages import WALK_SHEET, counted
from simcore.point.ensemble import IDLE_STEP, Ensemble
from simcore.tasks.costs import Cost, Machine, together
from simcore.tasks.measurement import Cells, Decided, Measurement, Point, Read
from simcore.tasks.stage import Task, total_cost


@dataclass(frozen=True)
class History(Measurement):
    """On one lattice. Its row of the summary is its coldest point, with T*."""

    course: Course
    told: tuple[str, ...] = ()

    STAGES: ClassVar = (GATHER,)
    DRAWS: ClassVar = True
    STUDY: ClassVar = f"{__name__}.study"
    HEADLINE: ClassVar = ("T_star",)
    ENDING: ClassVar = ("freeze_out",)
    ALONE: ClassVar = True
    SCHEMA: ClassVar = reading.SCHEMA

    @classmethod
    def from_config(cls, cells: Cells) -> list[Self]:
        return [cls(course, tuple(notes)) for course, notes in reading.courses(cells)]

    def point(self) -> Point:
        course, theory = self.course, self.course.theory(self.course.stops[-1])
        ensemble = Ensemble(course.N, **vars(theory.model), seed=course.seed, therm_dt=IDLE_STEP)
        name = f"history_N{course.N}_beta{course.beta:.10g}"
        return Point(name, ensemble, (replace(self, told=()),), notes=self.told, continuum=theory)

    def tasks(self, decided: Decided) -> list[Task]:
        course = self.course
        surveys = (
            [ladder_task(course.ladder, course.on_ladder, decided)] if course.on_ladder else []
        )
        epochs = to_count(course, decided(surveys[0]) if surveys else None)
        counts = [counted(*course.counting(epoch)) for epoch in epochs]
        sheet = Task(LADDER_SHEET if surveys else WALK_SHEET, None, ((surveys or counts)[-1],))
        return [Task(GATHER, course, (*surveys, *counts)), sheet]

    def cost(self, machine: Machine) -> Cost:
        course = self.course
        apart = [epoch for epoch in course.stops if course.model(epoch) not in course.on_ladder]
        costs = [total_cost([counted(*course.counting(epoch))], machine) for epoch in apart]
        if course.on_ladder:
            costs.append(ladder_cost(course.ladder, course.on_ladder, machine))
        return together(costs)

    @classmethod
    def columns(cls, asked: Sequence[Self]) -> Sequence[str]:
        return (
            "log_kappa_prime",
            "log_kappa_prime_err",
            "T_star",
            "T_star_err",
            "warnings",
            "seed",
        )

    def outline(self) -> dict[str, Any]:
        stops = self.course.stops
        return {"temperatures": f"{len(stops)} from {stops[-1].T:g} to {stops[0].T:g}"}

    def row(self, read: Read, point: Point) -> dict[str, Any]:
        from simcore.measurements.history.thermal import Thermal

        thermal = Thermal.of(gathered := read(GATHERED))
        (T_star, error), warnings = thermal.freeze_out()
        return {
            "log_kappa_prime": gathered["log_rate_T4"][0] - self.course.stops[-1].log_rate_unit,
            "log_kappa_prime_err": gathered["log_rate_T4_covariance"][0, 0] ** 0.5,
            "T_star": T_star,
            "T_star_err": error,
            "method": "barrier" if self.course.on_ladder else "diffusion",
            "warnings": "; ".join(filter(None, [*warnings, gathered.attrs["warnings"]])),
        }


MEASUREMENT = History
