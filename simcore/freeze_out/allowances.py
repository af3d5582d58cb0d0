"""Systematic errors of ln Γ that no single run measures. docs/history.md gives their reasons."""

STEP = 0.07  # the scatter of the flux over the Langevin step and the Higgs field's mobility
CONDUCTIVITY = 0.25  # an allowance
