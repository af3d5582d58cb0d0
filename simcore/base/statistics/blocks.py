"""Independent chains at one point, each stored as the means of its blocks of updates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcore.base.record import Record

NEIGHBOURHOOD = 3  # the distance, in sources, at which a neighbour has half the weight
CLEAR_DISAGREEMENT = 0.01  # its chance
NEGLIGIBLE = 1e-20  # a variance that is rounding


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


def block_covariance(rows: NDArray) -> NDArray:
    """Of the mean of the rows, if blocks are independent: their covariance over their number."""
    return np.atleast_2d(np.cov(rows.T)) / len(rows)


def chance_of_scatter(groups: Sequence[NDArray]) -> float:
    """That independent blocks would give groups with means so far apart: Fisher's F test.

    A block may be a row of numbers. Their variances are then added up.
    """
    from scipy.special import fdtrc

    mean, freedom = np.concatenate(groups).mean(axis=0), sum(map(len, groups)) - len(groups)
    between = sum(len(group) * np.sum((group.mean(axis=0) - mean) ** 2) for group in groups)
    within = sum(len(group) * np.sum(group.var(axis=0)) for group in groups)
    if not within > 0:
        return 0.0 if between > 0 else 1.0
    return float(fdtrc(len(groups) - 1, freedom, between / (len(groups) - 1) * freedom / within))


def covariances_along(sources: Sequence[Chains], rows: Sequence[NDArray]) -> list[NDArray]:
    """Of the mean of each source's rows [block, result], for like sources in a row.

        covariance = max(1, r) × that of independent blocks
        r = the variance from the scatter of whole chains, over that from blocks

    A few chains give a poor r, so it is averaged with those of the neighbours, whose chains are
    about as slow. A source whose own chains clearly disagree keeps at least its own.
    """
    results = rows[0].shape[1] if rows else 0
    covariances = [
        block_covariance(each) if len(each) else np.zeros((results, results)) for each in rows
    ]
    ratios, freedom, floors = np.ones(len(rows)), np.zeros(len(rows)), np.ones(len(rows))
    for i, (chains, own) in enumerate(zip(sources, rows, strict=True)):
        if len(chains.records) > 1 and (by_blocks := np.trace(covariances[i])) > NEGLIGIBLE:
            ratios[i], freedom[i] = chains.variance(own).sum() / by_blocks, len(chains.records) - 1
            if chance_of_scatter(chains.split(own)) < CLEAR_DISAGREEMENT:
                floors[i] = ratios[i]
    for i in np.flatnonzero(freedom).tolist():
        weights = freedom / (1 + ((np.arange(len(rows)) - i) / NEIGHBOURHOOD) ** 2)
        covariances[i] *= max(1, floors[i], np.average(ratios, weights=weights))
    return covariances
