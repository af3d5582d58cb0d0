"""The rate κ′ from the diffusion of the Chern-Simons number under Bödeker's equation."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any, ClassVar, Self

from simcore.base.cautions import Kind
from simcore.base.statistics.stopping import widening
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.overdamped.settings import Counting, Walk
from simcore.measurements.overdamped.stages import (
    COUNT,
    COUNTED,
    RECOUNT,
    WALK,
    WALK_DIAGNOSTICS,
    Aim,
    counted,
)
from simcore.point.continuum import rounded
from simcore.point.ensemble import Ensemble
from simcore.point.sampling import (
    EARLY_WINDOW,
    Sampling,
    Target,
    narrowest_window,
)
from simcore.tasks.measurement import Cells, Point, Read
from simcore.tasks.rounds import InRounds, with_shortfall
from simcore.tasks.stage import Task
from simcore.theory.condensate import dividing_phi2
from simcore.theory.three_d import SYMMETRIC_KAPPA_PRIME, kappa_prime_per_rate

MOST_COOLINGS = 25_000_000
CHECKED_DT = 0.125
RESULTS = (
    *("log_kappa_prime", "log_kappa_prime_err", "kappa_prime_limit", "transitions"),
    *("plaquette", "plaquette_err", "phi2", "phi2_err", "link", "link_err", "residue_largest"),
)
SETTINGS = ("chains", "t_run", "dt", "eta", "fit_min", "fit_max")

NEARLY_UNSTABLE = Kind(
    "nearly_unstable_step",
    f"dt above {CHECKED_DT:g} is nearly unstable, and may bias the rate",
    "halve dt and compare",
    "An overdamped row's `dt` is coarser than any that was checked.",
)


@dataclass(frozen=True)
class Overdamped(InRounds):
    """A chain is one path, as long as `chain_length` trajectories of `t_run`."""

    walk: Walk
    counting: Counting
    sampling: Sampling
    target: Target
    chain_length: int

    STAGES: ClassVar = (WALK, COUNT, WALK_DIAGNOSTICS, RECOUNT)
    STUDY: ClassVar = f"{__name__}.study"
    ENDING: ClassVar = ("kappa_prime",)
    HEADLINE: ClassVar = ("log_kappa_prime", "kappa_prime_limit")

    @classmethod
    def from_row(cls, cells: Cells, ensemble: Ensemble) -> Self | None:
        values, length = cells.values, ensemble.chain_length
        if not cells.asks("diffusion", "overdamped"):
            return None
        given = {**values, "t_walk": rounded(length * values.get("t_run", Evolution.t_run))}
        given |= _held(cells)
        with cells.blaming("dt"):
            walk = Walk.suited_to(ensemble.model, values["beta"], given)
            counting = Counting.suited_to(values["beta"], given)
        asked = cls(walk, counting, cells.build(Sampling), cells.build(Target), length)
        asked._check(cells)
        return asked

    def _check(self, cells: Cells) -> None:
        walk, start, end = self.walk, self.counting.fit_min, self.counting.fit_max
        cause = f"the fit window ends at {end:g}, beyond t_run = {self.t_run:g}"
        cells.require(end <= self.t_run, "fit_max", cause)
        narrowest = narrowest_window(walk.interval, end)
        cause = f"the fit window, {start:g} to {end:g}, must be at least {narrowest:g} wide"
        cells.require(end - start >= narrowest - 1e-9, "fit_max", cause)
        cause = f"a chain may hold {MOST_COOLINGS} cooled copies; lower t_run or chain_length"
        coolings = (walk.burn_in + walk.loops) * walk.coolings_per_loop
        cells.require(coolings <= MOST_COOLINGS, "t_run", cause)
        self.check_cap(cells)
        if walk.dt > CHECKED_DT:
            cells.notes.append(NEARLY_UNSTABLE())
        if start < self.counting.beta**2 / 8:
            cells.notes.append(EARLY_WINDOW(effect="bias kappa_prime"))

    @property
    def t_run(self) -> float:
        return rounded(self.walk.t_walk / self.chain_length)

    @property
    def scatter(self) -> float:
        """In the symmetric phase."""
        rate = SYMMETRIC_KAPPA_PRIME / kappa_prime_per_rate(self.walk.N, self.counting.beta)
        return sqrt((2 * self.counting.fit_max + 1.5 / rate) / self.walk.t_walk)

    def _tasks(self, chains: int) -> list[Task]:
        result = counted(self.walk, self.counting, chains)
        return [result, Task(WALK_DIAGNOSTICS, None, (result,))]

    def _choice(self, tasks: list[Task]) -> Task:
        result = next(task for task in tasks if task.stage is COUNT)
        return Task(RECOUNT, Aim(self.target.target_error or 1, self.most_chains), (result,))

    @classmethod
    def columns(cls, asked: Sequence[Self]) -> Sequence[str]:
        return ("configs", *RESULTS, "warnings", *SETTINGS)

    def outline(self) -> dict[str, Any]:
        configs = self.chains * self.chain_length
        return {"configs": configs, "chains": self.chains, "t_run": f"{self.t_run:.10g}"}

    def row(self, read: Read, point: Point) -> dict[str, Any]:
        result = read(COUNTED)
        row = {name: result[name].item() for name in RESULTS if name in result.variables}
        chains = len(result["duration"])
        row |= {"chains": chains, "configs": chains * self.chain_length, "t_run": self.t_run}
        if self.target.target_error:
            from simcore.base.statistics.lines import line

            curves, window = result.to_xarray()["NN"], self.counting
            row["log_kappa_prime_err"] *= widening(
                line(curves, window.fit_min, window.fit_max).slope
            )
        error, warnings = row["log_kappa_prime_err"], result.attrs["warnings"]
        return row | {"warnings": with_shortfall(warnings, error, self.target, self.cap)}


def _held(cells: Cells) -> dict[str, Any]:
    """The phase that the chains are held to, if there can be two, and how to tell if they leave."""
    asked, place = cells.values.get("phase"), cells.continuum and cells.continuum.place
    if not (place and place.first_order and (asked or place.two_phases)):
        return {"phase": None}
    divide = dividing_phi2(place.beta, place.x, place.improved, place.z)
    return {"phase": asked or place.stable, "dividing_phi2": rounded(divide)}


MEASUREMENT = Overdamped
