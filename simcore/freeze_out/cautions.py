"""Why a Γ(T) has no T*, or a doubtful washout."""

from typing import NamedTuple

from simcore.base.cautions import Kind

LARGEST_SHARE_BEYOND = 0.1  # of the washout


class Remedies(NamedTuple):
    """What would make a curve reach further. Each is empty if nothing would."""

    colder: str = "extend the table to a lower T"
    hotter: str = "extend the table to a higher T"

    @classmethod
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
    "The lattice's T_c came out below the T_n that was given.",
)
WASHOUT_BEYOND = Kind(
    "washout_beyond",
    "{share:.0%} of the washout is extrapolated from below T = {T:g}",
    "{remedy}",
    "Over a tenth of W is owed to temperatures that were not measured.",
)
