"""Mean square displacements of a time series, in O(T log T)."""

import numpy as np
from numpy.typing import NDArray

DENSE_LAGS = 1000
LAG_GROWTH = 1.004


def kept_lags(longest: int) -> NDArray[np.int64]:
    """Every lag up to 1000 samples, and from there on lags 0.4% apart."""
    dense = np.arange(min(longest, DENSE_LAGS) + 1)
    if longest <= DENSE_LAGS:
        return dense
    steps = int(np.log(longest / DENSE_LAGS) / np.log(LAG_GROWTH)) + 2
    return np.union1d(dense, np.rint(np.geomspace(DENSE_LAGS, longest, steps)).astype(np.int64))


def mean_square(series: NDArray, origins: int | None = None) -> NDArray:
    """The mean of [Q(t₀ + t) − Q(t₀)]² for each lag t, along the last axis.

    t₀ runs over all that fit in the series or, as in eq. micro, over the first `origins`. Lags
    that these cannot reach are then NaN.
    """
    size = series.shape[-1]
    Q = series - series.mean(axis=-1, keepdims=True)
    padded, lag = 1 << (2 * size - 1).bit_length(), np.arange(size)
    spectrum = np.fft.rfft(Q, padded)
    starts = spectrum if origins is None else np.fft.rfft(Q[..., :origins], padded)
    products = np.fft.irfft(starts.conj() * spectrum, padded)[..., :size]
    squares = np.concatenate([np.zeros_like(Q[..., :1]), np.cumsum(Q * Q, axis=-1)], axis=-1)
    count = np.minimum(size - lag, origins or size)
    total = squares[..., count] + squares[..., lag + count] - squares[..., lag] - 2 * products
    total[..., 0] = 0
    return np.where(count < (origins or 0), np.nan, total / count)


def mean_product(a: NDArray, b: NDArray) -> NDArray:
    """The mean of Δa Δb over all origins."""
    return (mean_square(a + b) - mean_square(a - b)) / 4
