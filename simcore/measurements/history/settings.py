"""A thermal history on one lattice: its temperatures, and how the rate is found at each."""

import json
from dataclasses import MISSING, dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, hypot, log
from typing import Any

from simcore.base.columns import Settings, column
from simcore.freeze_out.allowances import COUPLINGS_ERROR
from simcore.measurements.barrier.path import is_first_order
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.overdamped.settings import Counting, Walk
from simcore.point.continuum import Continuum
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.model import Model
from simcore.theory.standard_model import DEGREES_OF_FREEDOM, FEWEST_DEGREES
from simcore.theory.three_d import BROKEN, SYMMETRIC_KAPPA_PRIME, kappa_prime_per_rate

TRANSITIONS_PER_CHAIN, FEWEST_CHAINS = 6, 8
WINDOWS_PER_CHAIN = 12
ROUGH_TARGET, ROUGH_CHAINS = 0.7, 4  # from this error on, so few chains are enough
VARIANCE_PER_TRANSITION = 2  # of the logarithm of a counted rate
_SHARED = ("N", "seed", "precision", "dt", "eta")
FOR_LADDER = (*_SHARED, "barrier_top", "barrier_depth", "barrier_rho")
FOR_COUNTS = (
    *(*_SHARED, "t_therm", "t_walk", "fit_min", "fit_max"),
    *("cool_interval", "cool_depth", "calibrate_interval"),
)


def symmetric_rate(N: int, beta: float) -> float:
    """Roughly the windings of the whole lattice in a unit of τ."""
    return SYMMETRIC_KAPPA_PRIME / kappa_prime_per_rate(N, beta)


def counted_length(N: int, beta: float, window: Counting) -> int:
    """The τ of a chain that holds several windings, and many fit windows."""
    for_windings = TRANSITIONS_PER_CHAIN / symmetric_rate(N, beta)
    return round(max(for_windings, WINDOWS_PER_CHAIN * window.fit_max))


@dataclass(frozen=True)
class TemperatureScan(Settings):
    N: int = column(MISSING, "The lattice is N³", minimum=8, maximum=256, also="L Ns size")
    beta: float = column(MISSING, "4/(g₃²a)", minimum=2, maximum=1000, also="beta_G")
    epochs: str = column(MISSING, "The theory at each temperature, from hot to cold, as JSON")
    seed: int = column(1, "Fixes the random numbers", minimum=0)
    improved: bool = column(True, "Remove O(a) errors")
    target_error: float = column(0.5, "Of ln Γ", minimum=0.001, maximum=10)
    couplings_error: float = column(
        COUPLINGS_ERROR, "Of T at given couplings", minimum=0, maximum=1
    )
    x_err: float | None = column(None, "The error of x, if the table gives it", minimum=0)
    g_star: float = column(
        DEGREES_OF_FREEDOM, "In the heat capacity, and in H", minimum=FEWEST_DEGREES
    )
    cut_below: bool = column(True, "Whether the couplings are known below the coldest stop")
    cut_above: bool = column(True, "Whether they are known above the hottest")
    # From the configuration's `defaults`. What is None is chosen to suit the lattice.
    precision: str = column(Ladder.precision, "Of the fields", enum=["float32", "float64"])
    dt: float | None = column(None, "The step in τ", exclusiveMinimum=0)
    eta: float = column(Ladder.eta, "How much more mobile φ is than the links", minimum=1)
    max_configs: int | None = column(None, "The cap on a ladder's or a count's chains", minimum=1)
    barrier_top: float = column(Ladder.barrier_top, "The top is |n| above this")
    barrier_depth: float | None = column(None, "The cooling of n")
    barrier_rho: float | None = column(None, "ρ at the crossover")
    t_therm: float | None = column(None, "The burn-in of a counted chain")
    t_walk: float | None = column(None, "Its length after that")
    cool_interval: float | None = column(None, "Time between its cooled copies")
    cool_depth: float | None = column(None, "The flow time of a cooled copy")
    calibrate_interval: float | None = column(None, "Time between its descents")
    fit_min: float | None = column(None, "The start of its fit window")
    fit_max: float | None = column(None, "The end of its fit window")
    least_chains: int = column(1, "Of a count", minimum=1)
    # At a first-order transition.
    gap: str = column("[]", "The theory between the stops on either side of it, as JSON")
    T_n: float | None = column(None, "Where bubbles fill space", exclusiveMinimum=0)
    N_large: int | None = column(
        None, "The box that carries the rate up to it", minimum=8, maximum=256
    )

    @cached_property
    def stops(self) -> list[Epoch]:
        return [Epoch(*values) for values in json.loads(self.epochs)]

    @cached_property
    def couplings(self) -> Theory:
        epochs = {*self.stops, *(Epoch(*values) for values in json.loads(self.gap))}
        return Theory(tuple(sorted(epochs)), self.cut_below, self.cut_above)

    def theory(self, epoch: Epoch) -> Continuum:
        return Continuum(self.beta, epoch.x, epoch.y, self.improved, epoch.z)

    def model(self, epoch: Epoch) -> Model:
        return self.theory(epoch).model

    def _given(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    @property
    def ladder(self) -> Ladder:
        aim = {
            "target_error": self.target_error,
            "most_chains": self.max_configs or Ladder.most_chains,
        }
        return Ladder.taken_from({**self._given(FOR_LADDER), **aim, "dynamics": "overdamped"})

    @cached_property
    def on_ladder(self) -> list[Model]:
        """No ladder passes a first-order transition, so there it serves the broken phase alone."""
        crossover = not any(is_first_order(self.model(epoch)) for epoch in self.stops)
        served = [epoch for epoch in self.stops if crossover or epoch.phase == BROKEN]
        return list(dict.fromkeys(map(self.model, _in_climbing_order(served))))

    def counting(self, epoch: Epoch) -> tuple[Walk, Counting, int]:
        """The chains that count windings there, their window, and their number."""
        given = self._given(FOR_COUNTS)
        window = Counting.suited_to(self.beta, given)
        length = counted_length(self.N, self.beta, window)
        walk = Walk.suited_to(self.model(epoch), self.beta, {"t_walk": length, **given})
        transitions = TRANSITIONS_PER_CHAIN * min(1, walk.t_walk / length)
        fewest = ROUGH_CHAINS if self.target_error >= ROUGH_TARGET else FEWEST_CHAINS
        needed = ceil(VARIANCE_PER_TRANSITION / (transitions * self.target_error**2))
        chains = max(fewest, self.least_chains, needed)
        return walk, window, min(chains, self.max_configs or chains)


def _in_climbing_order(epochs: list[Epoch]) -> list[Epoch]:
    """From hot to cold, unless the couplings turn back and the way by the barrier's height is
    shorter. So a ladder does not retrace its own rungs."""

    def length(way: list[Epoch]) -> float:
        return sum(hypot(b.y - a.y, log(b.x / a.x)) for a, b in pairwise(way))

    by_height = sorted(epochs, key=lambda epoch: (epoch.w_mass, -epoch.y))
    if all(hotter.y > colder.y for hotter, colder in pairwise(epochs)):
        return epochs
    return min(epochs, by_height, key=length)
