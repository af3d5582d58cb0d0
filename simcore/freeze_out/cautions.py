"""Why a Γ(T) has no T*, or a doubtful washout."""

from simcore.base.cautions import Kind

LARGEST_SHARE_BEYOND = 0.1  # of the washout

FREEZES_BELOW = Kind(
    "freezes_below",
    "freeze-out lies below T = {T:g}",
    "lower T_min",
    "At the coldest temperature the rate is still above the Hubble line.",
)
FREEZES_ABOVE = Kind(
    "freezes_above",
    "freeze-out lies above T = {T:g}",
    "raise T_max",
    "The rate is below the Hubble line at every temperature.",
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
    "lower T_min",
    "Over a tenth of W is owed to temperatures that were not measured.",
)
