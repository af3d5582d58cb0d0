"""The largest x, and the smallest v/T, at which an asymmetry survives a transition at T_c.

The logarithms of Γ_B/H and of W are nearly straight in v, and v in 1/x. So they are interpolated in
−1/x, which stands where a `Curve` has its T.

Two near spacings hardly fix the slope of a line in a², but its size is known. A lattice lowers the
sphaleron's energy, and its weaker W loop lowers v by about as much again in ln Γ. That slope enters
the continuum limit with an error of 100%.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import hypot, log
from typing import NamedTuple, Self

import numpy as np

from simcore.base.record import Record
from simcore.base.statistics.curves import UNKNOWN, Curve, Fitted, continuum, crossing
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.allowances import CONDUCTIVITY, STEP
from simcore.theory.sphaleron import artefact

SURVIVALS = (1e-8, 1e-4, 0.01, 0.1, 0.5, 0.9, 0.99)
HUBBLE = "Gamma_B = H"
# In ln Γ, as for a history: the conductivity, the step, and the volume of the anchor's box.
ALLOWANCE = hypot(CONDUCTIVITY, STEP, 0.5)
KNOWN_ARTEFACTS = 2  # times that of the sphaleron's energy


class Bound(NamedTuple):
    x: Estimate = UNKNOWN
    v_over_T: Estimate = UNKNOWN
    x_per_log: float = np.nan  # how far x moves for a factor e in the rate
    v_per_log: float = np.nan


@dataclass(frozen=True)
class Along:
    """Along the critical line, on a lattice or, without `beta`, in the continuum."""

    beta: float | None
    log_decay: Curve
    log_washout: Curve
    v_over_T: Curve
    g3sq_over_T: float

    @classmethod
    def of(cls, line: Record) -> Self:
        place, covariance = -1 / line["x"], line["log_kappa_prime_covariance"]
        known = np.isfinite(line["log_decay"] + line["log_rise"])
        washout = (
            line["log_decay"] - line["log_rise"],
            covariance + np.diag(line["log_rise_err"] ** 2),
        )
        curves = (
            Curve(place, line["log_decay"], covariance),
            Curve(place, *washout),
            Curve(place, line["v_over_T"], np.diag(line["v_over_T_err"] ** 2)),
        )
        decay, washouts, v = (curve.only(known) for curve in curves)
        return cls(line.attrs["beta"], decay, washouts, v, line.attrs["g3sq_over_T"])

    @classmethod
    def limit(cls, lattices: Sequence[Self], power: int = 2, free: bool = False) -> Self:
        """At each x a line in a^power, every lattice being at its own y_c. That of the rate is in
        a², and has its known slope unless it is `free`."""
        spacings, slope = spacings_of(lattices), None if free else lattices[-1].known_slope
        decay = continuum([each.log_decay for each in lattices], spacings, 2, slope).curve
        washout = continuum([each.log_washout for each in lattices], spacings, 2, slope).curve
        v = continuum([each.v_over_T for each in lattices], spacings, power).curve
        return cls(None, decay, washout, v, lattices[0].g3sq_over_T)

    @property
    def known_slope(self) -> Curve:
        slope = KNOWN_ARTEFACTS * artefact(self.v_over_T.value / self.g3sq_over_T**0.5, 1)
        return Curve(self.v_over_T.T, slope, np.outer(slope, slope))

    def curve(self, survival: float | None) -> Curve:
        """What must stay below 0 for so much to survive, or without a share for Γ_B < H."""
        if survival is None:
            return self.log_decay
        return replace(self.log_washout, value=self.log_washout.value - log(-log(survival)))

    def bound(self, survival: float | None) -> Bound:
        """Unknown unless it lies among the x that were measured. Its error takes the slope of the
        whole curve, as that between two neighbours is noisy."""
        curve = self.curve(survival)
        if not (found := crossing(curve, lambda _: 0)):
            return Bound()
        slope, fall = abs(curve.slope().value), abs(self.v_over_T.slope().value)
        place = Estimate(found.T.value, curve.at(found.T.value).error / slope)
        v = self.v_over_T.at(place.value)
        x = -1 / place.value
        return Bound(
            Estimate(x, x**2 * place.error),
            Estimate(v.value, hypot(v.error, fall * place.error)),
            x**2 / slope,
            fall / slope,
        )


def spacings_of(lattices: Sequence[Along]) -> list[float]:
    """g₃²a."""
    return [4 / (each.beta or np.inf) for each in lattices]


def fit_at(lattices: Sequence[Along], survival: float | None, x: float) -> Fitted:
    """Of the continuum limit of the criterion at this x."""
    curves = [*(each.curve(survival) for each in lattices), lattices[-1].known_slope]
    shared, dof = reduce(np.intersect1d, [curve.T for curve in curves]), len(curves) - 2
    if not (shared.size and np.isfinite(x)):
        return Fitted(UNKNOWN, np.nan, dof)
    place = float(np.clip(-1 / x, shared[0], shared[-1]))
    *single, slope = (Curve.single(curve.at(place)) for curve in curves)
    found = continuum(single, spacings_of(lattices), 2, slope)
    return Fitted(found.curve.at(0), found.chi2[0], dof)
