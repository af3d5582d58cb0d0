"""Errors that no single run measures. docs/history.md gives their reasons."""

# Of ln Γ.
STEP = 0.07  # the scatter of the flux over the Langevin step and the Higgs field's mobility
CONDUCTIVITY = 0.25  # an allowance

COUPLINGS_ERROR = 0.01  # of T at given couplings, unless the user knows better
Y_C_DOUBT = 0.005  # by how much a T_n may lie above the expected transition in y
