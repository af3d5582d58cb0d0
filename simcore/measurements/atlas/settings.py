"""One run of the atlas: what is measured, on which lattice, and where in the plane."""

import hashlib
import json
from dataclasses import MISSING, dataclass, replace
from math import ceil, log, sqrt
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from simcore.atlas.coordinates import one_loop_offset
from simcore.base.columns import Settings, column, digest, setting
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.history.settings import (
    FEWEST_CHAINS,
    VARIANCE_PER_TRANSITION,
    counted_length,
    symmetric_rate,
)
from simcore.measurements.overdamped.settings import Counting, Walk
from simcore.measurements.transition import Search, box_for
from simcore.measurements.washout.settings import CriticalLine
from simcore.point.continuum import Continuum, rounded
from simcore.theory.condensate import dividing_phi2, expected_jump, expected_y_c
from simcore.theory.model import Model
from simcore.theory.three_d import LARGEST_Z, SYMMETRIC, cubic_factor, end_point, stretch

LADDER, WORK, DIFFERENCES, COUNTS = "ladder", "lifts", "differences", "counts"
CONDENSATES, TRANSITION, LINE, HYPERCHARGE = "condensates", "transition", "line", "hypercharge"
# The key that says where in y a run of each method is measured, and its usual target_error.
CLIMBS = (LADDER, WORK, DIFFERENCES)
PLACES = dict.fromkeys((*CLIMBS, CONDENSATES, HYPERCHARGE), "v") | {COUNTS: "above"}
USUAL_TARGETS = dict.fromkeys((*CLIMBS, LINE), 0.7) | {
    COUNTS: 0.2,
    TRANSITION: 0.0005,
    HYPERCHARGE: 0.2,
}
METHODS = (*CLIMBS, COUNTS, CONDENSATES, TRANSITION, LINE, HYPERCHARGE)
STRONG_X = 0.075  # below it the jump gives the better estimate of v
FLUCTUATIONS = 0.45  # above it, what they add to the one-loop v²
BARRIER_PER_V, BARRIER_PER_LOG_X, TOP_DENSITY = 21, 1.5, 4.5  # fitted to ladders that counted
Y_DIGITS, SEED_DIGITS = 4, 7


def depth_for(x: float, v: float, z: float = 0.0) -> float:
    """Roughly the y_c − y at which the broken phase has this v/g₃. No result rests on it."""
    if x < STRONG_X * stretch(z):
        jump = expected_jump(x, z)
        return x * (v**2 - 1.5 * sqrt(2 * jump) * v + jump)
    cubic = cubic_factor(z) * float(one_loop_offset(np.array(x)))
    return x * (max(sqrt(max(v**2 - FLUCTUATIONS, 0)) - cubic, 0) ** 2 - cubic**2 / 9)


@dataclass(frozen=True)
class AtlasRun(Settings):
    method: str = column(MISSING, "What is measured", enum=list(METHODS))
    N: int = column(MISSING, "The lattice is N³", minimum=8, maximum=256)
    beta: float = column(MISSING, "4/(g₃²a)", minimum=2, maximum=1000)
    xs: str = column(MISSING, "The values of x, rising, as JSON. Only a line has several")
    places: str = column("[]", "The values of v, or of y − y_c, rising, as JSON")
    N_large: int | None = column(None, "The large box of a line", minimum=8, maximum=256)
    seed: int = column(1, "Fixes the random numbers", minimum=0)
    target_error: float = column(1.0, "Of ln Γ, or of y_c", exclusiveMinimum=0, maximum=10)
    barrier_depth: float | None = column(None, "The cooling of n", minimum=1, maximum=1000)
    z: float = column(0.0, "g₃′²/g₃²", minimum=0, maximum=LARGEST_Z)

    @property
    def x(self) -> float:
        return json.loads(self.xs)[0]

    @property
    def name(self) -> str:
        xs = ", ".join(f"{x:g}" for x in json.loads(self.xs))
        hypercharge = f", z = {self.z:g}" if self.z else ""
        return f"{self.method} at N = {self.N}, beta = {self.beta:g}, x = {xs}{hypercharge}"

    @property
    def own_seed(self) -> int:
        """Two ladders with one seed would share rungs, and the fit takes them to be independent."""
        own = [self.seed, self.method, self.N, self.beta, self.xs, *([self.z] if self.z else [])]
        return int(digest(*own)[:SEED_DIGITS], 16)

    @property
    def ys(self) -> list[float]:
        """In the order of measuring. Differences start deep, where the top does not melt."""
        places, y_c = json.loads(self.places), expected_y_c(self.x, self.beta, z=self.z)
        if self.method == COUNTS:
            return [round(y_c + above, Y_DIGITS) for above in places]
        ys = [round(y_c - depth_for(self.x, v, self.z), Y_DIGITS) for v in places]
        return ys[::-1] if self.method == DIFFERENCES else ys

    @property
    def models(self) -> list[Model]:
        return [Continuum(self.beta, self.x, y, z=self.z).model for y in self.ys]

    @property
    def ladder(self) -> Ladder:
        ladder = Ladder(
            self.N,
            "overdamped",
            self.own_seed,
            barrier_depth=self.barrier_depth,
            target_error=self.target_error,
            barrier_lift=self.method == WORK,
        )
        return replace(ladder, anchor=self._rough_log_top) if self.method == DIFFERENCES else ladder

    @property
    def _rough_log_top(self) -> int:
        """At the largest v, to about 1. No rate rests on it, but the check for a noisy top does."""
        barrier = (BARRIER_PER_V + BARRIER_PER_LOG_X * log(self.x)) * json.loads(self.places)[-1]
        return round(TOP_DENSITY + 3 * log(4 * self.N / self.beta) - barrier)

    @property
    def search(self) -> Search:
        return Search.taken_from(vars(self) | {"x": self.x, "seed": self.own_seed})

    @property
    def without_hypercharge(self) -> Self:
        return replace(self, z=0.0)

    @property
    def line(self) -> CriticalLine:
        """With the configuration's own seed, so that it shares the chains of `washout`."""
        return CriticalLine.taken_from(vars(self))

    def counting(self, model: Model) -> tuple[Walk, Counting, int]:
        """The chains that count windings there, their window, and their number."""
        given: dict[str, object] = {"N": self.N, "seed": self.own_seed}
        if self.x < end_point(self.z):
            divide = rounded(dividing_phi2(self.beta, self.x, z=self.z))
            given |= {"phase": SYMMETRIC, "dividing_phi2": divide}
        window = Counting.suited_to(self.beta, given)
        rate, length = symmetric_rate(self.N, self.beta), counted_length(self.N, self.beta, window)
        walk = Walk.suited_to(model, self.beta, {"t_walk": length, **given})
        needed = ceil(VARIANCE_PER_TRANSITION / (rate * length * self.target_error**2))
        return walk, window, max(FEWEST_CHAINS, needed)


@dataclass(frozen=True)
class Earlier(Settings):
    """An atlas whose measurements are taken over."""

    path: str = setting(MISSING, "Its file")
    content: str = setting(MISSING, "The SHA-256 of that")
    dropped: str = setting("[]", "The places in its list of the runs to leave out, as JSON")

    N: ClassVar = 0  # a task's key names a lattice
    beta: ClassVar = 0

    @classmethod
    def at(cls, path: Path, dropped: str = "[]") -> Self:
        return cls(str(path), hashlib.sha256(path.read_bytes()).hexdigest(), dropped)

    @property
    def significant(self) -> dict[str, Any]:
        return {name: value for name, value in self.identity.items() if name != "path"}


def usual_N(method: str, beta: float, x: float, z: float) -> int | None:
    """Only the search for y_c knows its own box."""
    return box_for(beta, x, z) if method == TRANSITION else None
