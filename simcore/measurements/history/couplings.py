"""The theory that a history's keys name: a model, or a table."""

from collections.abc import Mapping
from contextlib import suppress
from math import isfinite
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from simcore.base.cautions import Caution, Kind
from simcore.base.parsing.text import notice
from simcore.errors import InputError
from simcore.freeze_out.allowances import COUPLINGS_ERROR
from simcore.tasks.measurement import Cells
from simcore.theory import standard_model
from simcore.theory.epochs import Theory, Track
from simcore.theory.particle_models import naming
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.particle_models.standard import StandardModel
from simcore.theory.three_d import LARGEST_Z

if TYPE_CHECKING:
    from simcore.theory.couplings.table import CouplingsTable

SHORT_COLUMNS = ("mu3", "z")  # keys that stand for an entry of `columns`
FIT_RANGE = (126.0, 170.0)  # from below freeze-out to the fits' end
BEYOND_FITS = 5  # GeV, by which the fits may be stretched unremarked
# A model's usual range on a lattice: from past T* and any transition, to the symmetric phase.
DEEPEST_BARRIER, USUAL_Y = 36, 0.2
Z_DIGITS, LARGEST_Z_CHANGE = 3, 0.01  # so much moves ln Γ by about 0.1
BEYOND_THE_FITS = Kind(
    "beyond_the_fits",
    "with z = 0 on a lattice, the Standard Model's couplings are fits for 130 to 170 GeV",
    "narrow the range, or give another z",
    "The range goes over 5 GeV beyond that.",
)


def _columns(cells: Cells) -> dict[str, Any]:
    columns = dict(cells.values.get("columns", {}))
    for key in filter(cells.values.__contains__, SHORT_COLUMNS):
        cells.require(key not in columns, key, "it is given under `columns` too")
        columns[key] = cells.values[key]
    return columns


def table_of(cells: Cells) -> "CouplingsTable":
    from simcore.theory.couplings.table import CouplingsTable

    values, columns = cells.values, _columns(cells)
    cells.require("set" not in values, "set", "it needs a model, and a table is none")
    try:
        return CouplingsTable.read(
            cells.file("couplings"), columns, values.get("where"), cells.encoding
        )
    except InputError as error:
        if not error.column:
            raise
        key = next(filter(values.__contains__, (error.column, *SHORT_COLUMNS)), "couplings")
        raise InputError(f"{cells.where(key)}: {error}") from None


def model_in(cells: Cells) -> tuple[ParticleModel, float | None] | None:
    """With the z that replaces its own, if one is given. None for a table."""
    values = cells.values
    if naming.built_in(name := values["couplings"]):
        with suppress(InputError):
            if cells.file("couplings").is_file():
                notice(f"{name} is the built-in theory; for the file of that name write ./{name}")
    elif name.endswith(".py"):
        name = str(cells.file("couplings"))
    with cells.blaming("couplings"):
        kind = naming.model_class(name)
    if not kind:
        return None
    for key in ("mu3", "where"):
        cells.require(key not in values, key, "it needs a table, and a model is none")
    columns = _columns(cells)
    with cells.blaming("columns"):
        z = naming.chosen_z(columns, None)
    try:
        return naming.with_parameters(kind, values.get("set", {})), z
    except InputError as error:
        raise InputError(f"{cells.where('set')}: {error}") from None


def takes_the_fits(model: ParticleModel, z: float | None) -> bool:
    """Whether a lattice history is that of `Theory.of_standard_model`, as stored ones are."""
    return model == StandardModel() and z == 0


def with_one_z(cells: Cells, theory: Theory, usual: tuple[float, float]) -> Theory:
    """A ladder keeps its z. It is that at y = 0, which does not depend on the range."""
    rows = Track(*theory.columns)
    order = np.argsort(rows.y)
    z = round(float(np.interp(0, rows.y[order], rows.z[order])), Z_DIGITS)
    low, high = (cells.values.get(key, T) for key, T in zip(("T_min", "T_max"), usual, strict=True))
    used = Track.of(theory, np.clip(rows.T, low, high)).z
    cause = f"it goes from {used.min():.3g} to {used.max():.3g}, and a lattice has one; give z"
    cells.require(bool(np.all(abs(used - z) <= LARGEST_Z_CHANGE)), "z", cause)
    cells.require(
        z <= LARGEST_Z, "z", f"it is {z:g}, and the atlas of the bubbles ends at {LARGEST_Z}"
    )
    return theory.with_z(z)


def beyond_the_fits(low: float, high: float) -> list[Caution]:
    first, last = standard_model.FITTED
    return [BEYOND_THE_FITS()] if low < first - BEYOND_FITS or high > last + BEYOND_FITS else []


class ModelTheory(NamedTuple):
    theory: Theory
    usual: tuple[float, float]  # T_min and T_max, unless they are given
    couplings_error: float


def model_theory(model: ParticleModel, z: float | None, values: Mapping[str, Any]) -> ModelTheory:
    """For a lattice. Its couplings' error is that of the atlas's T*, as a share of T*."""
    from simcore.atlas.grid import load
    from simcore.atlas.theories import Question, row_of

    first, last = model.theory().range
    ends = min(values.get("T_min", first), first), max(values.get("T_max", last), last)
    theory = model.theory(*ends).with_z(z)
    T, barrier = theory.columns[0], np.array([epoch.barrier for epoch in theory.epochs])
    y = Track(*theory.columns).y
    low = T[(barrier > DEEPEST_BARRIER) & (y < -USUAL_Y)].max(initial=first)
    high = T[(y > USUAL_Y) & (barrier == 0) & (low < T)].min(initial=last)
    row = row_of(*Question(load()).about_models([model], z))
    error = row["syst_couplings"] / row["T_star"]
    return ModelTheory(
        theory,
        (float(np.ceil(low)), float(np.floor(high))),
        round(error, 4) if isfinite(error) else COUPLINGS_ERROR,
    )
