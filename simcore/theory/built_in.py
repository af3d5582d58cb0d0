"""The one theory that needs no table."""

import os

from simcore.base.cautions import Caution, Kind
from simcore.errors import InputError
from simcore.theory import standard_model
from simcore.theory.epochs import Theory

NAMES = ("standardmodel", "sm")
USUAL_RANGE = (126.0, 170.0)  # from below freeze-out to the fits' end
BEYOND_FITS = 5  # GeV, by which the fits may be stretched unremarked
BEYOND_THE_FITS = Kind(
    "beyond_the_fits",
    "the Standard Model's couplings are fits for 130 to 170 GeV",
    "",
    "The range goes over 5 GeV beyond that.",
)


def is_standard_model(name: str) -> bool:
    """With a folder before it, as in ./standard_model, it is a file."""
    return not os.path.dirname(name) and "".join(filter(str.isalnum, name.lower())) in NAMES


def beyond_the_fits(low: float, high: float) -> list[Caution]:
    first, last = standard_model.FITTED
    return [BEYOND_THE_FITS()] if low < first - BEYOND_FITS or high > last + BEYOND_FITS else []


def standard_model_within(T_min: float | None, T_max: float | None) -> tuple[Theory, list[Caution]]:
    theory = Theory.of_standard_model()
    (first, last), low, high = theory.range, T_min or USUAL_RANGE[0], T_max or USUAL_RANGE[1]
    if not first <= low < high <= last:
        cause = f"must lie within the couplings' range, {first:g} to {last:g}"
        raise InputError(f"T_min to T_max, {low:g} to {high:g}, {cause}")
    return theory.between(low, high), beyond_the_fits(low, high)
