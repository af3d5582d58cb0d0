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
USUAL_H = BORROWED(column="H_over_T")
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
LEFT_OUT = Kind(
    "rows_left_out",
    "the answer does without the rows that have no usable numbers: {rows}",
    "",
    "A code failed, or the couplings leave their range, in rows that the atlas does not need.",
)
COEXISTING = Kind(
    "coexisting_phases",
    "both phases have rows from T = {low:g} to {high:g}, and T_c may lie anywhere there",
    "add a column V with the potential at each minimum, or give T_n",
    "A table of T and v does not say which of two phases is the stable one.",
)
ODD_VACUUM = Kind(
    "vacuum_value",
    "v tends to {v:.3g} GeV at T = 0, where the Higgs field has 246 GeV",
    "check its normalisation, and that it holds every doublet",
    "A table's v leads to less than 160 GeV at T = 0, or has over 300 GeV there.",
)
LARGE_V = Kind(
    "large_v",
    "v = {v:.3g} GeV lies above the Higgs field's 246 GeV at T = 0",
    "check that it holds the doublets only, since a singlet does not slow the sphalerons",
    "In a table with one row a theory, `v_c` or `v_n` is over 300 GeV.",
)
NO_T_N = Kind(
    "empty_T_n",
    "the column {column} is empty for this theory, so T_n is computed",
    "if no bubbles nucleate in it, disregard the answer",
    "The column of `--T-n` is empty for a theory with a first-order transition.",
)
