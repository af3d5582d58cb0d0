"""From what a reduction code writes, in GeV, to g₃²/T, x, y and z.

With V = m₃² φ†φ + λ₃ (φ†φ)², x = λ₃/g₃², y = m₃²(g₃²)/g₃⁴ and z = g₃′²/g₃². The mass runs at two
loops, exactly:

    m₃²(μ) = m₃²(μ₀) − f ln(μ/μ₀)/16π²
    f = 51/16 g₃⁴ + 9λ₃g₃² − 12λ₃² − 9/8 g₃²g₃′² − 5/16 g₃′⁴ + 3λ₃g₃′²

g₃′² is the table's own if it has one, even where `z` is set to something else.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from simcore.theory.three_d import STANDARD_MODEL_Z, running


def from_gev(given: Mapping[str, NDArray]) -> dict[str, NDArray]:
    """Those of the four whose counterpart in GeV is given. A row that has none gets NaN."""
    found = {}
    with np.errstate(all="ignore"):
        if "g3sq" in given:
            g3sq = given["g3sq"]
            found["g3sq_over_T"] = g3sq / given["T"]
        else:
            g3sq = given["g3sq_over_T"] * given["T"]
        if "lambda3" in given:
            found["x"] = given["lambda3"] / g3sq
        if "g3psq" in given:
            found["z"] = given["g3psq"] / g3sq
        if "m3sq" in given:
            known = {"z": np.nan, **given, **found}
            z = np.where(np.isnan(known["z"]), STANDARD_MODEL_Z, known["z"])
            slope = running(known["x"], z) / (16 * np.pi**2)
            found["y"] = given["m3sq"] / g3sq**2 - slope * np.log(g3sq / given["mu3"])
    return found
