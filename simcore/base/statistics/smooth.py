"""A smooth function through noisy data, with its covariance: Gaussian-process regression.

    f(p) = Σ terms   amplitude × scale(p) × g(p)        ⟨g(p) g(q)⟩ = exp(−½ Σ ((p − q)/length)²)

Each term is one thing that can be in the data, such as the continuum's value or an a² artefact.
The amplitudes and lengths are those most probable for the data, within a factor of about 2 of the
values that the term is declared with. What their own errors change in f joins its covariance.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

PRIOR_WIDTH = 0.7  # of the logarithm of an amplitude; that of a length is half of it
JITTER = 1e-12
FURTHEST, PROBE = 5, 0.05  # in those widths: from the declared values, and for the curvature


@dataclass(frozen=True)
class Term:
    """`scale` and `place` take the points. The second gives a row for each of `lengths`.

    Without lengths it is noise, independent between points. One that the data cannot tell from
    another is `fixed`, and stays an allowance.
    """

    name: str
    amplitude: float
    scale: Callable[[Any], NDArray]
    place: Callable[[Any], Sequence[NDArray]] = lambda points: ()
    lengths: tuple[float, ...] = ()
    fixed: bool = False

    def distances(self, one: Any, other: Any) -> list[NDArray]:
        """Squared, in lengths, along each direction."""
        directions = zip(self.place(one), self.place(other), self.lengths, strict=True)
        return [np.subtract.outer(p / length, q / length) ** 2 for p, q, length in directions]

    def covariance(self, one: Any, other: Any) -> NDArray:
        left, right = self.amplitude * self.scale(one), self.amplitude * self.scale(other)
        if not self.lengths:
            return np.diag(left**2) if one is other else np.zeros((left.size, right.size))
        if not (left.any() and right.any()):
            return np.zeros((left.size, right.size))
        return np.outer(left, right) * np.exp(-sum(self.distances(one, other)) / 2)


class Smooth:
    """The data are `mixing` @ f(points) + noise, and by default f(points) + noise."""

    def __init__(
        self,
        terms: Sequence[Term],
        points: Any,
        data: NDArray,
        noise: NDArray,
        mixing: NDArray | None = None,
    ) -> None:
        self.points, self.data, self.noise = points, data, noise + JITTER * np.eye(data.size)
        self.mixing = np.eye(data.size) if mixing is None else mixing
        self.declared = terms
        self.widths = np.array(
            [
                width
                for term in terms
                if not term.fixed
                for width in (PRIOR_WIDTH, *[PRIOR_WIDTH / 2] * len(term.lengths))
            ]
        )
        best, steps = self._tune()
        self.terms = self._changed(best)
        self.inverse = np.linalg.inv(self._total(self.terms))
        self.weights = self.inverse @ data
        self.others = [
            (other, np.linalg.solve(self._total(other), data))
            for other in (self._changed(best + step) for step in steps)
        ]

    def _total(self, terms: Sequence[Term]) -> NDArray:
        prior = sum(term.covariance(self.points, self.points) for term in terms)
        return self.mixing @ prior @ self.mixing.T + self.noise

    def _changed(self, changes: NDArray) -> list[Term]:
        """`changes` are of the free amplitudes and lengths, in their `widths`."""
        factors = iter(np.exp(changes * self.widths).tolist())

        def changed(term: Term) -> Term:
            amplitude, *lengths = (each * next(factors) for each in (term.amplitude, *term.lengths))
            return replace(term, amplitude=amplitude, lengths=tuple(lengths))

        return [term if term.fixed else changed(term) for term in self.declared]

    def _cost(self, changes: NDArray) -> tuple[float, NDArray]:
        """−ln of their probability, and its gradient −½ tr[(wwᵀ − C⁻¹) dC]."""
        terms = self._changed(changes)
        factor = cho_factor(self._total(terms))
        weights, inverse = (cho_solve(factor, b) for b in (self.data, np.eye(self.data.size)))
        excess = self.mixing.T @ (np.outer(weights, weights) - inverse) @ self.mixing
        gradient = []
        for term in (term for term in terms if not term.fixed):
            part = excess * term.covariance(self.points, self.points)
            gradient.append(-part.sum())
            gradient += [-(part * d).sum() / 2 for d in term.distances(self.points, self.points)]
        value = (self.data @ weights + changes @ changes) / 2 + np.log(np.diag(factor[0])).sum()
        return value, np.array(gradient) * self.widths + changes

    def _tune(self) -> tuple[NDArray, NDArray]:
        """The most probable changes, and steps of one error from them in independent directions."""
        size = self.widths.size
        if not (size and self.data.size):
            return np.zeros(size), np.zeros((0, size))
        bounds = [(-FURTHEST, FURTHEST)] * size
        found = minimize(self._cost, np.zeros(size), jac=True, bounds=bounds, tol=1e-6)
        slopes = np.array([self._cost(found.x + PROBE * step)[1] for step in np.eye(size)])
        curvature = (slopes - found.jac) / PROBE
        values, directions = np.linalg.eigh((curvature + curvature.T) / 2)
        return found.x, (directions / np.sqrt(np.maximum(values, 1))).T

    def _cross(self, points: Any, terms: Sequence[Term]) -> NDArray:
        """The covariance of f at `points` with f at the data's."""
        return np.asarray(sum(t.covariance(points, self.points) for t in terms if t.lengths))

    def mean(self, points: Any) -> NDArray:
        return self._cross(points, self.terms) @ (self.weights @ self.mixing)

    def covariance(self, points: Any) -> NDArray:
        cross = self._cross(points, self.terms) @ self.mixing.T
        prior = sum(term.covariance(points, points) for term in self.terms if term.lengths)
        mean = cross @ self.weights
        means = [self._cross(points, terms) @ (w @ self.mixing) for terms, w in self.others]
        moves = np.reshape(means, (-1, mean.size)) - mean
        return prior - cross @ self.inverse @ cross.T + moves.T @ moves

    @property
    def pulls(self) -> NDArray:
        """Of each datum from what all the others predict for it."""
        return self.weights / np.sqrt(np.diag(self.inverse))


def leading_modes(covariance: NDArray, count: int) -> NDArray:
    """[point, mode], such that modes @ modes.T has the diagonal of the covariance, and is near it.

    They are its largest eigenvectors, and then all that those leave as one fully correlated mode.
    """
    from scipy.sparse.linalg import eigsh

    values, vectors = eigsh(covariance, count - 1, v0=np.ones(len(covariance)))
    modes = (vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1]
    rest = np.sqrt(np.maximum(np.diag(covariance) - np.sum(modes**2, axis=1), 0))
    return np.column_stack([modes, rest])
