"""A row's overdamped chains, and how a rate is read from them. Times are in τ."""

from dataclasses import MISSING, dataclass
from math import sqrt
from typing import Any, Self

from simcore.base.columns import Settings, column, setting
from simcore.point.continuum import rounded
from simcore.point.ensemble import count
from simcore.point.langevin_step import USUAL_DT, check_dt, usual_dt
from simcore.point.system import System
from simcore.theory.model import Model


@dataclass(frozen=True)
class Walk(System):
    """One chain under Bödeker's equation, at the lattice's couplings."""

    seed: int = setting(1, "Fixes the random numbers", minimum=0)
    precision: str = setting("float32", "Of the fields", enum=["float32", "float64"])
    dt: float = setting(USUAL_DT, "The step in τ", exclusiveMinimum=0)
    eta: float = column(10.0, "How much more mobile φ is than the links", minimum=1, maximum=100)
    t_therm: float = setting(200.0, "The burn-in", exclusiveMinimum=0)
    t_walk: float = setting(2000.0, "The length of the chain after it", exclusiveMinimum=0)
    cool_interval: float = setting(1.0, "Time between cooled copies", exclusiveMinimum=0)
    cool_depth: float = setting(1.25, "The flow time of a cooled copy", exclusiveMinimum=0)
    calibrate_interval: float = setting(16.0, "Time between descents", exclusiveMinimum=0)
    phase: str | None = setting(None, "That it is led in from", enum=["symmetric", "broken"])

    def __post_init__(self) -> None:
        super().__post_init__()
        check_dt(self.dt, self.model)

    @classmethod
    def suited_to(cls, model: Model, beta: float, given: dict[str, Any]) -> Self:
        """What is not `given` is chosen for the spacing 4/g₃²β. Long modes relax in τ ∝ β²."""
        usual = {
            "dt": usual_dt(model),
            "t_therm": 3 * beta**2,
            "cool_interval": min(beta / 8, 2),
            "calibrate_interval": 3 * beta,
        }
        chosen = {name: rounded(value) for name, value in usual.items()}
        return cls.taken_from({**chosen, **given, **vars(model)})

    @property
    def h(self) -> float:
        return sqrt(2 * self.dt)

    @property
    def steps_per_cooling(self) -> int:
        return max(1, round(self.cool_interval / self.dt))

    @property
    def interval(self) -> float:
        return self.steps_per_cooling * self.dt

    @property
    def coolings_per_loop(self) -> int:
        return max(1, round(self.calibrate_interval / self.interval))

    @property
    def burn_in(self) -> int:
        """In loops, from one descent to the next."""
        return count(self.t_therm, self.coolings_per_loop * self.interval)

    @property
    def loops(self) -> int:
        return count(self.t_walk, self.coolings_per_loop * self.interval)


@dataclass(frozen=True)
class Counting(Settings):
    """The lags between which a line is fitted to ⟨ΔN_CS²⟩, and the β that turns it into κ′."""

    beta: float = setting(MISSING, "4/(g₃²a)", exclusiveMinimum=0)
    fit_min: float = setting(MISSING, "The start of the fit window", minimum=0)
    fit_max: float = setting(MISSING, "The end of the fit window", exclusiveMinimum=0)
    dividing_phi2: float | None = setting(None, "⟨|φ|²⟩ between the phases, if chains keep to one")

    @classmethod
    def suited_to(cls, beta: float, given: dict[str, Any]) -> Self:
        usual = {"fit_min": rounded(beta**2 / 4), "fit_max": rounded(0.75 * beta**2)}
        return cls.taken_from({**usual, **given, "beta": beta})
