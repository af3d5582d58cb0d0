"""Measures of a single time series."""

import numpy as np
from numpy.typing import NDArray

from simcore.statistics.resampling import Estimate


def autocorrelation_time(series: NDArray) -> Estimate:
    """The integrated time in samples, ½ for independent ones, summed to six times itself."""
    size = series.size
    spectrum = np.fft.rfft(series - series.mean(), 2 * size)
    correlation = np.fft.irfft(np.abs(spectrum) ** 2)[:size]
    running = np.cumsum(correlation / correlation[0]) - 0.5
    window = int(np.argmax(np.arange(size) >= 6 * running))
    return Estimate(running[window], running[window] * np.sqrt((4 * window + 2) / size))


def level_changes(series: NDArray, spacing: float) -> int:
    """How often the series reaches a neighbouring level of a ladder with this spacing."""
    level, changes = series[0], 0
    for value in series:
        steps = int((value - level) / spacing)
        level, changes = level + steps * spacing, changes + abs(steps)
    return changes
