"""The atlas's three functions, fitted to all that its runs measured. `terms` has their forms.

Each lattice is compared at the same distance from its own y_c, and each rate at the condensate that
was measured with it.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.coordinates import coordinate, is_reached
from simcore.base.statistics.smooth import Smooth
from simcore.measurements.atlas import terms
from simcore.measurements.atlas.data import ABSOLUTE, AtlasData
from simcore.measurements.atlas.terms import Points
from simcore.theory.condensate import dividing_condensate
from simcore.theory.three_d import END_POINT_X, LARGEST_Z, STANDARD_MODEL_Z, end_point, stretch

UNKNOWN_OFFSET = 100  # the error of the constant that a run of differences lacks
SEAM = np.geomspace(1.15 * END_POINT_X, 0.45, 9)  # where the branches are joined, at z = 0
SEAM_ERROR = 0.003  # in w
SLICES = np.array([0, 0.16, STANDARD_MODEL_Z, LARGEST_Z])  # the z at which the map is stored
BEYOND_Z = 1.25  # it reaches this many times the largest z of a rate


class Fit:
    def __init__(self, measured: AtlasData) -> None:
        self.measured = measured
        rated_z = max(measured.sites[site].z for site in measured.rated)
        self.slices = SLICES[BEYOND_Z * rated_z >= SLICES]
        self.line = self._fit_line()
        self.sites, self.w_errors, self.used = self._place_sites()
        self.condensate = self._fit_condensate()
        self.rate = self._fit_rate()

    def y_c(self, points: Points) -> NDArray:
        return terms.rough_line(points) + self.line.mean(points)

    def w(self, points: Points) -> NDArray:
        return terms.rough_w(points) + self.condensate.mean(points)

    def log_kappa_prime(self, points: Points) -> NDArray:
        return terms.rough_rate(points) + self.rate.mean(points)

    def _fit_line(self) -> Smooth:
        beta, x, y, error, z = np.array(self.measured.criticals, float).reshape(-1, 5).T
        points = Points.of(x, a=4 / beta, z=z)
        return Smooth(terms.LINE_TERMS, points, y - terms.rough_line(points), np.diag(error**2))

    def _place_sites(self) -> tuple[Points, NDArray, NDArray]:
        """On the branches; with the errors of w, and whether a branch reaches each."""
        N, beta, x, y, condensate, error, z = np.array(self.measured.sites, float).T
        w = terms.w_of(condensate)
        points = Points.of(x, a=4 / beta, L=4 * N / beta, w=w, on_line=np.isnan(y), z=z)
        above = np.nan_to_num(y - self.y_c(points))
        ordered = condensate > list(map(dividing_condensate, x, z))
        broken = np.where(x < end_point(z), ordered, above <= 0)
        t = np.nan_to_num(coordinate(x, above, broken))
        w_errors = error / terms.condensate_per_w(w)
        return replace(points, t=t, broken=broken), w_errors, is_reached(x, above, broken)

    def _fit_condensate(self) -> Smooth:
        """Beyond the end point, w on one side of the line less w on the other is a datum of 0."""
        used, seams = self.sites.only(self.used), SEAM.size * self.slices.size
        z = np.tile(np.repeat(self.slices, SEAM.size), 2)
        x, broken = np.resize(SEAM, z.size) * stretch(z), np.arange(z.size) < seams
        seam = Points.of(x, t=coordinate(x, 0 * x, broken), broken=broken, z=z)
        points = Points(*map(np.append, vars(used).values(), vars(seam).values()))
        mixing = np.eye(used.x.size + seams, points.x.size)
        mixing[-seams:, -seams:] -= np.eye(seams)
        data = np.append(used.w, np.zeros(seams)) - mixing @ terms.rough_w(points)
        errors = np.append(self.w_errors[self.used], np.full(seams, SEAM_ERROR))
        return Smooth(terms.CONDENSATE_TERMS, points, data, np.diag(errors**2), mixing)

    def _fit_rate(self) -> Smooth:
        rated, runs = np.array(self.measured.rated, int), np.array(self.measured.runs, int)
        points = self.sites.only(rated)
        nudged = replace(points, w=points.w + self.w_errors[rated])
        noise = self.measured.covariance + np.diag(
            (terms.rough_rate(nudged) - terms.rough_rate(points)) ** 2
        )
        noise += UNKNOWN_OFFSET**2 * (np.equal.outer(runs, runs) & (runs != ABSOLUTE))
        data = np.array(self.measured.rates) - terms.rough_rate(points)
        for run in set(runs.tolist()) - {ABSOLUTE}:
            data[runs == run] -= data[runs == run].mean()
        return Smooth(terms.RATE_TERMS, points, data, noise)
