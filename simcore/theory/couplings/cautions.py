"""What a user should be told about a table of couplings."""

from simcore.base.cautions import Kind

UNREAD = Kind(
    "unread_columns",
    "the table's columns {columns} are not read, and no field but the doublet is simulated",
    "if they are the couplings of another light field, this is not its theory",
    "A table of couplings has other columns too.",
)
BORROWED = Kind(
    "standard_model_plasma",
    "the table has no {column}, so the Standard Model's is taken",
    "",
    "A table of couplings lacks `sigma_over_T` or `H_over_T`.",
)
ODD_TEMPERATURES = Kind(
    "temperature_unit",
    "T runs from {low:g} to {high:g}, and is read in GeV",
    "write the unit in its heading, as in T [{likely}] or T [GeV]",
    "T has no unit, and lies all below 10 or all above 10⁴.",
)
MIXED_UNITS = Kind(
    "mixed_units",
    "{columns} are read in GeV, though {other} is not",
    "write the unit in every heading",
    "One heading has a unit other than GeV, and another has none.",
)
ODD_COUPLING = Kind(
    "gauge_coupling",
    "in row {row}, g3sq/T is {value:.2g}, where the weak coupling gives about 0.4",
    "check that it is SU(2)'s, and squared",
    "g₃²/T lies outside 0.2 to 0.8.",
)
FALLING = Kind(
    "falling_mass",
    "y falls as T rises, from {cold:.3g} to {hot:.3g}",
    "check its sign, which is that of V = +m3sq |phi|^2",
    "y is lower at the hot end of the table than at the cold end.",
)
SPIKE = Kind(
    "spike",
    "in row {row} (T = {T:g}), {quantity} = {value:.4g} leaves the curve of its neighbours",
    "delete the row if the code failed there, or add rows about it if the feature is real",
    "A row bends the couplings ten times as much as its neighbours do.",
)
JUMP = Kind(
    "jump",
    "{quantity} jumps between rows {before} and {row} (T = {T:g})",
    "check that both sides are one theory",
    "The couplings have a step.",
)
ZIGZAG = Kind(
    "zigzag",
    "{quantity} zigzags about row {row} (T = {T:g})",
    "check that the rows are of one theory",
    "The couplings go up and down from row to row.",
)
MERGED = Kind(
    "merged_scans",
    "T turns back in row {row}, and the rows are sorted, as they lie on one curve",
    "",
    "The rows are in no order of T.",
)
