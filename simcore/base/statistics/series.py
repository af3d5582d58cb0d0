"""Measures of a single time series."""

import numpy as np
from numpy.typing import NDArray

from simcore.base.statistics.resampling import Estimate

WINDOW_TIMES = 6


def autocorrelation_time(series: NDArray) -> Estimate:
    """τ = ½ + Σ ρ(t) for 0 < t ≤ W, in samples, with the first W ≥ 6τ; δτ = τ √((4W + 2)/n)."""
    size = series.size
    spectrum = np.fft.rfft(series - series.mean(), 2 * size)
    correlation = np.fft.irfft(np.abs(spectrum) ** 2)[:size]
    running = np.cumsum(correlation / correlation[0]) - 0.5
    window = int(np.argmax(np.arange(size) >= WINDOW_TIMES * running))
    return Estimate(running[window], running[window] * np.sqrt((4 * window + 2) / size))


def level_changes(series: NDArray, spacing: float) -> int:
    """How often the series reaches a neighbouring level of a ladder with this spacing."""
    level, changes = series[0], 0
    for value in series:
        steps = int((value - level) / spacing)
        level, changes = level + steps * spacing, changes + abs(steps)
    return changes
