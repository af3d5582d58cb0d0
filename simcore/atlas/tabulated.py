"""One theory of a profile as a table, with rows so dense that straight lines join them."""

from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.atlas.lookup import height, look_up
from simcore.atlas.profile import Profile
from simcore.atlas.sextic import unmatched
from simcore.theory.epochs import Track
from simcore.theory.three_d import BROKEN, SYMMETRIC

TOLERANCE = 0.005  # in ln κ′: a row is added wherever the line misses the midpoint by more
MOST_HALVINGS = 6


class _Rows(NamedTuple):
    T: NDArray
    broken: NDArray
    log_kappa_prime: NDArray
    log_error: NDArray
    condensate: NDArray
    condensate_error: NDArray

    def plus(self, other: "_Rows", chosen: NDArray) -> "_Rows":
        order = np.argsort(np.append(self.T, other.T[chosen]))
        return _Rows(*(np.append(a, b[chosen])[order] for a, b in zip(self, other, strict=True)))


def _at(track: Track, T: NDArray) -> Track:
    return track.only(np.newaxis).at(T[np.newaxis]).only(0)


def _refined(atlas: Atlas, track: Track, rows: _Rows) -> _Rows:
    for _ in range(MOST_HALVINGS):
        between, broken = _at(track, (rows.T[1:] + rows.T[:-1]) / 2), rows.broken[:-1]
        above = height(atlas, between)
        rate, modes, condensate = look_up(atlas, between, above, broken)
        missed = abs(rate - np.interp(between.T, rows.T, rows.log_kappa_prime)) > TOLERANCE
        if not (missed := missed & (broken == rows.broken[1:]) & (broken == (above <= 0))).any():
            break
        added = _Rows(between.T, broken, rate, np.linalg.norm(modes, axis=-1), *condensate)
        rows = rows.plus(added, missed)
    return rows


def history_table(atlas: Atlas, profile: Profile, index: int) -> pd.DataFrame:
    """With the columns of `history.csv`. Its errors are those at fixed T."""
    T, nodes = np.unique(profile.track.T[index], return_index=True)
    own = index, nodes
    track, error = profile.track.only(own), np.linalg.norm(profile.modes[own], axis=-1)
    condensate = (each[own] for each in profile.condensate)
    rows = _Rows(T, profile.broken[own], profile.log_kappa_prime[own], error, *condensate)
    if profile.has_couplings:
        rows = _refined(atlas, track, rows)
    track, shift = _at(track, rows.T), np.interp(rows.T, T, profile.shift[own])

    def at_fixed_T(values: NDArray, error: NDArray) -> NDArray:
        slopes = np.zeros(values.size)
        for branch in (rows.broken, ~rows.broken):
            if np.count_nonzero(branch) > 1:
                slopes[branch] = np.gradient(values[branch], rows.T[branch])
        return np.hypot(error, slopes * shift)

    log_rate = rows.log_kappa_prime + track.log_rate_unit
    columns = {"N": nan, "beta": nan, **unmatched(atlas, track)._asdict()}
    columns |= {
        "log_rate_T4": log_rate,
        "log_rate_T4_err": at_fixed_T(log_rate, rows.log_error),
        "phase": np.where(rows.broken, BROKEN, SYMMETRIC),
        "condensate": rows.condensate,
        "condensate_err": at_fixed_T(rows.condensate, rows.condensate_error),
        "upper_limit": rows.log_kappa_prime < atlas.floor,
    }
    return pd.DataFrame(columns)
