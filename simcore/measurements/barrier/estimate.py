"""ln P(top) on every rung and ln Γ at every stop, with their covariance.

    ln P(rung) = constant + Δ ln Z_top − Δ ln Z_free            Γ = P × flux

`statistics.free_energy` gives each Δ ln Z. At a stop the chains that shoot are chains on the top
too. Counts of the top in the free chains fix the constant. To first order every result is a sum,
over independent sources, of the means of their blocks, which gives its error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.blocks import Chains, block_covariance, covariances_along
from simcore.measurements.barrier.free_energy import integrate
from simcore.theory.model import Model

LEAST_ENTRIES = 15  # of the free chains into the top, for there to be a count
VARIANCE_PER_ENTRY = 5.0  # of the logarithm of a count; it only weighs the counts
SHARED_VARIANCE = 0.08  # of a trial's, with the others of its split; likewise
COUNT_ITERATIONS = 4
LARGEST_EXPONENT = 300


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


def _anchoring(covariance: NDArray, entries: NDArray) -> NDArray:
    """[rung, counted rung]: the weights w of the counts that give each rung its least error.

    w ∝ C⁻¹ 1, with C the covariance of the counts once they are carried to that rung.
    """
    size, counted = len(entries), np.flatnonzero(entries >= min(1, entries.max()))
    anchoring = np.zeros((size, size))
    for rung in range(size):
        carry = np.eye(size)[rung] - np.eye(size)[counted]
        matrix = carry @ covariance @ carry.T + np.diag(VARIANCE_PER_ENTRY / entries[counted])
        solution = np.linalg.solve(matrix, np.ones(counted.size))
        anchoring[rung, counted] = solution / solution.sum()
    return anchoring


def _logarithms(values: NDArray, log_guess: float) -> NDArray:
    """ln ⟨value⟩ ≈ ln guess + ⟨value⟩/guess − 1, as one row for each value."""
    return log_guess + values * np.exp(min(-log_guess, LARGEST_EXPONENT)) - 1


def _worth(free: Chains) -> NDArray:
    """Of each block's count, in those of a chain that does not split."""
    trials = np.array([record.attrs.get("trials", 1) for record in free.records])
    blocks = [len(record["on_top"]) for record in free.records]
    return np.repeat(trials / (1 + SHARED_VARIANCE * (trials - 1)), blocks)


def _in_all(name: str, free: Sequence[Chains]) -> float:
    return sum(_worth(rung) @ rung[name] for rung in free)


def _count(
    free: Sequence[Chains], carried: NDArray, covariance: NDArray
) -> tuple[list[NDArray], NDArray]:
    """The rows of ln P as counted on each rung, and their `_anchoring`.

    `carried` is ln P up to a constant. A count is weighed by the entries that the fit expects, not
    by those seen, which would favour the lucky ones.
    """
    blocks = np.array([_worth(rung).sum() for rung in free])
    seen, entries = _in_all("on_top", free), _in_all("entries", free)
    log_top = carried - carried.max()
    log_top += np.log(seen / (blocks @ np.exp(log_top)))
    for _ in range(COUNT_ITERATIONS):
        counts = [_logarithms(rung["on_top"], p) for rung, p in zip(free, log_top, strict=True)]
        anchoring = _anchoring(covariance, entries / seen * blocks * np.exp(log_top))
        counted = np.array([count.mean() for count in counts])
        log_top = np.minimum(carried + anchoring @ (counted - carried), 0)
    return counts, anchoring


def with_shots(
    top: Sequence[Chains], shots: Sequence[Chains], stops: Sequence[int]
) -> list[Chains]:
    """All the chains on the top of each rung: its own, and then those that shoot there."""
    pooled = list(top)
    for rung, shooting in zip(stops, shots, strict=True):
        pooled[rung] = Chains([*top[rung].records, *shooting.records])
    return pooled


def estimate(
    path: Sequence[Model],
    free: Sequence[Chains],
    top: Sequence[Chains],
    shots: Sequence[Chains],
    stops: Sequence[int],
    first_log_top: float | None = None,
) -> LadderEstimate:
    """`stops` are places in the path, and `shots` has an entry, maybe with no records, for each.

    With `first_log_top` nothing is counted: ln P on the first rung is taken to be that.
    """
    size, eye = len(path), np.eye(len(path))
    free_terms, free_bend = integrate(path, free)
    top_terms, top_bend = integrate(path, with_shots(top, shots, stops))
    terms = free_terms + [-term for term in top_terms]
    quadrature = np.hypot(free_bend, top_bend)
    beyond = np.triu(np.ones((size - 1, size)), 1) * quadrature[:, None]

    counts, anchoring = [np.zeros(1)] * size, np.zeros((size, size))
    anchored = True
    if first_log_top is not None:
        counts[0], anchoring[:, 0] = np.array([first_log_top]), 1
    elif _in_all("entries", free) >= LEAST_ENTRIES:
        carried = np.sum([term.mean(axis=0) for term in terms], axis=0)
        rough = sum(map(block_covariance, terms)) + beyond.T @ beyond
        counts, anchoring = _count(free, carried, rough)
    else:
        anchored = False

    rung_of_result = np.concatenate([eye, eye[list(stops)]])
    from_ladder = (rung_of_result @ (eye - anchoring)).T
    from_counts = (rung_of_result @ anchoring).T
    rows = [term @ from_ladder for term in terms]
    free_rows, top_rows, shot_rows = rows[:size], rows[size:], []
    for rung in range(size):
        free_rows[rung] += np.outer(counts[rung], from_counts[rung])

    known = np.full(len(rung_of_result), anchored)
    for result, (rung, shooting) in enumerate(zip(stops, shots, strict=True), size):
        flux, pooled = shooting["flux"], top_rows[rung]
        share = len(flux) / len(pooled)
        own, shot = np.split(pooled, [len(pooled) - len(flux)])
        top_rows[rung] = (1 - share) * own
        shot_rows.append(share * shot)
        if flux.any():
            shot_rows[-1][:, result] += _logarithms(flux, np.log(flux.mean()))
        else:
            known[result] = False

    roles = ((free, free_rows), (top, top_rows), (shots, shot_rows))
    covariances = np.array([each for role in roles for each in covariances_along(*role)])
    systematic = beyond @ from_ladder
    values = sum(each.mean(axis=0) for each in (*free_rows, *top_rows, *shot_rows) if len(each))
    return LadderEstimate(
        np.where(known, values, np.nan),
        np.where(
            np.outer(known, known), covariances.sum(axis=0) + systematic.T @ systematic, np.nan
        ),
        np.diagonal(covariances, axis1=1, axis2=2),
        quadrature,
    )
