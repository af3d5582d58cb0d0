"""The atlas for other programs: as source in C++ or Mathematica, or as a table of its nodes."""

import textwrap

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from numpy.typing import ArrayLike

from simcore.atlas import coordinates
from simcore.atlas.grid import Atlas
from simcore.atlas.theory_export import TheoryExport
from simcore.base.resources import DATA
from simcore.errors import InputError
from simcore.theory.three_d import BROKEN, STANDARD_MODEL_Z, SYMMETRIC

TEMPLATES = {"cpp": "sphaleron.hpp.j2", "mathematica": "sphaleron.wl.j2", "python": "theory.py.j2"}
GRIDS = ("log_kappa_prime", "log_kappa_prime_err", "condensate", "condensate_err")


def exported(
    atlas: Atlas, form: str, theory: TheoryExport | None = None, z: float = STANDARD_MODEL_Z
) -> str:
    """Source holds a theory's Γ(T) if one is given, and all but Python's holds the map.
    A table holds the one, or else the other at `z`."""
    if form == "csv" and theory:
        return theory.csv(atlas)
    if form == "csv":
        if not atlas.has_z(z):
            raise InputError(atlas.lacking(z))
        return _nodes(atlas, z).to_csv(index=False, lineterminator="\n", float_format="%.7g")
    environment = Environment(
        loader=FileSystemLoader(DATA), undefined=StrictUndefined, keep_trailing_newline=True
    )
    environment.filters |= {"number": _number, "numbers": _numbers, "doubles": _doubles}
    return environment.get_template(TEMPLATES[form]).render(
        atlas=atlas,
        **(theory.context(atlas) if theory else {}),
        grids={name: atlas.record[name] for name in GRIDS},
        coordinates=coordinates,
        version=atlas.record.attrs["code_version"],
        standard_z=STANDARD_MODEL_Z if atlas.has_z(STANDARD_MODEL_Z) else 0,
        **{
            name: atlas.record[name]
            for name in ("x", "z", "end_point", "y_c", "t_broken", "t_symmetric")
        },
    )


def _number(value: float, digits: int = 15) -> str:
    """Without an exponent, which the two languages write differently."""
    return np.format_float_positional(float(value), digits, fractional=True, trim="0")


def _numbers(values: ArrayLike, digits: int = 4) -> str:
    return _filled(", ".join(_number(value, digits) for value in np.ravel(values)))


def _doubles(values: ArrayLike, exponent: str = "e") -> str:
    """With every digit, so that a jump stays at its temperature."""
    texts = (np.format_float_scientific(value, trim="0") for value in np.ravel(values))
    return _filled(", ".join(texts).replace("e+", "e").replace("e", exponent))


def _filled(text: str) -> str:
    return textwrap.fill(
        text, 96, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )


def _nodes(atlas: Atlas, z: float) -> pd.DataFrame:
    """Those of the stable phases, and both phases at y_c. Frozen ones have no rate."""
    record, frames = atlas.record, []
    for x, y_c in zip(record["x"], atlas.slice("y_c", z), strict=True):
        for phase, t in ((BROKEN, record["t_broken"]), (SYMMETRIC, record["t_symmetric"])):
            broken = np.array(phase == BROKEN)
            above = coordinates.distance(x, t, broken)
            above = (
                above[above < 0] if broken else above[(above > 1e-9) & (above < atlas.y_max - y_c)]
            )
            above = np.unique([*above, 0] if broken else [0, *above, atlas.y_max - y_c])
            stencil = atlas.stencil(np.full(above.size, x), above, np.full(above.size, broken), z)
            frame = pd.DataFrame({"x": x, "y": y_c + above, "y_c": y_c, "phase": phase})
            frame[list(GRIDS)] = np.transpose([stencil.of(record[name]) for name in GRIDS])
            frozen = frame["log_kappa_prime"] < atlas.floor
            frame.loc[frozen, ["log_kappa_prime", "log_kappa_prime_err"]] = np.nan
            frames.append(frame.assign(upper_bound=np.where(frozen, atlas.bound, np.nan), z=z))
    return pd.concat(frames, ignore_index=True)
