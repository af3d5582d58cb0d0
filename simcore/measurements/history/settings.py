"""A thermal history on one lattice: its temperatures, and how the rate is found at each."""

import json
from dataclasses import MISSING, dataclass
from functools import cached_property
from math import ceil

from simcore.base.columns import Settings, column
from simcore.measurements.barrier.path import FIRST_ORDER_LAMBDA
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.overdamped.settings import Counting, Walk
from simcore.point.continuum import Continuum
from simcore.theory.epochs import Epoch
from simcore.theory.model import Model
from simcore.theory.three_d import BROKEN, SYMMETRIC_KAPPA_PRIME, kappa_prime_per_rate

TRANSITIONS_PER_CHAIN, FEWEST_CHAINS = 6, 8


@dataclass(frozen=True)
class Course(Settings):
    N: int = column(MISSING, "The lattice is N³", minimum=8, maximum=256, also="L Ns size")
    beta: float = column(MISSING, "4/(g₃²a)", minimum=2, maximum=1000, also="beta_G")
    epochs: str = column(MISSING, "The theory at each temperature, from hot to cold, as JSON")
    seed: int = column(1, "Fixes the random numbers", minimum=0)
    improved: bool = column(True, "Remove O(a) errors")
    target_error: float = column(0.5, "Of ln Γ", minimum=0.001, maximum=10)
    couplings_error: float = column(0.01, "Of T at given couplings", minimum=0, maximum=1)

    @cached_property
    def stops(self) -> list[Epoch]:
        return [Epoch(*values) for values in json.loads(self.epochs)]

    def theory(self, epoch: Epoch) -> Continuum:
        return Continuum(self.beta, epoch.x, epoch.y, self.improved)

    def model(self, epoch: Epoch) -> Model:
        return self.theory(epoch).model

    @property
    def ladder(self) -> Ladder:
        return Ladder(self.N, "overdamped", self.seed, target_error=self.target_error)

    @cached_property
    def on_ladder(self) -> list[Model]:
        """No ladder passes a first-order transition, so there it serves the broken phase alone."""
        crossover = all(self.model(epoch).lam >= FIRST_ORDER_LAMBDA for epoch in self.stops)
        served = [epoch for epoch in self.stops if crossover or epoch.phase == BROKEN]
        return list(dict.fromkeys(map(self.model, served)))

    def counting(self, epoch: Epoch) -> tuple[Walk, Counting, int]:
        """The chains that count windings there, their window, and their number."""
        window = Counting.suited_to(self.beta, {})
        rate = SYMMETRIC_KAPPA_PRIME / kappa_prime_per_rate(self.N, self.beta)
        length = round(max(TRANSITIONS_PER_CHAIN / rate, 12 * window.fit_max))
        given = {"N": self.N, "seed": self.seed, "t_walk": length}
        chains = max(FEWEST_CHAINS, ceil(2 / (TRANSITIONS_PER_CHAIN * self.target_error**2)))
        return Walk.suited_to(self.model(epoch), self.beta, given), window, chains
