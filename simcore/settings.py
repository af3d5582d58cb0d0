"""The inputs of each stage, with their defaults. Equal settings mean equal results."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields
from math import ceil, isfinite
from typing import Any, ClassVar

from simcore.errors import InputError
from simcore.theory.model import Model
from simcore.theory.splitting import stability_limit

STABILITY_MARGIN = 0.9


def digest(*inputs: Any) -> str:
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def count(duration: float, step: float) -> int:
    """The fewest steps that cover `duration`."""
    return ceil(duration / step - 1e-9)


def check_step(name: str, dt: float, integrator: str, model: Model) -> None:
    largest = STABILITY_MARGIN * stability_limit(integrator) / model.highest_frequency
    if dt > largest:
        raise InputError(
            f"{name} = {dt:g} is unstable: {integrator} needs {name} < {largest:.3g} "
            "at these couplings"
        )


@dataclass(frozen=True)
class Settings:
    """Numbers are brought to their declared type, so that 12 and 12.0 are one setting."""

    SIGNED: ClassVar = ("v2", "seed", "fit_min")

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if value is None or field.type in (str, bool):
                continue
            if not isfinite(value) or (value <= 0 and name not in self.SIGNED):
                raise InputError(f"{name} is {value}; it must be a positive, finite number")
            if field.type is int and value != int(value):
                raise InputError(f"{name} is {value}; it must be a whole number")
            object.__setattr__(self, name, int(value) if field.type is int else float(value) + 0.0)

    def flags(self) -> list[str]:
        """The command-line options that give these settings."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        return [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]


@dataclass(frozen=True)
class Ensemble(Settings):
    """A canonical ensemble, and how its chains are made. Without `v2` it is pure SU(2)."""

    N: int
    beta: float
    v2: float | None = None
    lam: float = 0.5
    seed: int = 1
    precision: str = "float32"
    thermaliser: str = "langevin"
    chain_length: int = 2
    t_therm: float = 300.0
    t_gap: float = 60.0
    therm_dt: float = 0.5
    therm_interval: float = 2.0
    friction: float = 0.5

    INTEGRATOR: ClassVar = "omelyan4"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.thermaliser not in ("langevin", "heat_bath"):
            raise InputError(f"thermaliser is {self.thermaliser!r}; use langevin or heat_bath")
        check_step("therm_dt", self.therm_dt, self.INTEGRATOR, self.model)

    @property
    def model(self) -> Model:
        return Model(self.beta, self.v2, self.lam)

    @property
    def steps_per_update(self) -> int:
        return max(1, round(self.therm_interval / self.therm_dt))

    @property
    def interval(self) -> float:
        return self.steps_per_update * self.therm_dt

    @property
    def burn_in(self) -> int:
        """In updates, like `gap` and `updates`."""
        return count(self.t_therm, self.interval)

    @property
    def gap(self) -> int:
        return count(self.t_gap, self.interval)

    @property
    def updates(self) -> int:
        return self.burn_in + self.chain_length * self.gap


@dataclass(frozen=True)
class Evolution(Settings):
    """A Hamilton trajectory and what is measured on it. Intervals round to whole steps."""

    t_run: float = 1000.0
    dt: float = 0.2
    integrator: str = "omelyan2"
    sample_interval: float = 0.4
    topology: bool = False
    cool_interval: float = 1.6
    cool_depth: float = 1.5
    calibrate_interval: float = 16.0

    @property
    def steps_per_sample(self) -> int:
        return max(1, round(self.sample_interval / self.dt))

    @property
    def interval(self) -> float:
        return self.steps_per_sample * self.dt

    @property
    def samples(self) -> int:
        return count(self.t_run, self.interval)

    @property
    def samples_per_cooling(self) -> int:
        return max(1, round(self.cool_interval / self.interval))

    @property
    def coolings(self) -> int:
        return self.samples // self.samples_per_cooling

    @property
    def coolings_per_calibration(self) -> int:
        return max(1, round(self.calibrate_interval / (self.samples_per_cooling * self.interval)))


@dataclass(frozen=True)
class Origins(Settings):
    """The span of time origins in eq. micro. Without it, half of t_run."""

    t_b: float | None = None


@dataclass(frozen=True)
class Window(Settings):
    """The times between which a line is fitted to ⟨Q²(t)⟩."""

    fit_min: float = 30.0
    fit_max: float = 100.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.fit_min < self.fit_max:
            raise InputError(
                f"fit_min = {self.fit_min:g} must lie between 0 and fit_max = {self.fit_max:g}"
            )


@dataclass(frozen=True)
class Twins(Settings):
    """Pairs of nearby pure SU(2) trajectories, for the Lyapunov exponent."""

    N: int
    beta: float
    pairs: int = 16
    seed: int = 1
