"""The largest x, and the smallest v/T, at which an asymmetry survives a transition at T_c.

The logarithms of Γ_B/H and of W are nearly straight in v, and v in 1/x. So they are interpolated in
−1/x, which stands where a `Curve` has its T.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import hypot, log
from typing import NamedTuple, Self

import numpy as np

from simcore.base.record import Record
from simcore.statistics.curves import UNKNOWN, Curve, Fitted, continuum, crossing
from simcore.statistics.resampling import Estimate

SURVIVALS = (1e-8, 1e-4, 0.01, 0.1, 0.5, 0.9, 0.99)
HUBBLE = "Gamma_B = H"
# In ln Γ, as for a history: the conductivity, the step, and the volume of the anchor's box.
ALLOWANCE = hypot(0.25, 0.07, 0.5)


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
        return cls(line.attrs["beta"], *(curve.only(known) for curve in curves))

    @classmethod
    def limit(cls, lattices: Sequence[Self], power: int = 2) -> Self:
        """At each x a line in a^power, every lattice being at its own y_c."""
        spacings = [1 / (each.beta or 1) for each in lattices]
        curves = {
            name: continuum([getattr(each, name) for each in lattices], spacings, power).curve
            for name in ("log_decay", "log_washout", "v_over_T")
        }
        return cls(None, **curves)

    def curve(self, survival: float | None) -> Curve:
        """What must stay below 0 for so much to survive, or without a share for Γ_B < H."""
        if survival is None:
            return self.log_decay
        return replace(self.log_washout, value=self.log_washout.value - log(-log(survival)))

    def bound(self, survival: float | None) -> Bound:
        """Unknown unless it lies among the x that were measured."""
        if not (found := crossing(self.curve(survival), lambda _: 0)):
            return Bound()
        place, v = found.T, self.v_over_T.at(found.T.value)
        low, high = found.between
        fall = abs(self.v_over_T.at(high).value - self.v_over_T.at(low).value) / (high - low)
        x = -1 / place.value
        return Bound(
            Estimate(x, x**2 * place.error),
            Estimate(v.value, hypot(v.error, fall * place.error)),
            x**2 / found.slope,
            fall / found.slope,
        )


def fit_at(lattices: Sequence[Along], survival: float | None, x: float) -> Fitted:
    """Of the continuum limit of the criterion at this x."""
    curves = [each.curve(survival) for each in lattices]
    shared, dof = reduce(np.intersect1d, [curve.T for curve in curves]), len(lattices) - 2
    if not (shared.size and np.isfinite(x)):
        return Fitted(UNKNOWN, np.nan, dof)
    place = float(np.clip(-1 / x, shared[0], shared[-1]))
    single = [Curve.single(curve.at(place)) for curve in curves]
    found = continuum(single, [1 / (each.beta or 1) for each in lattices], 2)
    return Fitted(found.curve.at(0), found.chi2[0], dof)
