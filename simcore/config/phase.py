"""The column `phase`: whether the row's couplings have that phase."""

from simcore.base.cautions import Kind
from simcore.tasks.measurement import Cells
from simcore.theory.coexistence import DOUBT
from simcore.theory.three_d import BROKEN

STABLE_PHASE_IN_DOUBT = Kind(
    "stable_phase_in_doubt",
    "y is too near the transition (about {y_c:.3f}) to tell the stable phase, so the {phase} "
    "phase is simulated",
    "choose one in the column phase, or measure the critical y with method transition",
    f"A row without `phase` lies within {DOUBT} of the expected y_c.",
)


def check_phase(cells: Cells) -> None:
    asked, place = cells.values.get("phase"), cells.continuum and cells.continuum.place
    if not asked:
        if place and place.in_doubt and cells.asks("diffusion"):
            cells.notes.append(STABLE_PHASE_IN_DOUBT(y_c=place.y_c, phase=place.stable))
        return
    cause = "method transition measures both phases; leave it empty"
    cells.require(not cells.asks("transition"), "phase", cause)
    cells.require(cells.continuum is not None, "phase", "needs dynamics overdamped")
    if not place:
        cells.require(asked != BROKEN, "phase", "pure SU(2) has no broken phase")
        return
    lies = "the transition" if place.first_order else "there is only a crossover, which"
    cause = (
        f"there is no {asked} phase at x = {place.x:.4g}, y = {place.y:.4g}: {lies} lies near "
        f"y = {place.y_c:.3f}, and that phase ends near {place.end_of(asked):.3f}"
    )
    cells.require(not place.lacks(asked), "phase", cause)
    if place.first_order and cells.asks("barrier"):
        cause = "method barrier follows the broken phase; count the symmetric one by diffusion"
        cells.require(asked == BROKEN, "phase", cause)
