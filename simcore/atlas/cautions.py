"""What the user of an answer from the atlas should be told."""

from simcore.base.cautions import Kind

FROZEN = Kind(
    "frozen",
    "the whole broken phase is frozen, below the map: ln kappa' < {bound:.3g}",
    "",
    "The whole broken phase from `T_n` on is frozen. The washout is then only `log_washout_limit`.",
)
FREEZES_OFF_THE_MAP = Kind(
    "freezes_off_the_map",
    "the Hubble line lies below the map, so there is no T_star",
    "measure this theory on a lattice",
    "The expansion is so slow that a rate of which only a bound is known could matter.",
)
LEAVES_THE_MAP = Kind(
    "leaves_the_map",
    "below T = {T:.6g} the theory leaves the map (x = {x:.3g}, y = {y:.3g}, z = {z:.3g}), and is "
    "not followed",
    "",
    "Colder rows have an x or a z outside the map, or a y above it. A second rise there would be "
    "missed.",
)
NO_TRANSITION = Kind(
    "no_transition",
    "the table ends below its first-order transition, so there is no T_c and no washout",
    "extend it to a higher T, or give T_n",
    "All rows are in the broken phase.",
)
DOUBTFUL_RUN = Kind(
    "doubtful_run",
    "the atlas rests here on a run that warned ({text})",
    "",
    "T* or `T_n` lies near a measurement of the atlas whose chains failed a check.",
)
UNRATED_X = Kind(
    "unrated_x",
    "the atlas has no rate of the broken phase below x = {x:.2g}, and continues its fit there",
    "",
    "T* or `T_n` lies at a smaller x, and not below the map. The error allows for that.",
)
THEIR_V = Kind(
    "their_v",
    "this v, taken to be 246 GeV at T = 0, is an effective potential's, which depends on the gauge "
    "and is not the lattice's. The errors hold its distance from a one-loop v{spread}",
    "give couplings for a better answer",
    "The table has T and v.",
)
THEIR_V_C = Kind(
    "their_v_c",
    "v_c (246 GeV at T = 0) depends on the gauge, and the errors allow for that",
    "give couplings for a better answer",
    "The table has one row a theory. The errors hold the distance of the lattice's v from a "
    "one-loop v.",
)
THEIR_T_C = Kind(
    "their_T_c",
    "T_c is where v jumps, between the rows at {low:g} and {high:g}",
    "give T_n if the table follows the broken phase past its transition",
    "The table has T and v, v jumps, and there is no `T_n`.",
)
UNRESOLVED_ORDER = Kind(
    "unresolved_order",
    "the rows are too coarse to tell whether v jumps or falls smoothly to 0",
    "add rows between T = {low:g} and {high:g}",
    "v may have vanished in either way after the last broken row. The washout is that of a jump.",
)
COARSE_ROWS = Kind(
    "coarse_rows",
    "by the table's rows, v/T after the transition may be anything from {least:.2f} to {most:.2f}, "
    "which leaves open whether an asymmetry survives",
    "give closer or less noisy rows about T = {T:.4g}",
    "The extreme readings of a table of T and v differ by 0.5 in survival and 0.3 in v/T.",
)
ANOTHER_TRANSITION = Kind(
    "another_transition",
    "v also {change} between T = {low:g} and {high:g}, but the washout is taken from {start}",
    "",
    "A table of T and v has several transitions.",
)
BEYOND_REDUCTION = Kind(
    "beyond_reduction",
    "v/T is above {v:g}, where the three-dimensional theory fails and the transition may never end",
    "use only the verdict, that an asymmetry survives",
    "The W is then heavier than T in the broken phase, so the reduction does not hold there.",
)
