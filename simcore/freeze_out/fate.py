"""The fate of a baryon asymmetry that is made at a first-order transition, with its errors.

ln W has a kink where the reheating just reaches T_c. So the error that a doubt about the history
causes is not a derivative: it is the mean change when that input is moved to either side.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.base.cautions import Caution, tell
from simcore.base.statistics.interpolation import locate
from simcore.base.statistics.resampling import Estimate
from simcore.freeze_out import cautions as kinds
from simcore.freeze_out.allowances import SUPERCOOLING, THERMAL_MASS
from simcore.freeze_out.bubbles import Wall
from simcore.freeze_out.cautions import LARGEST_SHARE_BEYOND, Remedies
from simcore.freeze_out.critical_line import CriticalLine
from simcore.freeze_out.reheating import FirstOrder
from simcore.freeze_out.washout import Washout
from simcore.theory.washout import survival, survival_error

SIDES = np.array([[-1.0], [1.0]])
LARGEST_DOUBT = 0.9  # of the supercooling
COLUMNS = (
    *("T_n", "T_n_err", "T_reheat", "T_reheat_err", "wait_at_T_c"),
    *("latent_heat", "alpha", "beta_over_H", "v_over_T", "v_over_T_err", "v_over_T_needed"),
    *("log_washout", "log_washout_err", "log_washout_syst", "survival", "survival_err"),
)


class Known(NamedTuple):
    """What is known of each theory beside its curves."""

    T_n: NDArray  # NaN unless it is given
    T_c_error: NDArray
    x_error: NDArray
    remedies: list[Remedies]
    has_couplings: bool = True  # or else only v, and the thermal mass is the Standard Model's
    sextic: NDArray | float = 0.0  # the wall's term c₆J², by theory and temperature


@dataclass(frozen=True)
class Fate:
    """Arrays by theory. All is NaN for one in which no bubbles form."""

    T_n: Estimate
    T_reheat: Estimate
    wait: NDArray  # HΔt at T_c
    latent_heat: NDArray
    alpha: NDArray
    beta_over_H: NDArray
    v_over_T: Estimate
    v_over_T_needed: NDArray
    log_washout: Estimate
    log_washout_syst: NDArray  # from the history and from x
    weakest_log_washout: NDArray  # that at the largest x within its error
    lowest_T_n: NDArray  # where the symmetric phase ends
    cautions: list[list[Caution]]

    def columns(self, rate_error: ArrayLike) -> dict[str, NDArray]:
        """`COLUMNS`, if ln Γ has this systematic error. That of the survival holds both kinds."""
        (log, error), syst = self.log_washout, np.hypot(self.log_washout_syst, rate_error)
        values = (
            *(*self.T_n, *self.T_reheat, self.wait, self.latent_heat, self.alpha, self.beta_over_H),
            *(*self.v_over_T, self.v_over_T_needed, log, error, syst + 0 * log),
            *(survival(log), survival_error(log, np.hypot(error, syst))),
        )
        return dict(zip(COLUMNS, values, strict=True))


class _History(NamedTuple):
    T_n: NDArray
    T_reheat: NDArray
    wait: NDArray
    v_over_T: NDArray
    log_washout: NDArray

    @classmethod
    def of(cls, transitions: FirstOrder, washout: Washout, T_n: NDArray) -> "_History":
        T, wait = transitions.reheating(T_n)
        v = locate(transitions.T, T).of(transitions.curves.v_over_T)
        W = washout.value(T, wait)
        return cls(T_n, T, wait, v, np.log(np.where(W > 0, W, np.nan)))

    def spread(self, sides: "_History") -> "_History":
        """The mean distance to two others. One in which no bubbles form is passed over."""
        distances = (abs(both - own) for both, own in zip(sides, self, strict=True))
        return _History(*((np.fmin(*d) + np.fmax(*d)) / 2 for d in distances))


def fate_of(transitions: FirstOrder, line: CriticalLine, known: Known) -> Fate:
    """`line` is in the plasma of each of the `transitions`."""
    curves, T_c, given = transitions.curves, transitions.T_c, np.isfinite(known.T_n)
    x = transitions.top.of(curves.track.x)
    unseen = np.isnan(T_c) & known.has_couplings
    wall = line.wall_with(np.where(unseen, line.jump_at(x), transitions.jump))
    sextic = np.broadcast_to(known.sextic, transitions.T.shape)
    wall = wall._replace(sextic=transitions.top.of(sextic))
    washout, given_T_n = Washout(curves), np.where(known.T_n > T_c, T_c, known.T_n)

    def nucleation(of: FirstOrder, factor: ArrayLike = 1.0) -> NDArray:
        return np.where(given, given_T_n, of.temperature_at(of.nucleation_depth(wall) * factor))

    history = _History.of(transitions, washout, nucleation(transitions))
    T_n, T_reheat, T_c_error = history.T_n, history.T_reheat, np.nan_to_num(known.T_c_error)

    # The wall is that of T_c, though c₆ makes it grow as the plasma cools.
    growth = np.nan_to_num((locate(transitions.T, T_n).of(sextic) - wall.sextic) / wall.spinodal)
    doubt = np.minimum(np.hypot(SUPERCOOLING, growth), LARGEST_DOUBT)
    # An error of T_c moves a computed history as a whole, and moves T_c against a given T_n.
    moved = nucleation(transitions, 1 + doubt * SIDES) + given * SIDES * T_c_error
    by_T_n = history.spread(_History.of(transitions, washout, np.where(moved > T_c, T_c, moved)))
    by_mass = _History(*np.zeros((len(history), T_c.size)))
    if not known.has_couplings:
        others = (transitions.with_mass_times(each) for each in (1 / THERMAL_MASS, THERMAL_MASS))
        sides = [_History.of(other, washout, nucleation(other)) for other in others]
        by_mass = history.spread(_History(*np.stack(sides, axis=1)))
    both = _History(*np.hypot(by_T_n, by_mass))

    start, depth = locate(transitions.T, T_reheat), transitions.depth_at(T_n)
    condensate = start.of(curves.condensate)
    own_v_error = history.v_over_T * condensate.error / (2 * np.maximum(condensate.value, 1e-9))
    rate_error = washout.log(T_reheat, history.wait).error
    outcomes = line.outcomes(np.where(given, depth, np.nan))
    if not known.has_couplings:  # its v need not grow as that of a theory on the line does
        rated = np.where(curves.frozen[start.high], np.nan, history.log_washout)
        outcomes = outcomes.through(history.v_over_T, rated)
    by_x = np.where(known.x_error > 0, outcomes.washout_error(x, known.x_error), 0)
    by_history = np.where(given, by_mass.log_washout, both.log_washout)
    fate = Fate(
        T_n=Estimate(T_n, np.where(given, 0, np.hypot(T_c_error, both.T_n))),
        T_reheat=Estimate(
            T_reheat,
            np.where(
                given,
                np.hypot(T_c_error - by_T_n.T_reheat, by_mass.T_reheat),
                np.hypot(T_c_error, both.T_reheat),
            ),
        ),
        wait=history.wait,
        latent_heat=transitions.latent_heat,
        alpha=transitions.alpha(T_n),
        beta_over_H=_beta_over_H(transitions, wall, T_n, known),
        v_over_T=Estimate(history.v_over_T, np.hypot(own_v_error, both.v_over_T)),
        v_over_T_needed=outcomes.v_over_T_needed,
        log_washout=Estimate(history.log_washout, np.hypot(rate_error, given * by_T_n.log_washout)),
        log_washout_syst=np.hypot(by_history, by_x),
        weakest_log_washout=outcomes.log_washout_at(x + known.x_error),
        lowest_T_n=lowest_nucleation(transitions, wall),
        cautions=[],
    )
    told = _cautions(fate, transitions, washout, known)
    tell(told, ~given & (growth > SUPERCOOLING), kinds.GROWING_BARRIER, growth=SUPERCOOLING)
    return replace(fate, cautions=told)


def _beta_over_H(transitions: FirstOrder, wall: Wall, T_n: NDArray, known: Known) -> NDArray:
    """T dS/dT. Without the couplings it needs a T_c to count the depth from."""
    place = locate(transitions.T, T_n)
    depth, rise = (place.of(each) for each in transitions.mass)
    counted = (np.isfinite(transitions.T_c) | known.has_couplings) & ~(T_n >= transitions.T_c)
    return np.where(counted & (rise > 0), rise * wall.action_fall(depth), np.nan)


def lowest_nucleation(transitions: FirstOrder, wall: Wall) -> NDArray:
    """The T at which the symmetric phase ends. NaN if the curve ends well before that."""
    ended = transitions.top.of(transitions.mass.depth) - wall.spinodal
    above_the_curve = transitions.T_top * np.exp(np.maximum(ended, 0) / transitions.rise)
    return np.where(ended >= 0, above_the_curve, transitions.temperature_at(wall.spinodal))


def _cautions(
    fate: Fate, transitions: FirstOrder, washout: Washout, known: Known
) -> list[list[Caution]]:
    T_c, T_n, T_reheat = transitions.T_c, fate.T_n.value, fate.T_reheat.value
    told: list[list[Caution]] = [[] for _ in T_c]
    coldest, hottest = transitions.T[:, 0], transitions.T[:, -1]
    colder = np.array([each.colder for each in known.remedies], object)
    hotter = np.array([each.hotter for each in known.remedies], object)
    beyond = washout.share_beyond(T_reheat, fate.wait)
    extrapolated = (beyond > LARGEST_SHARE_BEYOND) & ~transitions.curves.frozen[:, 0]
    extrapolated &= np.isfinite(T_n)
    tell(told, known.T_n > T_c, kinds.LATE_NUCLEATION, T_n=known.T_n, T_c=T_c)
    tell(told, (known.T_n < T_c) & known.has_couplings, kinds.THEIR_T_N, T_c=T_c, below=T_c - T_n)
    tell(told, np.isnan(T_n), kinds.NO_NUCLEATION, T=coldest, remedy=colder)
    tell(told, T_n < coldest, kinds.NUCLEATES_BELOW, T=coldest, remedy=colder)
    tell(told, T_reheat > hottest, kinds.REHEATS_ABOVE, T=hottest, remedy=hotter)
    if not known.has_couplings:
        tell(told, np.isfinite(T_n), kinds.USUAL_THERMAL_MASS, factor=THERMAL_MASS)
    tell(told, transitions.exhausts_the_plasma, kinds.LARGE_LATENT_HEAT)
    tell(told, extrapolated, kinds.WASHOUT_BEYOND, share=beyond, T=coldest, remedy=colder)
    return told
