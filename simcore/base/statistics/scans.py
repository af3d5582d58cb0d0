"""Fits across independent points."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import curve_fit

from simcore.base.statistics.resampling import Estimate

CROSSOVER_PARAMETERS = 6


def crossover(beta: NDArray, centre: float, width: float, *lines: float) -> NDArray:
    """(1 − w)(a + bx) + w(c + dx): a line for each phase, joined by w = ½[1 + tanh(x/width)]."""
    x, (a, b, c, d) = beta - centre, lines
    weight = (1 + np.tanh(x / width)) / 2
    return (1 - weight) * (a + b * x) + weight * (c + d * x)


class CrossoverFit(NamedTuple):
    beta_c: Estimate
    parameters: NDArray
    chi2: float
    dof: int


def transition(beta: NDArray, link: NDArray, error: NDArray) -> CrossoverFit | None:
    """β_c is the centre of `crossover`. A poor fit widens its error by √(χ²/dof)."""
    dof = beta.size - CROSSOVER_PARAMETERS
    if dof < 1 or not np.all(error > 0):
        return None
    order = np.argsort(beta)
    steepest = np.argmax(np.diff(link[order]) / np.maximum(np.diff(beta[order]), 1e-9))
    guess = [beta[order][steepest], np.ptp(beta) / 10, link.min(), 0, link.max(), 0]
    try:
        best, covariance = curve_fit(crossover, beta, link, guess, error, absolute_sigma=True)
    except RuntimeError:
        return None
    chi2 = float(np.sum(((crossover(beta, *best) - link) / error) ** 2))
    centre, *_ = best
    spread = np.sqrt(covariance[0, 0] * max(1, chi2 / dof))
    found = beta.min() < centre < beta.max() and np.isfinite(spread)
    return CrossoverFit(Estimate(centre, spread), best, chi2, dof) if found else None


class PowerLaw(NamedTuple):
    amplitude: float
    power: Estimate
    chi2: float
    dof: int


def power_law(
    beta: NDArray, kappa: NDArray, error: NDArray, power: float | None = None
) -> PowerLaw:
    """κ = amplitude · β^power, with the power fitted unless it is given."""

    def model(x: NDArray, amplitude: float, exponent: float = power or 0) -> NDArray:
        return amplitude * x**exponent

    guess = [kappa.mean(), 0.0] if power is None else [kappa.mean()]
    best, covariance = curve_fit(model, beta, kappa, guess, error, absolute_sigma=True)
    chi2 = float(np.sum(((model(beta, *best) - kappa) / error) ** 2))
    fitted = (
        Estimate(best[1], np.sqrt(covariance[1, 1])) if power is None else Estimate(power, np.nan)
    )
    return PowerLaw(best[0], fitted, chi2, beta.size - len(guess))
