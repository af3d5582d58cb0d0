"""The rate against the temperature in the user's own theory, and where baryon number freezes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from simcore.base.cautions import joined
from simcore.measurements.history import reading
from simcore.measurements.history.settings import TemperatureScan
from simcore.measurements.history.stages import (
    CROSS_TRANSITION,
    GATHER,
    GATHERED,
    history_cost,
    history_tasks,
)
from simcore.measurements.lookup import Lookup
from simcore.point.ensemble import IDLE_STEP, Ensemble
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement, Point, Read
from simcore.tasks.stage import Task


@dataclass(frozen=True)
class History(Measurement):
    """On one lattice. Its row of the summary is its coldest point, with T*."""

    scan: TemperatureScan
    told: tuple[str, ...] = ()

    STAGES: ClassVar = (GATHER, CROSS_TRANSITION)
    DRAWS: ClassVar = True
    STUDY: ClassVar = f"{__name__}.study"
    HEADLINE: ClassVar = ("T_star",)
    ENDING: ClassVar = ("freeze_out",)
    ALONE: ClassVar = True
    SCHEMA: ClassVar = reading.SCHEMA

    @classmethod
    def from_config(cls, cells: Cells) -> Sequence[Measurement]:
        """Without lattices, the atlas answers."""
        if "lattices" not in cells.values:
            return [Lookup(reading.request(cells))]
        return [cls(scan, tuple(notes)) for scan, notes in reading.scans(cells)]

    def point(self) -> Point:
        scan, theory = self.scan, self.scan.theory(self.scan.stops[-1])
        ensemble = Ensemble(scan.N, **vars(theory.model), seed=scan.seed, therm_dt=IDLE_STEP)
        name = f"history_N{scan.N}_beta{scan.beta:.10g}"
        return Point(name, ensemble, (replace(self, told=()),), notes=self.told, continuum=theory)

    def tasks(self, decided: Decided) -> list[Task]:
        return history_tasks(self.scan, decided)

    def cost(self, machine: Machine) -> Cost:
        return history_cost(self.scan, machine)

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
        stops = self.scan.stops
        return {"temperatures": f"{len(stops)} from {stops[-1].T:g} to {stops[0].T:g}"}

    def row(self, read: Read, point: Point) -> dict[str, Any]:
        from simcore.measurements.history.thermal import Thermal

        thermal = Thermal.of(gathered := read(GATHERED))
        (T_star, error), cautions = thermal.freeze_out()
        coldest = self.scan.stops[-1]
        rate = thermal.rate.at(coldest.T)
        return {
            "log_kappa_prime": rate.value - coldest.log_rate_unit,
            "log_kappa_prime_err": rate.error,
            "T_star": T_star,
            "T_star_err": error,
            "method": "barrier" if self.scan.on_ladder else "diffusion",
            "warnings": joined([*cautions, *thermal.fate_cautions, gathered.attrs["warnings"]]),
        }


MEASUREMENT = History
