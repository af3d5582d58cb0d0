"""An atlas made from formulas, and theories on it whose answers follow by hand."""

import numpy as np
import pandas as pd

from simcore.atlas.coordinates import coordinate, one_loop_offset
from simcore.atlas.grid import Atlas
from simcore.base.record import Record
from simcore.measurements.atlas.build import T_BROKEN, T_SYMMETRIC
from simcore.storage.migrations.atlas import with_hypercharge

SYMMETRIC_RATE, RATE_ERROR, Y_C_ERROR, EXCESS = 2.2, 0.5, 0.001, 0.3
G3SQ, DY_DT = 0.39, 0.03


def y_c(x):
    return -0.02 * np.log(x / 0.05)


def v_of(x, y):
    x = np.asarray(x, float)
    return one_loop_offset(x) + coordinate(x, y - y_c(x), True) + EXCESS


def rate_at(v):
    return 12 - 18 * v


def toy_record():
    """As release 1.2 stored one, for z = 0 alone."""
    x = np.geomspace(0.015, 0.4, 81)
    v = one_loop_offset(x)[:, None] + T_BROKEN + EXCESS

    def sheets(broken, symmetric):
        shapes = v.shape, (x.size, T_SYMMETRIC.size)
        return np.hstack(list(map(np.broadcast_to, (broken, symmetric), shapes)))

    attrs = {"floor": -30.0, "bound": -29.0, "y_max": 0.5, "end_point": 0.098, "code_version": "0"}
    doubts = '[["a chain is stuck", 0.06, 0.07, 0.9, 1.2]]'
    record = Record(attrs=attrs | {"doubts": doubts})
    record.add("t_broken", "t_broken", T_BROKEN)
    record.add("t_symmetric", "t_symmetric", T_SYMMETRIC)
    error = np.full(x.size, Y_C_ERROR)
    rows = {"x": x, "y_c": y_c(x), "y_c_err": error, "shift_err": error * (x < 0.12)}
    for name, values in (rows | {"peak": -10 * error, "peak_err": 3 * error}).items():
        record.add(name, "x", values)
    for name, values in {
        "log_kappa_prime": sheets(np.maximum(rate_at(v), -34), SYMMETRIC_RATE),
        "log_kappa_prime_err": sheets(RATE_ERROR, 0.1),
        "condensate": sheets(v**2 / 2, -0.001 * (T_SYMMETRIC + 1)),
        "condensate_err": sheets(0.02, 0.002),
        "condensate_own_err": sheets(0.01, 0.001),
    }.items():
        record.add(name, "x column", values)
    modes = np.stack([sheets(RATE_ERROR, 0), sheets(0, 0.1)], axis=2)
    record.add("log_kappa_prime_modes", "x column mode", modes)
    for name, value in {"rate_point": 0, "point_x": 0.035, "point_condensate": 2}.items():
        record.add(name, "point", [value])
    return record


def with_slices(record, y_c_per_z=0.0):
    """The same map at z = 0 and 0.4, but for a shift of the line."""
    record = with_hypercharge(record)
    for name, (dims, values) in list(record.variables.items()):
        if dims[0] == "z":
            record.add(name, " ".join(dims), np.repeat(values, 2, axis=0))
    record["z"][1] = 0.4
    record["y_c"][1] += 0.4 * y_c_per_z
    return record


TOY = Atlas(with_slices(toy_record()))


def y_of(x, T, T_c=150):
    """Straight in 1/T², with the slope `DY_DT` at T_c."""
    return y_c(x) + DY_DT * T_c / 2 * (1 - (T_c / T) ** 2)


def theory(x, T_c=150, low=110, high=165, rows=12):
    T = np.linspace(low, high, rows)
    return pd.DataFrame({"T": T, "g3sq_over_T": G3SQ, "x": x, "y": y_of(x, T, T_c)})
