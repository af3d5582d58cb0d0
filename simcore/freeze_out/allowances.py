"""Errors that no single run measures. docs/cosmology.md gives their reasons."""

# Of ln Γ.
STEP = 0.07  # the scatter of the flux over the Langevin step and the Higgs field's mobility
CONDUCTIVITY = 0.25  # an allowance

SUPERCOOLING = 0.3  # of the computed y_c − y at T_n
THERMAL_MASS = 1.4  # the factor by which dy/d ln T may differ from the Standard Model's

COUPLINGS_ERROR = 0.01  # of T at given couplings, unless the user knows better
TERMS_OF_X = 0.3  # a small x is the difference of terms of this size, which have that error too
Y_C_DOUBT = 0.005  # by how much a T_n may lie above the expected transition in y
