"""From the fit to the atlas's file: its values on a grid, and their errors.

    δ ln κ′ = δF + (∂F/∂w) δw        for ln κ′ = F(x, w), at a fixed distance from y_c

The modes hold the covariance of that. At a fixed y the error of y_c joins it. The modes of each
slice in z are turned to match those of the one before, so that they can be interpolated.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import orthogonal_procrustes

from simcore.atlas.coordinates import coordinate, distance
from simcore.base.record import Record
from simcore.base.statistics.smooth import leading_modes
from simcore.measurements.atlas import terms
from simcore.measurements.atlas.fit import Fit
from simcore.measurements.atlas.terms import Points
from simcore.theory.three_d import end_point

ROWS_PER_E_FOLD = 12  # in x
T_BROKEN, T_SYMMETRIC = np.linspace(0, 3, 61), np.linspace(-0.7, 5.1, 59)
LOWEST_FLOOR, HIGHEST_Y = -30.0, 2.0
BEYOND_DATA = 0.05  # in y: by how much the map may reach above the highest point
BELOW_FLOOR = 4  # so far the grid goes on, for the sake of interpolation
MODES, NUDGE = 17, 1e-3
PEAK_DRAWS, PEAK_STEPS = 400, np.linspace(-0.5, 0.3, 81)  # in y, over x
PEAK_SPAN = 6  # steps to either side, over which the susceptibility is taken
MEANINGS = {
    "x": ("lambda_3 / g_3^2", "1"),
    "z": ("g_3'^2 / g_3^2", "1"),
    "end_point": ("the x below which the transition is of first order", "1"),
    "t_broken": ("coordinate of the first columns, which are of the broken phase", "1"),
    "t_symmetric": ("coordinate of the other columns", "1"),
    "y_c": ("the critical y; beyond the end point, where the branches join", "1"),
    "shift": ("the part of y_c that moves the map", "1"),
    "peak": ("y - y_c at which the susceptibility of a crossover peaks", "1"),
    "log_kappa_prime": ("ln kappa_prime in the continuum; it has no meaning below floor", "1"),
    "log_kappa_prime_modes": ("their products sum to the covariance at fixed y - y_c", "1"),
    "condensate": ("<phi^dagger phi> / g_3^2 in the continuum", "1"),
    "condensate_own": ("the condensate at fixed y - y_c", "1"),
}


def _nodes(x: NDArray, z: float) -> Points:
    t = np.append(T_BROKEN, T_SYMMETRIC)
    broken = np.arange(t.size) < T_BROKEN.size
    t, broken, x = np.tile(t, x.size), np.tile(broken, x.size), np.repeat(x, t.size)
    return Points.of(x, t=t, broken=broken, z=np.full(x.size, z))


def _slope_in_y(values: NDArray, above: NDArray) -> NDArray:
    """Of values on the grid, on each branch."""
    branches = (np.split(each, [T_BROKEN.size], axis=1) for each in (values, above))
    slopes = [
        np.gradient(f, axis=1) / np.gradient(y, axis=1) for f, y in zip(*branches, strict=True)
    ]
    return np.hstack(slopes)


def _peak(fit: Fit, x: float, z: float) -> tuple[float, float]:
    """Where −d condensate/dy is largest, and the scatter of that over the fit's covariance."""
    if x < end_point(z):
        return 0.0, 0.0
    above = x * PEAK_STEPS
    xs, broken = np.full(above.size, x), above <= 0
    points = Points.of(xs, t=coordinate(xs, above, broken), broken=broken, z=np.full(xs.size, z))
    draws = np.random.default_rng(0).multivariate_normal(
        fit.w(points), fit.condensate.covariance(points), PEAK_DRAWS, check_valid="ignore"
    )
    condensates = terms.condensate_of(draws)
    falls = condensates[:, : -2 * PEAK_SPAN] - condensates[:, 2 * PEAK_SPAN :]
    peaks = above[PEAK_SPAN + np.argmax(falls, axis=1)]
    return peaks.mean(), np.hypot(peaks.std(), PEAK_SPAN * (above[1] - above[0]) / 2)


def _extent(fit: Fit) -> tuple[NDArray, float, float]:
    """The rows' x, the floor and the highest y: as far as the measurements reach."""
    x, rated = fit.sites.x, np.array(fit.measured.rated, int)
    low, high = (float(f"{end:.6g}") for end in (x.min(), x.max()))
    rows = np.geomspace(low, high, 2 + round(ROWS_PER_E_FOLD * np.log(high / low)))
    deepest = fit.log_kappa_prime(
        Points.of(x[rated], w=fit.sites.w[rated], z=fit.sites.z[rated])
    ).min()
    highest = max(fit.measured.sites[site].y for site in rated)
    return rows, max(LOWEST_FLOOR, np.floor(deepest) - 1), min(HIGHEST_Y, highest + BEYOND_DATA)


def built(fit: Fit) -> Record:
    x, floor, y_max = _extent(fit)
    slices, bounds = zip(*(_slice(fit, x, z, floor) for z in fit.slices), strict=True)
    record = Record.stacked(list(slices), "z")
    record.add("z", "z", fit.slices)
    record.add("end_point", "z", end_point(fit.slices))
    record.attrs, record.meanings = {"floor": floor, "y_max": y_max, "bound": max(bounds)}, MEANINGS
    for before, modes in pairwise(record["log_kappa_prime_modes"]):
        turn, _ = orthogonal_procrustes(modes.reshape(-1, MODES), before.reshape(-1, MODES))
        modes[...] = modes @ turn
    return record


def _slice(fit: Fit, x: NDArray, z: float, floor: float) -> tuple[Record, float]:
    """The map at one z, and the bound on the rate below it."""
    line, nodes = Points.of(x, z=np.full(x.size, z)), _nodes(x, z)
    nodes = replace(nodes, w=fit.w(nodes))
    w_covariance = fit.condensate.covariance(nodes) + np.diag(terms.end_point_doubt(nodes) ** 2)
    rate = fit.log_kappa_prime(nodes)
    per_w = (fit.log_kappa_prime(replace(nodes, w=nodes.w + NUDGE)) - rate) / NUDGE
    kept = rate > floor - BELOW_FLOOR
    covariance = fit.rate.covariance(nodes.only(kept))
    covariance += np.outer(per_w[kept], per_w[kept]) * w_covariance[np.ix_(kept, kept)]
    modes = np.zeros((rate.size, MODES))
    modes[kept] = leading_modes(covariance, MODES)

    def grid(values: NDArray) -> NDArray:
        return values.reshape(x.size, -1, *values.shape[1:])

    y_c_err = np.sqrt(np.diag(fit.line.covariance(line)))
    shift, above = (
        y_c_err * terms.first_order_share(line.like_x),
        grid(distance(nodes.x, nodes.t, nodes.broken)),
    )
    condensate = grid(terms.condensate_of(nodes.w))
    condensate_err = grid(terms.condensate_per_w(nodes.w) * np.sqrt(np.diag(w_covariance)))
    moved = shift[:, None] * _slope_in_y(grid(rate), above) * grid(kept)
    rate_err = np.hypot(grid(np.linalg.norm(modes, axis=1)), moved)
    at_floor = rate_err[grid(abs(rate - floor) < 1) & (above <= 0)]
    peak, peak_err = np.transpose([_peak(fit, each, z) for each in x])

    record = Record()
    record.add("t_broken", "t_broken", T_BROKEN)
    record.add("t_symmetric", "t_symmetric", T_SYMMETRIC)
    rows = {"x": x, "y_c": fit.y_c(line), "y_c_err": y_c_err, "shift_err": shift}
    for name, values in (rows | {"peak": peak, "peak_err": peak_err}).items():
        record.add(name, "x", values)
    for name, values in {
        "log_kappa_prime": grid(np.maximum(rate, floor - BELOW_FLOOR)),
        "log_kappa_prime_err": rate_err,
        "condensate": condensate,
        "condensate_err": np.hypot(condensate_err, shift[:, None] * _slope_in_y(condensate, above)),
        "condensate_own_err": condensate_err,
    }.items():
        record.add(name, "x column", values.astype(np.float32))
    record.add("log_kappa_prime_modes", "x column mode", grid(modes).astype(np.float32))
    return record, round(floor + 2 * at_floor.max(initial=0), 1)
