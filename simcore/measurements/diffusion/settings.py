"""How a configuration is evolved, and how a rate is read from its trajectory."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from simcore.base.columns import Settings, column
from simcore.errors import InputError
from simcore.point.ensemble import check_rounded, count
from simcore.theory import steps
from simcore.theory.model import Model

COOLING = ("cool_interval", "cool_depth", "calibrate_interval")
NAMED: dict[str, Any] = {"dt": 0.2, "integrator": "omelyan2", "sample_interval": 0.4}


@dataclass(frozen=True)
class Evolution(Settings):
    """A Hamilton trajectory and what is measured on it. Intervals round to whole steps.

    With neither `dt` nor `integrator` the step is automatic, and `suited_to` fits it to the
    couplings. With one of them the rest is as in `NAMED`, whatever later releases prefer.
    """

    t_run: float = column(1000.0, "The length of a trajectory", exclusiveMinimum=0, maximum=10**7)
    dt: float = column(None, "The step", minimum=0.001, also="Δt time_step")
    integrator: str = column(None, "The scheme", enum=["leapfrog", "omelyan2", "omelyan4"])
    sample_interval: float = column(None, "Time between charges", exclusiveMinimum=0, maximum=0.6)
    topology: bool = column(False, "Also measure N_CS")
    cool_interval: float = column(1.6, "Time between cooled copies", exclusiveMinimum=0, maximum=4)
    cool_depth: float = column(1.5, "The flow time of a cooled copy", minimum=0.125, maximum=50)
    calibrate_interval: float = column(16.0, "Time between descents", exclusiveMinimum=0)

    ORIGINAL: ClassVar = "t_run dt integrator sample_interval topology " + " ".join(COOLING)

    def __post_init__(self) -> None:
        super().__post_init__()
        left = {name: value for name, value in NAMED.items() if getattr(self, name) is None}
        automatic = "dt" in left and "integrator" in left
        vars(self)["_left_open"] = left if automatic else {}
        vars(self).update(self._automatic(steps.COARSEST) if automatic else left)

    def _automatic(self, largest: float) -> dict[str, Any]:
        interval = (
            largest if "sample_interval" in vars(self)["_left_open"] else self.sample_interval
        )
        dt = round(interval / count(interval, largest), 12)
        return {"dt": dt, "integrator": steps.INTEGRATOR, "sample_interval": interval}

    def suited_to(self, model: Model) -> Self:
        if not (left := vars(self)["_left_open"]):
            return self
        suited = replace(self, **self._automatic(steps.default_step(model, self.t_run)))
        vars(suited)["_left_open"] = left
        return suited

    @property
    def in_release_1(self) -> Self:
        """What the same arguments meant before the step was automatic."""
        return replace(self, **vars(self)["_left_open"])

    def check_rounded(self) -> None:
        """The limits hold for the intervals in effect."""
        check_rounded(self, "sample_interval", self.interval, self.dt)
        if self.topology:
            cooling = self.samples_per_cooling * self.interval
            check_rounded(self, "cool_interval", cooling, self.interval)

    @property
    def significant(self) -> dict[str, Any]:
        return {k: v for k, v in self.identity.items() if self.topology or k not in COOLING}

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
    t_b: float | None = column(None, "The span of origins in eq. micro", exclusiveMinimum=0)

    ORIGINAL: ClassVar = "t_b"


@dataclass(frozen=True)
class Window(Settings):
    """The times between which a line is fitted to ⟨Q²(t)⟩."""

    fit_min: float = column(30.0, "The start of the fit window", minimum=0)
    fit_max: float = column(100.0, "The end of the fit window", exclusiveMinimum=0)

    ORIGINAL: ClassVar = "fit_min fit_max"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fit_min >= self.fit_max:
            cause = f"fit_min = {self.fit_min:g} must lie between 0 and fit_max = {self.fit_max:g}"
            raise InputError(cause, column="fit_min")
