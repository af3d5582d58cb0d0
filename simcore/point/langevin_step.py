"""The step in Langevin time that suits given couplings, and its limit."""

from simcore.errors import InputError
from simcore.point.ensemble import STABILITY_MARGIN
from simcore.theory.model import Model

USUAL_DT = 0.08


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
