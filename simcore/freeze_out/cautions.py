"""Why a Γ(T) has no T*, or a doubtful washout."""

from functools import cache
from math import isfinite
from typing import NamedTuple

from simcore.base.cautions import Kind

LARGEST_SHARE_BEYOND = 0.1  # of the washout


class Remedies(NamedTuple):
    """What would make a curve reach further. Each is empty if nothing would."""

    colder: str = "extend the table to a lower T"
    hotter: str = "extend the table to a higher T"

    @classmethod
    @cache
    def of(cls, cut_below: bool, cut_above: bool) -> "Remedies":
        """For a table that T_min, or T_max, has cut short."""
        return cls(
            "lower T_min" if cut_below else cls().colder,
            "raise T_max" if cut_above else cls().hotter,
        )

    def only(self, colder: bool, hotter: bool) -> "Remedies":
        """For a curve that reaches the coldest, or the hottest, of its couplings."""
        return Remedies(self.colder if colder else "", self.hotter if hotter else "")


FREEZES_BELOW = Kind(
    "freezes_below",
    "freeze-out lies below T = {T:g}",
    "{remedy}",
    "At the coldest temperature the rate is still above the Hubble line. The warning says whether "
    "a lower `T_min` or a longer table would help.",
)
FREEZES_ABOVE = Kind(
    "freezes_above",
    "freeze-out lies above T = {T:g}",
    "{remedy}",
    "The rate is below the Hubble line at every temperature. The warning says whether a higher "
    "`T_max` or a longer table would help.",
)
LATE_NUCLEATION = Kind(
    "late_nucleation",
    "T_n = {T_n:g} lies above T_c = {T_c:.6g}, which is taken in its place",
    "lower T_n",
    "T_c came out below the T_n that was given, by less than the error of y_c allows.",
)
WASHOUT_BEYOND = Kind(
    "washout_beyond",
    "{share:.0%} of the washout is extrapolated from below T = {T:g}",
    "{remedy}",
    "Over a tenth of W is owed to temperatures that were not measured.",
)
THEIR_T_N = Kind(
    "their_T_n",
    "the given T_n lies {below:.3g} GeV below this T_c = {T_c:.6g}. Another code's T_n is usually "
    "measured from another T_c, and the washout depends on the difference",
    "leave T_n out to have it computed, or give this T_c times that code's T_n/T_c",
    "`T_n` is given with couplings. Two codes' T_c often differ by more than the supercooling.",
)
NO_NUCLEATION = Kind(
    "no_nucleation",
    "the plasma does not supercool enough for bubbles to form above T = {T:g}, so there is no T_n, "
    "no T_star and no washout",
    "{remedy}",
    "The table ends far above T_n, or the theory turns back towards the critical line as it cools.",
)
NUCLEATES_BELOW = Kind(
    "nucleates_below",
    "T_n lies below T = {T:g}, so it and the reheating are extrapolated",
    "{remedy}",
    "The table ends between T_c and the computed T_n.",
)
REHEATS_ABOVE = Kind(
    "reheats_above",
    "the latent heat warms the plasma to above T = {T:g}, so the washout is extrapolated",
    "{remedy}",
    "`T_n` is given, and the table ends below both T_c and T_reheat.",
)
USUAL_THERMAL_MASS = Kind(
    "usual_thermal_mass",
    "without couplings, the supercooling and the latent heat are those of the Standard Model's "
    "thermal mass. The errors allow a factor of {factor:g} for that, which latent_heat, alpha and "
    "beta_over_H have too",
    "",
    "A first-order transition is known only by its T and v.",
)
LARGE_LATENT_HEAT = Kind(
    "large_latent_heat",
    "the latent heat is as large as the plasma's whole energy, so the reheating cannot be trusted",
    "check how fast y changes with T, and g_star",
    "The broken phase would have next to no energy left. The couplings are probably wrong.",
)


def impossible_nucleation(T_n: float, lowest: float, T_c: float) -> str:
    """The cause for which a T_n is refused. Either end of the possible range may be NaN."""
    where = "above T_c" if T_n > T_c else "below the end of the symmetric phase"
    ends = {"above {:.6g}": lowest, "below T_c = {:.6g}": T_c}
    possible = " and ".join(words.format(T) for words, T in ends.items() if isfinite(T))
    return (
        f"T_n = {T_n:g} lies {where}: bubbles can form only {possible}. Another code's T_n is "
        "usually measured from another T_c. Leave T_n out to have it computed, or give this T_c "
        "times that code's T_n/T_c"
    )


GROWING_BARRIER = Kind(
    "growing_barrier",
    "the barrier between the phases grows by over {growth:.0%} from T_c to T_n, so bubbles "
    "form later than is computed, or never",
    "take T_n from a code that follows the potential, and give it",
    "With `c6` and deep supercooling. T_n, `alpha` and `beta_over_H` rest on the wall at T_c. If "
    "the transition completes, the verdict holds.",
)
