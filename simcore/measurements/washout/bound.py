"""The largest x, and the smallest v/T, at which an asymmetry survives a first-order transition.

The logarithms of Γ_B/H and of W are nearly straight in v, and v in 1/x. So they are interpolated in
−1/x, which is the grid of every curve here.

Two near spacings hardly fix the slope of a line in a², but its size is known. A lattice lowers the
sphaleron's energy, and its weaker W loop lowers v by about as much again in ln Γ. That slope enters
the continuum limit with an error of 100%.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import hypot, log
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from simcore.base.record import Record
from simcore.base.statistics.correlated import Correlated
from simcore.base.statistics.curves import (
    UNKNOWN,
    Curve,
    Fitted,
    continuum,
    continuum_curve,
    on_shared_nodes,
)
from simcore.base.statistics.interpolation import first_rise, slope_weights
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out.allowances import CONDUCTIVITY, STEP
from simcore.measurements.washout.bubbles import HistoryChange
from simcore.measurements.washout.settings import CriticalLine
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
    """Along the critical line, on a lattice or, without `beta`, in the continuum. As measured it
    is at T_c, and `after_reheating` gives it along the true history."""

    beta: float | None
    log_decay: Curve
    log_washout: Curve
    v_over_T: Curve
    line: CriticalLine

    @classmethod
    def of(cls, line: Record) -> Self:
        decay = Correlated.with_covariance(line["log_decay"], line["log_kappa_prime_covariance"])
        rise = Correlated.independent(line["log_rise"], line["log_rise_err"])
        v = Correlated.independent(line["v_over_T"], line["v_over_T_err"])
        known = np.isfinite(decay.value + rise.value)
        log_decay, log_washout, v_over_T = (
            Curve(-1 / line["x"], each).only(known) for each in (decay, decay - rise, v)
        )
        settings = CriticalLine.taken_from(line.attrs)
        return cls(settings.beta, log_decay, log_washout, v_over_T, settings)

    @classmethod
    def limit(cls, lattices: Sequence[Self], power: int = 2, free: bool = False) -> Self:
        """At each x a line in a^power, every lattice being at its own y_c. That of the rate is in
        a², and has its known slope unless it is `free`."""
        spacings, slope = spacings_of(lattices), None if free else lattices[-1].known_slope
        decay = continuum_curve([each.log_decay for each in lattices], spacings, 2, slope)
        washout = continuum_curve([each.log_washout for each in lattices], spacings, 2, slope)
        v = continuum_curve([each.v_over_T for each in lattices], spacings, power)
        return cls(None, decay, washout, v, lattices[0].line)

    def after_reheating(self, factor: float = 1.0) -> Self:
        """With `factor` times the computed supercooling."""
        change = HistoryChange.of(self.line, self.v_over_T.values.value, factor)

        def moved(curve: Curve, by: NDArray) -> Curve:
            return replace(curve, values=curve.values + by)

        return replace(
            self,
            log_decay=moved(self.log_decay, change.log_decay),
            log_washout=moved(self.log_washout, change.log_washout),
            v_over_T=moved(self.v_over_T, change.v_over_T),
        )

    @property
    def known_slope(self) -> Curve:
        v = self.v_over_T.values.value / self.line.g3sq_over_T**0.5
        slope = KNOWN_ARTEFACTS * artefact(v, 1)
        return Curve(self.v_over_T.grid, Correlated.common(slope, slope))

    def curve(self, survival: float | None) -> Curve:
        """What must stay below 0 for so much to survive, or without a share for Γ_B < H."""
        if survival is None:
            return self.log_decay
        return replace(self.log_washout, values=self.log_washout.values - log(-log(survival)))

    def bound(self, survival: float | None) -> Bound:
        """Unknown unless it lies among the x that were measured. Its error takes the slope of the
        whole curve, as that between two neighbours is noisy."""
        curve = self.curve(survival)
        if not curve.grid.size or np.isnan(
            (found := first_rise(curve.grid, curve.values.value)).share
        ):
            return Bound()
        slope, fall = (
            abs(slope_weights(each.grid, np.ones(each.grid.size)) @ each.values.value)
            for each in (curve, self.v_over_T)
        )
        place = (found.of(curve.values) / slope).about(found.of(curve.grid))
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
    shared = on_shared_nodes(curves)[0].grid
    place = float(np.clip(-1 / x, shared[0], shared[-1])) if shared.size else np.nan
    *values, slope = (curve.at(place).estimate for curve in curves)
    return continuum(values, spacings_of(lattices), 2, slope)
