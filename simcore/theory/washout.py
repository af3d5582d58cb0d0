"""What sphalerons leave of a baryon asymmetry in the broken phase, with B − L = 0.

    survival = exp(−W)        W = ∫ (Γ_B/H) dT/T        Γ_B = 9 (869 + 333r)/(792 + 306r) Γ/T³

with r = (v/T)². The factor in Γ_B was read in a second-hand transcription.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

LARGEST_EXPONENT = 700
USUAL_T_C, USUAL_DY_DLNT = 140.0, 4.1  # a plasma to state bounds in: T_c in GeV, and dy/d ln T


def decay_per_rate(v_over_T: NDArray | float) -> NDArray | float:
    """Γ_B over Γ/T³."""
    r = v_over_T**2
    return 9 * (869 + 333 * r) / (792 + 306 * r)


def survival(log_washout: Any) -> Any:
    return np.exp(-np.exp(np.minimum(log_washout, LARGEST_EXPONENT)))


def survival_error(log_washout: Any, error: Any) -> Any:
    """Half its span, for ln W ± `error`."""
    return (survival(log_washout - error) - survival(log_washout + error)) / 2
