"""A mean over a few like chains, each a sum over its segments in time.

    variance = [Σ var(segment) + 2 Σ cov(segment, next segment)] / chains

Segments much longer than the chains' memory are independent but for their neighbours, so four
chains give an error with some ν = 20 degrees of freedom in place of three. It is widened by
1 + 1/ν, which brings the root mean square of Student's t to about 1.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray

CHAINS_TO_TELL = 8  # from here on the scatter of whole chains counts, if it is larger


@dataclass(frozen=True)
class Segments:
    terms: NDArray  # by chain and segment

    @property
    def value(self) -> float:
        return float(self.terms.sum(axis=1).mean())

    @property
    def error(self) -> float:
        chains, covariance = len(self.terms), np.cov(self.terms.T)
        variance = np.trace(covariance) + 2 * max(np.trace(covariance, offset=1), 0)
        if chains >= CHAINS_TO_TELL:
            variance = max(variance, covariance.sum())
        return sqrt(variance / chains) * (1 + 1 / self.degrees_of_freedom)

    @property
    def degrees_of_freedom(self) -> float:
        """Of the error, after Welch. The neighbours' covariances halve them."""
        variances = self.terms.var(axis=0, ddof=1)
        segments = variances.sum() ** 2 / np.square(variances).sum()
        return float((len(self.terms) - 1) * max(segments / 2, 1))
