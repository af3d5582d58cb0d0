"""From a row of the table, with the defaults, to a point whose settings agree with each other."""

import unicodedata
from typing import Any

from simcore.base.cautions import Kind
from simcore.base.parsing.cells import no_numbers
from simcore.base.parsing.table import Row
from simcore.config.continuum import OTHER_COUPLINGS, continuum_of, settle_dynamics
from simcore.config.critical import CriticalCouplings
from simcore.config.phase import check_phase
from simcore.config.schema import schema
from simcore.errors import InputError
from simcore.measurements.registry import MEASUREMENTS
from simcore.point.description import Description
from simcore.point.ensemble import IDLE_STEP, Ensemble
from simcore.tasks.measurement import Cells, Point
from simcore.theory import reduction

WAYS_TO_V2 = ("v2", "beta_c", "beta_H_c", "v2_mode")

BORROWED_CRITICAL_POINT = Kind(
    "borrowed_critical_point",
    "the critical coupling is not known for N={N}, so v2 is that of N={size} and the transition "
    "may lie at another beta",
    "give beta_H_c if you know it",
    "The table of critical couplings has no entry for this lattice size.",
)


def make_point(
    row: Row,
    own: dict[str, Any],
    defaults: dict[str, Any],
    critical: CriticalCouplings,
    extra: bool,
) -> Point:
    def where(column: str) -> str:
        inherited = column in defaults and column not in own
        return row.where(column) + (" (from defaults)" if inherited else "")

    cells = Cells(_merged(own, defaults), where)
    for column in schema("point").required:
        if column not in cells.values:
            if own.keys() <= {"name"} and len(row.cells) == 1:
                raise InputError(f"{row.where()}: {no_numbers(row)}")
            mark = (
                f"{row.cells[column]!r} is not a finite number, and " if column in row.cells else ""
            )
            raise InputError(f"{where(column)}: {mark}a value is required")
    given = cells.build(Description)
    printable = all(unicodedata.category(c) not in ("Cc", "Zl", "Zp") for c in given.name)
    cells.require(printable, "name", "a name may not hold control characters")
    settle_dynamics(cells)
    couplings, details = _higgs_couplings(cells, given, critical)
    if cells.values["dynamics"] == "overdamped":
        continuum, model = continuum_of(cells, couplings)
        couplings, details = dict(vars(model)), {"continuum": continuum}
        cells.continuum = continuum
    check_phase(cells)
    if not cells.asks("diffusion", "hamilton"):
        couplings["therm_dt"] = IDLE_STEP
    ensemble = cells.build(Ensemble, **couplings)
    asked = tuple(filter(None, (kind.from_row(cells, ensemble) for kind in MEASUREMENTS.values())))
    details |= {"g": given.g, "beta_c": given.beta_c, "notes": tuple(cells.notes)}
    return Point(given.name, ensemble, asked, extra, **details)


def _merged(own: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """A row that fixes v² in one way, or has no Higgs field, sets aside the defaults' other way."""
    aside: tuple[str, ...] = ()
    if {**defaults, **own}.get("model") == "pure_gauge":
        aside = (*WAYS_TO_V2, "x", "y", "z")
    elif "v2" in own:
        aside = (*WAYS_TO_V2, "x", "y")
    elif "beta_c" in own or "beta_H_c" in own:
        aside = ("v2", "x", "y")
    elif "x" in own or "y" in own:
        aside = OTHER_COUPLINGS
    if {**defaults, **own}.get("method") == "transition":
        aside += ("y", "phase")
    return {**{key: value for key, value in defaults.items() if key not in aside}, **own}


def _higgs_couplings(
    cells: Cells, given: Description, critical: CriticalCouplings
) -> tuple[dict[str, Any], dict[str, Any]]:
    """λ and v², and what else follows from the way v² was fixed."""
    ways = [key for key in WAYS_TO_V2 if cells.values.get(key, "critical") != "critical"]
    if "x" in cells.values:
        return {}, {}
    if given.model == "pure_gauge":
        for key in ways:
            cells.require(False, key, "contradicts model pure_gauge, which has no Higgs field")
        return {}, {}
    N, beta, rho, g, beta_c = (
        cells.values["N"],
        cells.values["beta"],
        given.rho,
        given.g,
        given.beta_c,
    )
    if "v2" in ways:
        for key in ways[1:]:
            cells.require(False, key, f"v2 and {key} are contradictory ways to fix v2; give one")
        return {"lam": rho / 2}, {}
    if beta_c is None:
        cause = "give v2, or beta_c, or beta_c with beta_H_c, or x and y"
        raise InputError(f"{cells.where('beta_c')}: {cause}")
    if (beta_H_c := given.beta_H_c) is None:
        with cells.blaming("beta_c"):
            size, beta_H_c = critical.nearest(rho, beta_c, N)
        if size != N:
            cells.notes.append(BORROWED_CRITICAL_POINT(N=N, size=size))
    v2 = v2_c = reduction.couplings(beta_c, beta_H_c, rho, g).v2
    if given.v2_mode == "fixed_amH":
        v2 = reduction.v2_at_fixed_amH(beta, beta_c, v2_c, rho, g)
    ratio = reduction.Tc_over_T(beta, v2, beta_c, v2_c, rho, g)
    # Rounded, so that the last bit of a logarithm cannot give another address on another machine.
    v2, ratio = float(f"{v2:.12g}"), ratio and float(f"{ratio:.12g}")
    return {"lam": rho / 2, "v2": v2}, {"v2_mode": given.v2_mode, "Tc_over_T": ratio}
