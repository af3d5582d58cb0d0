"""The critical line on one lattice: where it is measured, and the plasma that it is judged in."""

import json
from dataclasses import MISSING, dataclass
from itertools import count
from typing import Any

from simcore.base.columns import Settings, column
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.transition import Search, box_for
from simcore.point.continuum import Continuum
from simcore.theory import standard_model
from simcore.theory.condensate import expected_jump, expected_y_c
from simcore.theory.epochs import Epoch
from simcore.theory.first_order import Y_ERROR_PER_TARGET, BrokenPhase, needed_N
from simcore.theory.model import Model
from simcore.theory.three_d import LARGEST_Z
from simcore.theory.washout import USUAL_DY_DLNT, USUAL_T_C

DEPTH_STEP = 0.005  # in y, of the search for an anchor


@dataclass(frozen=True)
class CriticalLine(Settings):
    N: int = column(MISSING, "The box in which the rate is anchored", minimum=8, maximum=256)
    beta: float = column(MISSING, "4/(g₃²a)", minimum=2, maximum=1000)
    xs: str = column(MISSING, "The values of x, rising, as JSON")
    N_large: int | None = column(None, "The box of the critical line", minimum=8, maximum=256)
    seed: int = column(1, "Fixes the random numbers", minimum=0)
    target_error: float = column(0.7, "Of ln Γ, in each box", minimum=0.01, maximum=10)
    T_c: float = column(USUAL_T_C, "In GeV, for the Hubble rate", exclusiveMinimum=0)
    g3sq_over_T: float = column(0.39, "g₃²/T at T_c", exclusiveMinimum=0, maximum=10)
    dy_dlnT: float = column(
        USUAL_DY_DLNT, "How fast y falls as the universe cools", exclusiveMinimum=0
    )
    g_star: float = column(
        standard_model.DEGREES_OF_FREEDOM,
        "In the heat capacity, and in H",
        minimum=standard_model.FEWEST_DEGREES,
    )
    z: float = column(0.0, "g₃′²/g₃²", minimum=0, maximum=LARGEST_Z)

    @property
    def x(self) -> list[float]:
        return json.loads(self.xs)

    @property
    def searches(self) -> list[Search]:
        """For y_c at each x. It may have half the error that the ladders have."""
        target = max(Y_ERROR_PER_TARGET * min(self.target_error, 1) / 2, 1e-4)
        shared: dict[str, Any] = {"seed": self.seed, "z": self.z, "target_error": target}
        return [Search(box_for(self.beta, x, self.z) or 0, self.beta, x, **shared) for x in self.x]

    def expected_y_c(self, x: float) -> float:
        return expected_y_c(x, self.beta, z=self.z)

    def model(self, x: float, y: float) -> Model:
        return Continuum(self.beta, x, round(y, 6), z=self.z).model

    @property
    def anchor(self) -> Model:
        """At the largest x, and so deep in the broken phase that the small box is large enough."""
        x, side = self.x[-1], 4 * self.N / self.beta
        phases = (
            BrokenPhase(x, expected_jump(x, self.z), DEPTH_STEP * steps) for steps in count(1)
        )
        depth = next(phase.depth for phase in phases if phase.is_ample(side))
        return self.model(x, round(self.expected_y_c(x) - depth, 3))

    @property
    def small_ladder(self) -> Ladder:
        return Ladder(self.N, "overdamped", self.seed, target_error=self.target_error)

    def large_ladder(self, log_top: float) -> Ladder:
        """`log_top` is that at the anchor, roughly."""
        N = self.N_large or max(self.N, needed_N(self.beta, expected_jump(self.x[-1], self.z)))
        aim = {"target_error": self.target_error, "anchor": round(log_top)}
        return Ladder.taken_from({"N": N, "dynamics": "overdamped", "seed": self.seed, **aim})

    def epoch(self, x: float, y: float) -> Epoch:
        """With the Standard Model's conductivity, and the Hubble rate of `g_star`."""
        sigma, hubble = (
            standard_model.sigma_over_T(self.g3sq_over_T),
            standard_model.H_over_T(self.T_c) * standard_model.hubble_factor(self.g_star),
        )
        return Epoch(self.T_c, self.g3sq_over_T, x, y, sigma, hubble, self.z)
