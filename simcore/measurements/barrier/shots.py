"""Shots: true trajectories through a configuration on top of the barrier, forwards and back.

A visit to the top lasts until n has stayed off it for a while, and has been near a vacuum. With w
its net winding and g(n) any weight that vanishes off the top, Γ = ⟨ g w² / ∫g dt ⟩: a visit is
met in proportion to ∫g dt, and so counts once. Here g picks out the ridge, |n| ≈ ½.
"""

from collections.abc import Callable
from math import ceil, sqrt
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.dynamics.gauss import Projector
from simcore.dynamics.integrator import hamilton_sweeps
from simcore.dynamics.overdamped import Overdamped
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program
from simcore.measurements.barrier.path import condensate
from simcore.measurements.barrier.phases import can_melt
from simcore.measurements.barrier.settings import Rung
from simcore.point.langevin_step import usual_dt
from simcore.theory.model import Model

RIDGE_WIDTH = 0.11  # a narrower ridge gives a huge flux to the rare jump that no look caught on it
ETA_Y = 0.0  # the U(1) links stand still during a shot, as they nearly do in the plasma
LOOK = 0.15  # the Langevin time between looks at n, on coarse lattices
COARSE_BETA = 8  # on finer lattices a sphaleron is slower
FAST_W_MASS, LOOK_RANGE = 0.45, (0.5, 3)  # a look goes as (this/m_W a)², within these factors
LANGEVIN_WAIT, HAMILTON_WAIT = 3, 12.0  # how long n stays off the top before a visit has ended
LARGEST_PHASE = 1.6  # ω dt of a Hamilton step
NEAR_VACUUM = 0.1
# From this m_W a β on, at most about 1% of the paths that have fallen so far come back to the top.
STEEP_W_MASS, FALLEN = 2.2, 0.15
MOST_WAITS = 20  # the length at which half a shot is given up


class Motion(Protocol):
    """A time evolution. n is looked at every `interval`, and a visit ends after `wait`."""

    interval: float
    wait: float

    def start(self, rng: np.random.Generator, backward: bool) -> None:
        """Draw momenta. The same numbers with `backward` give the past of the same path."""

    def advance(self, rng: np.random.Generator) -> None:
        """Evolve by `interval`."""


class HamiltonMotion:
    interval = 0.4

    def __init__(self, fields: Fields, model: Model) -> None:
        self.fields, self.beta, self.wait = fields, model.beta, max(HAMILTON_WAIT, model.beta)
        steps = ceil(self.interval * model.highest_frequency / LARGEST_PHASE)
        self.projector = Projector(fields)
        self.program = Program(
            hamilton_sweeps(fields, model, "omelyan4", self.interval / steps, steps)
        )

    def start(self, rng: np.random.Generator, backward: bool) -> None:
        sign = -1 if backward else 1
        self.fields.E.draw(rng, sign * sqrt(1 / self.beta))
        if self.fields.pi:
            self.fields.pi.draw(rng, sign * sqrt(0.5 / self.beta))
        self.projector.project()

    def advance(self, rng: np.random.Generator) -> None:
        self.program.run()


class OverdampedMotion:
    def __init__(self, fields: Fields, model: Model, dt: float | None, eta: float) -> None:
        dt = dt or usual_dt(model)
        self.equation = Overdamped(fields, model, sqrt(2 * dt), eta, ETA_Y)
        fineness = max(1.0, model.beta / COARSE_BETA)
        slowness = FAST_W_MASS**2 / (2 * condensate(model, gauss=False)) if model.higgs else 1
        self.steps = max(1, round(LOOK * fineness * np.clip(slowness, *LOOK_RANGE) / dt))
        self.interval = self.steps * dt
        self.wait = LANGEVIN_WAIT * fineness**2

    def start(self, rng: np.random.Generator, backward: bool) -> None:
        self.equation.start(rng, backward)

    def advance(self, rng: np.random.Generator) -> None:
        self.equation.run(rng, self.steps)


def motion_of(rung: Rung, fields: Fields) -> Motion:
    model = rung.model
    if rung.gauss:
        return HamiltonMotion(fields, model)
    return OverdampedMotion(fields, model, rung.dt, rung.eta)


def is_steep(rung: Rung) -> bool:
    """Whether the barrier is so high that a visit ends as soon as n has `FALLEN`."""
    model = rung.model
    if not model.higgs or can_melt(model):
        return False
    return model.beta * sqrt(2 * condensate(model, rung.gauss)) >= STEEP_W_MASS


def ridge_weight(n: ArrayLike, top: float) -> NDArray:
    """g(n). It is soft, so that a jump which no look caught on the ridge itself still counts."""
    below = np.maximum(0.5 - np.abs(n), 0)
    return np.where(np.abs(n) > top, np.exp(-((below / RIDGE_WIDTH) ** 2)), 0.0)


class Shot(NamedTuple):
    n: NDArray  # along the whole visit
    origin: int  # where in `n` the shot began
    finished: bool

    @property
    def winding(self) -> int:
        """n falls by about 1 where the links pass into the next vacuum."""
        return -int(np.rint(np.diff(self.n)).sum())

    @property
    def slip(self) -> float:
        """How far the steps of n are from whole numbers. At ½ a winding cannot be told."""
        steps = np.diff(self.n)
        return float(np.abs(steps - np.rint(steps)).max())

    def flux(self, top: float, interval: float) -> float:
        """w² / ∫g dt."""
        return self.winding**2 / float(ridge_weight(self.n, top).sum() * interval)


def shoot(
    motion: Motion,
    height: Callable[[], float],
    restore: Callable[[], None],
    top: float,
    rng: np.random.Generator,
    steep: bool = False,
) -> Shot:
    """One shot from the present configuration, to which `restore` goes back."""
    momenta, first, waits = rng.integers(2**63), height(), ceil(motion.wait / motion.interval)
    least_away, vacuum = (1, FALLEN) if steep else (waits, NEAR_VACUUM)
    halves, finished = [], True
    for backward in (True, False):
        motion.start(np.random.default_rng(momenta), backward)
        n: list[float] = []
        away, settled = 0, False
        while not (away >= least_away and settled) and len(n) < MOST_WAITS * waits:
            motion.advance(rng)
            n.append(height())
            on_top = abs(n[-1]) > top
            away = 0 if on_top else away + 1
            settled = not on_top and (settled or abs(n[-1]) < vacuum)
        finished &= away >= least_away and settled
        halves.append(n)
        restore()
    past, future = halves
    return Shot(np.array([*past[::-1], first, *future]), len(past), finished)
