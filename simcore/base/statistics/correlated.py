"""Values that carry their errors and correlations through arithmetic, to first order.

    value + Σ mode × ξ        covariance = Σ mode ⊗ mode

Each ξ is an independent standard normal number. The modes are grouped by the source of error that
they come from, so values that were made from the same data stay correlated.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.statistics.resampling import Estimate


@dataclass(frozen=True, eq=False)
class Correlated:
    """An array of any shape. Each of its `modes` has that shape, and one more axis at the end."""

    value: Any
    modes: Mapping[Hashable, NDArray] = field(default_factory=dict)

    __array_ufunc__ = None  # so that an array on the left leaves the arithmetic to this class

    @classmethod
    def common(cls, value: ArrayLike, error: ArrayLike, source: Hashable = None) -> "Correlated":
        """Values that all move together. Without a `source`, nothing else moves with them."""
        value, error = np.broadcast_arrays(np.asarray(value, float), np.asarray(error, float))
        return cls(value[()], {source or object(): error[..., None]})

    @classmethod
    def independent(cls, value: ArrayLike, error: ArrayLike) -> "Correlated":
        """A row of values, each with an error of its own."""
        return cls(np.asarray(value, float), {object(): np.diag(np.asarray(error, float))})

    @classmethod
    def with_covariance(cls, value: NDArray, covariance: NDArray) -> "Correlated":
        """A row of values. One that is NaN gets the error NaN, and spoils no other."""
        known = np.isfinite(value + np.diag(covariance))
        variances, directions = np.linalg.eigh(covariance[np.ix_(known, known)])
        modes = np.full((value.size, max(variances.size, 1)), np.nan)
        modes[known, : variances.size] = directions * np.sqrt(np.maximum(variances, 0))
        return cls(value, {object(): modes})

    @property
    def error(self) -> Any:
        squares = (np.einsum("...m,...m->...", modes, modes) for modes in self.modes.values())
        return np.sqrt(sum(squares, np.zeros(np.shape(self.value))))

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, self.error)

    @property
    def covariance(self) -> NDArray:
        """Of a row of values."""
        none = np.zeros((self.value.size, self.value.size))
        return sum((modes @ modes.T for modes in self.modes.values()), none)

    def about(self, value: ArrayLike) -> "Correlated":
        """The same errors about another value. With `derivative * self`, that is the chain rule."""
        return Correlated(np.zeros(np.shape(self.value)) + value, self.modes)

    def __getitem__(self, index: Any) -> "Correlated":
        """`index` counts axes from the first, and has no ellipsis."""
        return Correlated(self.value[index], {s: modes[index] for s, modes in self.modes.items()})

    def __add__(self, other: "Correlated | ArrayLike") -> "Correlated":
        other = _correlated(other)
        value, modes = self.value + other.value, dict(self.modes)
        for source, theirs in other.modes.items():
            modes[source] = modes[source] + theirs if source in modes else theirs
        return Correlated(value, {s: _spread(each, value.shape) for s, each in modes.items()})

    def __mul__(self, factor: ArrayLike) -> "Correlated":
        factor = np.asarray(factor)
        modes = {source: each * factor[..., None] for source, each in self.modes.items()}
        return Correlated(self.value * factor, modes)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: "Correlated | ArrayLike") -> "Correlated":
        return self + _correlated(other) * -1.0

    def __truediv__(self, divisor: ArrayLike) -> "Correlated":
        return self * (1 / np.asarray(divisor))

    def dot(self, weights: NDArray) -> "Correlated":
        """The weighted sum along the last axis, at the precision that the modes have."""
        row = weights[..., None, :]
        modes = {
            source: (row.astype(each.dtype) @ each)[..., 0, :].astype(float)
            for source, each in self.modes.items()
        }
        return Correlated((weights * self.value).sum(axis=-1), modes)


def where(
    chosen: NDArray, one: Correlated | ArrayLike, other: Correlated | ArrayLike
) -> Correlated:
    """As `numpy.where`."""
    parts = [_correlated(one), _correlated(other)]
    value = np.where(chosen, parts[0].value, parts[1].value)
    modes = _for_each_source(parts, lambda modes: np.where(np.expand_dims(chosen, -1), *modes))
    return Correlated(value, {source: _spread(each, value.shape) for source, each in modes.items()})


def concatenate(parts: Sequence[Correlated]) -> Correlated:
    """Along the first axis."""
    value = np.concatenate([part.value for part in parts])
    return Correlated(value, _for_each_source(parts, np.concatenate))


def _correlated(values: Correlated | ArrayLike) -> Correlated:
    return values if isinstance(values, Correlated) else Correlated(np.asarray(values, float))


def _spread(modes: NDArray, shape: tuple[int, ...]) -> NDArray:
    return modes if modes.shape[:-1] == shape else np.broadcast_to(modes, shape + modes.shape[-1:])


def _for_each_source(
    parts: Sequence[Correlated], join: Callable[[list[NDArray]], NDArray]
) -> dict[Hashable, NDArray]:
    """A part that a source does not move has modes of zeros."""
    counts = {source: modes.shape[-1] for part in parts for source, modes in part.modes.items()}

    def modes(part: Correlated, source: Hashable) -> NDArray:
        if source in part.modes:
            return part.modes[source]
        return np.zeros((*np.shape(part.value), counts[source]))

    return {source: join([modes(part, source) for part in parts]) for source in counts}
