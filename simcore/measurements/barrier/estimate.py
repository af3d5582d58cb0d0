"""ln P(top) on every rung and ln Γ at every stop, with their covariance.

Between two rungs the weight changes by exp(−u), with u = Δθ·sums. For the free chain and for the
one at the top, Δ ln Z = −½(⟨u⟩₀ + ⟨u⟩₁) − (var₁ u − var₀ u)/12: the trapezoid rule, corrected by
the slopes at its ends. Their difference is Δ ln P. Counts of the top in the free chains fix the
constant, and Γ = P × flux. To first order each result is a sum over blocks, which gives its error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcore.statistics.blocks import Chains
from simcore.statistics.free_energy import integrate
from simcore.theory.model import Model

LEAST_ENTRIES = 15  # of the free chains into the top, for there to be a count
VARIANCE_PER_ENTRY = 5.0  # of the logarithm of a count; it only weighs the counts


@dataclass(frozen=True)
class LadderEstimate:
    """The results are ln P on each rung, then ln Γ at each stop. One that is unknown is NaN."""

    values: NDArray
    covariance: NDArray
    shares: NDArray  # [source, result]: the variance due to the free, top and shooting chains
    quadrature: NDArray  # the error of each interval

    @property
    def errors(self) -> NDArray:
        return np.sqrt(np.diag(self.covariance))


def _covariance(rows: NDArray) -> NDArray:
    """Of the mean of the rows, from the scatter of blocks."""
    return np.atleast_2d(np.cov(rows.T)) / len(rows)


def _anchoring(covariance: NDArray, entries: NDArray) -> NDArray:
    """[rung, counted rung]: the weights of the counts that give each rung its least error."""
    size, counted = len(entries), np.flatnonzero(entries >= min(1, entries.max()))
    anchoring = np.zeros((size, size))
    for rung in range(size):
        carry = np.eye(size)[rung] - np.eye(size)[counted]
        matrix = carry @ covariance @ carry.T + np.diag(VARIANCE_PER_ENTRY / entries[counted])
        solution = np.linalg.solve(matrix, np.ones(counted.size))
        anchoring[rung, counted] = solution / solution.sum()
    return anchoring


def _logarithms(values: NDArray, log_guess: float) -> NDArray:
    """ln of the mean of `values`, to first order about a guess, as one row for each."""
    return log_guess + values * np.exp(min(-log_guess, 300)) - 1


def _count(
    free: Sequence[Chains], carried: NDArray, covariance: NDArray
) -> tuple[list[NDArray], NDArray]:
    """The rows of ln P as counted on each rung, and their `_anchoring`.

    `carried` is ln P up to a constant. A count is weighed by the entries that the fit expects, not
    by those seen, which would favour the lucky ones.
    """
    blocks = np.array([len(rung["on_top"]) for rung in free])
    seen = sum(rung["on_top"].sum() for rung in free)
    entries = sum(rung["entries"].sum() for rung in free)
    log_top = carried - carried.max()
    log_top += np.log(seen / (blocks @ np.exp(log_top)))
    for _ in range(4):
        counts = [_logarithms(rung["on_top"], p) for rung, p in zip(free, log_top, strict=True)]
        anchoring = _anchoring(covariance, entries / seen * blocks * np.exp(log_top))
        counted = np.array([count.mean() for count in counts])
        log_top = np.minimum(carried + anchoring @ (counted - carried), 0)
    return counts, anchoring


def estimate(
    path: Sequence[Model],
    free: Sequence[Chains],
    top: Sequence[Chains],
    shots: Sequence[Chains],
    stops: Sequence[int],
) -> LadderEstimate:
    """`stops` are places in the path, and `shots` has an entry, maybe with no records, for each.

    Blocks give the shape of the covariance. Where whole chains scatter more than their blocks
    suggest, the errors are scaled up to match.
    """
    size, eye = len(path), np.eye(len(path))
    (free_terms, free_bend), (top_terms, top_bend) = integrate(path, free), integrate(path, top)
    terms, quadrature = free_terms + [-term for term in top_terms], np.hypot(free_bend, top_bend)
    beyond = np.triu(np.ones((size - 1, size)), 1) * quadrature[:, None]
    results = np.concatenate([eye, eye[list(stops)]])
    known = np.full(len(results), sum(rung["entries"].sum() for rung in free) >= LEAST_ENTRIES)
    counts, anchoring = [np.zeros(1)] * size, 0 * eye
    if known.any():
        carried = np.sum([term.mean(axis=0) for term in terms], axis=0)
        counts, anchoring = _count(free, carried, sum(map(_covariance, terms)) + beyond.T @ beyond)
    from_ladder = (results @ (eye - anchoring)).T
    rows = [term @ from_ladder for term in terms]
    for rung, weight in enumerate((results @ anchoring).T):
        rows[rung] += np.outer(counts[rung], weight)
    for result, chains in enumerate(shots, size):
        flux = chains["flux"]
        known[result] &= flux.any()
        logarithms = _logarithms(flux, np.log(flux.mean())) if flux.any() else np.zeros(2)
        rows.append(np.outer(logarithms, np.eye(len(results))[result]))
    covariances = np.array([_covariance(source) for source in rows])
    shares = np.diagonal(covariances, axis1=1, axis2=2)
    sources = zip([*free, *top, *shots], rows, strict=True)
    by_chain = sum(chains.variance(source) for chains, source in sources if source.any())
    scale = np.sqrt(np.maximum(1, by_chain / np.maximum(shares.sum(axis=0), 1e-300)))
    systematic = beyond @ from_ladder
    covariance = covariances.sum(axis=0) * np.outer(scale, scale) + systematic.T @ systematic
    return LadderEstimate(
        np.where(known, sum(source.mean(axis=0) for source in rows), np.nan),
        np.where(np.outer(known, known), covariance, np.nan),
        shares * scale**2,
        quadrature,
    )
