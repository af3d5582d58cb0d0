"""What is sampled, and how its chains are made."""

from dataclasses import dataclass, fields
from math import ceil
from typing import ClassVar

from simcore.base.columns import Settings, column
from simcore.errors import InputError
from simcore.point.system import System
from simcore.theory.model import Model
from simcore.theory.splitting import stability_limit

STABILITY_MARGIN = 0.9
IDLE_STEP = 0.001  # of a thermaliser that never runs, and so must refuse no coupling


def count(duration: float, step: float) -> int:
    """The fewest steps that cover `duration`."""
    return ceil(duration / step - 1e-9)


def check_step(name: str, dt: float, integrator: str, model: Model) -> None:
    largest = STABILITY_MARGIN * stability_limit(integrator) / model.highest_frequency
    if dt > largest:
        raise InputError(
            f"{name} = {dt:g} is unstable: {integrator} needs {name} < {largest:.3g} "
            "at these couplings",
            column=name,
        )


def check_rounded(settings: Settings, name: str, rounded: float, step: float) -> None:
    """An interval must keep to its limit once it is `rounded` to whole steps."""
    most = next(each for each in fields(settings) if each.name == name).metadata["maximum"]
    if rounded > most + 1e-9:
        steps = int(most / step + 1e-9)
        cure = f"write {steps * step:.12g}" if steps else f"dt must be at most {most:g}"
        raise InputError(
            f"{name} = {getattr(settings, name):g} rounds to {rounded:g} in whole steps of "
            f"{step:g}, past its limit of {most:g}; {cure}",
            column=name if steps else "dt",
        )


@dataclass(frozen=True)
class Ensemble(System):
    """A canonical ensemble. Without `v2` it is pure SU(2)."""

    seed: int = column(1, "Fixes the random numbers", minimum=0, maximum=2**63 - 1)
    precision: str = column("float32", "Of the fields", enum=["float32", "float64"])
    thermaliser: str = column(
        "langevin", "The chains' update", enum=["langevin", "heat_bath"], also="thermalizer"
    )
    chain_length: int = column(2, "Configurations per chain", minimum=1, maximum=1000)
    t_therm: float = column(300.0, "The burn-in", exclusiveMinimum=0, maximum=10**6)
    t_gap: float = column(60.0, "Time between configurations", exclusiveMinimum=0, maximum=10**6)
    therm_dt: float = column(0.5, "The step of the fourth-order integrator", minimum=0.001)
    therm_interval: float = column(2.0, "Time between noise sweeps", exclusiveMinimum=0, maximum=50)
    friction: float = column(0.5, "The Langevin friction γ", exclusiveMinimum=0, also="γ")

    INTEGRATOR: ClassVar = "omelyan4"
    ORIGINAL: ClassVar = (
        "N beta v2 lam seed precision thermaliser chain_length t_therm t_gap therm_dt "
        "therm_interval friction"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        check_step("therm_dt", self.therm_dt, self.INTEGRATOR, self.model)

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
