"""The overdamped theory of a row, its chains, and how a rate is read from them. Times are in τ."""

from dataclasses import MISSING, dataclass
from math import sqrt
from typing import Any, Self

from simcore.base.columns import Settings, column
from simcore.errors import InputError
from simcore.settings.ensemble import STABILITY_MARGIN, count
from simcore.theory import three_d
from simcore.theory.model import Model

USUAL_DT = 0.08


def rounded(value: float) -> float:
    """So that the last bit of a logarithm cannot give another address on another machine."""
    return float(f"{value:.12g}")


def largest_dt(model: Model) -> float:
    """The step h = √(2 dt) is stable for hω < 2."""
    return 2 * (STABILITY_MARGIN / model.highest_frequency) ** 2


def usual_dt(model: Model) -> float:
    return min(USUAL_DT, 0.75 * largest_dt(model))


def check_dt(dt: float, model: Model) -> None:
    if dt > (largest := largest_dt(model)):
        raise InputError(
            f"dt = {dt:g} is unstable: overdamped dynamics needs dt < {largest:.3g} at these "
            "couplings (its dt is the step in Langevin time)",
            column="dt",
        )


def _inner(default: Any, meaning: str, **limits: Any) -> Any:
    """A setting whose column, if it has one, is declared elsewhere."""
    return column(default, meaning, table=False, **(limits or {"exclusiveMinimum": 0}))


@dataclass(frozen=True)
class Continuum(Settings):
    """The three-dimensional theory at the spacing a = 4/g₃²β. Without `x` it is pure SU(2)."""

    beta: float = _inner(MISSING, "4/(g₃²a)")
    x: float | None = column(None, "λ₃/g₃²", exclusiveMinimum=0, maximum=2)
    y: float | None = column(None, "m₃²(g₃²)/g₃⁴", minimum=-100, maximum=100)
    improved: bool = column(True, "Remove O(a) errors, if the dynamics is overdamped")

    @property
    def model(self) -> Model:
        """The lattice's couplings."""
        if self.x is None or self.y is None:
            return Model(rounded(three_d.improved_beta(self.beta)) if self.improved else self.beta)
        exact = three_d.lattice_model(self.beta, self.x, self.y, self.improved)
        return Model(*map(rounded, (exact.beta, exact.v2 or 0, exact.lam)))


@dataclass(frozen=True)
class Walk(Settings):
    """One chain under Bödeker's equation, at the lattice's couplings."""

    N: int = _inner(MISSING, "The lattice is N³", minimum=4)
    beta: float = _inner(MISSING, "β in the weight")
    v2: float | None = _inner(None, "v²", minimum=-100, maximum=100)
    lam: float = _inner(0.5, "λ")
    seed: int = _inner(1, "Fixes the random numbers", minimum=0)
    precision: str = _inner("float32", "Of the fields", enum=["float32", "float64"])
    dt: float = _inner(USUAL_DT, "The step in τ")
    eta: float = column(10.0, "How much more mobile φ is than the links", minimum=1, maximum=100)
    t_therm: float = _inner(200.0, "The burn-in")
    t_walk: float = _inner(2000.0, "The length of the chain after it")
    cool_interval: float = _inner(1.0, "Time between cooled copies")
    cool_depth: float = _inner(1.25, "The flow time of a cooled copy")
    calibrate_interval: float = _inner(16.0, "Time between descents")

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
    def model(self) -> Model:
        return Model(self.beta, self.v2, self.lam)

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

    beta: float = _inner(MISSING, "4/(g₃²a)")
    fit_min: float = _inner(MISSING, "The start of the fit window", minimum=0)
    fit_max: float = _inner(MISSING, "The end of the fit window")

    @classmethod
    def suited_to(cls, beta: float, given: dict[str, Any]) -> Self:
        usual = {"fit_min": rounded(beta**2 / 4), "fit_max": rounded(0.75 * beta**2)}
        return cls.taken_from({**usual, **given, "beta": beta})
