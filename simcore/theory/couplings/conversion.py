"""From what a reduction code writes, in GeV, to g₃²/T, x and y.

With V = m₃² φ†φ + λ₃ (φ†φ)², x = λ₃/g₃² and y = m₃²(g₃²)/g₃⁴. The mass runs at two loops, exactly:

    m₃²(μ) = m₃²(μ₀) − f ln(μ/μ₀)/16π²
    f = 51/16 g₃⁴ + 9λ₃g₃² − 12λ₃² − 9/8 g₃²g₃′² − 5/16 g₃′⁴ + 3λ₃g₃′²
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray


def running(x: NDArray, z: NDArray) -> NDArray:
    """−dy/d ln μ, with z = g₃′²/g₃²."""
    return (51 / 16 + 9 * x - 12 * x**2 - 9 / 8 * z - 5 / 16 * z**2 + 3 * x * z) / (16 * np.pi**2)


def from_gev(given: Mapping[str, NDArray]) -> dict[str, NDArray]:
    """Those of the three whose counterpart in GeV is given. A row that has none gets NaN."""
    found = {}
    with np.errstate(all="ignore"):
        if "g3sq" in given:
            g3sq = given["g3sq"]
            found["g3sq_over_T"] = g3sq / given["T"]
        else:
            g3sq = given["g3sq_over_T"] * given["T"]
        if "lambda3" in given:
            found["x"] = given["lambda3"] / g3sq
        if "m3sq" in given:
            slope = running(
                found["x"] if "x" in found else given["x"], given.get("g3psq", 0) / g3sq
            )
            found["y"] = given["m3sq"] / g3sq**2 - slope * np.log(g3sq / given["mu3"])
    return found
