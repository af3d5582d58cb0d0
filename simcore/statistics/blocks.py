"""Independent chains at one point, each stored as the means of its blocks of updates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcore.base.record import Record


@dataclass(frozen=True)
class Chains:
    """The records of the independent chains of one role on one rung."""

    records: Sequence[Record]

    def __getitem__(self, name: str) -> NDArray:
        """The rows of all the chains, one after another."""
        rows = [record[name] for record in self.records if name in record.variables]
        return np.concatenate(rows) if rows else np.zeros(0)

    def split(self, rows: NDArray) -> list[NDArray]:
        """Rows, one for each block, by chain."""
        return np.split(rows, np.cumsum([len(record["sums"]) for record in self.records])[:-1])

    def moments(self, step: NDArray) -> tuple[NDArray, NDArray]:
        """For each block, the mean of step·sums and its mean square distance from the rung's."""
        mean = self["sums"] @ step
        return mean, self["covariance"] @ step @ step + (mean - mean.mean()) ** 2

    def variance(self, rows: NDArray) -> NDArray:
        """Of the mean of the rows, from the scatter of whole chains."""
        mean, chains = rows.mean(axis=0), self.split(rows)
        scatter = sum(len(chain) * (chain.mean(axis=0) - mean) ** 2 for chain in chains)
        return np.asarray(scatter / ((len(chains) - 1) * len(rows)))
