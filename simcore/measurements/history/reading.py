"""From the configuration's `history` to a checked temperature scan for each of its lattices."""

import json
from collections.abc import Callable
from dataclasses import replace
from math import exp

import numpy as np
from numpy.typing import NDArray

from simcore.base.parsing.text import notice
from simcore.errors import InputError
from simcore.freeze_out.allowances import Y_C_DOUBT
from simcore.freeze_out.cautions import impossible_nucleation
from simcore.freeze_out.reheating import LEAST_RISE
from simcore.measurements.barrier.planner import LadderRound
from simcore.measurements.barrier.settings import MOST_RUNGS
from simcore.measurements.history.approach import expected_transition
from simcore.measurements.history.checks import lattice_misfits
from simcore.measurements.history.couplings import (
    FIT_RANGE,
    beyond_the_fits,
    model_in,
    model_theory,
    table_of,
    takes_the_fits,
    with_one_z,
)
from simcore.measurements.history.defaults import LATTICE, idle, settings_from
from simcore.measurements.history.settings import TemperatureScan
from simcore.measurements.lookup import StoredAnswer
from simcore.point.langevin_step import check_dt
from simcore.point.sampling import FEWEST_CHAINS, FEWEST_WINDOW_STEPS
from simcore.tasks.measurement import Cells
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.standard_model import DEGREES_OF_FREEDOM, hubble_factor
from simcore.theory.three_d import TRANSITION

POSITIVE = {"type": "number", "exclusiveMinimum": 0}
_COLUMNS = TemperatureScan.schema()["properties"]
_LATTICE = {"properties": {key: _COLUMNS[key] for key in LATTICE}, "required": ["N", "beta"]}
SCHEMA = {
    "properties": {
        "couplings": {"type": "string"},
        "columns": {"type": "object"},
        "mu3": {"type": "string"},
        "z": {"type": "number", "minimum": 0},
        "where": {"type": "object"},
        "set": {"type": "object"},
        "atlas": {"type": "string"},
        "T_min": POSITIVE,
        "T_max": POSITIVE,
        "lattices": {"type": "array", "minItems": 1, "items": {"type": "object", **_LATTICE}},
        **{key: _COLUMNS[key] for key in ("target_error", "improved", "couplings_error")},
        **{key: _COLUMNS[key] for key in ("T_n", "g_star")},
    },
    "required": ["couplings"],
}
HEAVIEST_W = 1.3  # m_W a, beyond which the lattice holds no sphaleron
HEAVIEST_HIGGS = 3.0
MOST_STOPS = 60

# The nearest row of the table, or else the key that reaches it.
Locator = Callable[[Epoch, str], str]


def scans(cells: Cells) -> list[tuple[TemperatureScan, list[str]]]:
    """Each with what its user should be told."""
    cause = "it is for a history without `lattices`"
    cells.require("atlas" not in cells.values, "atlas", cause)
    if model := model_in(cells):
        return _of_model(cells, *model)
    from simcore.theory.couplings.cautions import BORROWED, UNREAD, USUAL_H
    from simcore.theory.couplings.theories import checked_theory, x_errors  # no job needs it

    read = checked_theory(table_of(cells), cells.values.get("T_min"), cells.values.get("T_max"))
    theory = _with_g_star(cells, read.theory) if USUAL_H in read.cautions else read.theory
    cells.notes += [each for each in read.cautions if each != USUAL_H or theory == read.theory]
    try:
        stops = _stops(cells, theory := with_one_z(cells, theory, theory.range), theory.range)
        found = _on_lattices(cells, theory, stops, lambda epoch, _: read.where(epoch.T))
        return [
            (_with_x_error(scan, x_errors(read.table, read.positions)), notes)
            for scan, notes in found
        ]
    except InputError as error:
        doubts = [each for each in read.cautions if each.code not in (BORROWED.code, UNREAD.code)]
        raise InputError("\nnote: ".join([str(error), *doubts])) from None


def _of_model(
    cells: Cells, model: ParticleModel, z: float | None
) -> list[tuple[TemperatureScan, list[str]]]:
    if takes_the_fits(model, z):
        stops = _stops(cells, theory := _with_g_star(cells, Theory.of_standard_model()), FIT_RANGE)
        cells.notes += beyond_the_fits(stops[-1].T, stops[0].T)
    else:
        with cells.blaming("couplings"):
            theory, usual, error = model_theory(model, z, cells.values)
        cells = replace(cells, values={"couplings_error": error, **cells.values})
        theory = with_one_z(cells, _with_g_star(cells, theory), usual)
        stops = _stops(cells, theory, usual)
    return _on_lattices(cells, theory, stops, lambda _, key: cells.where(key))


def _with_g_star(cells: Cells, theory: Theory) -> Theory:
    """For a theory that has the Standard Model's Hubble rate."""
    factor = hubble_factor(cells.values.get("g_star", DEGREES_OF_FREEDOM))
    epochs = (epoch._replace(H_over_T=epoch.H_over_T * factor) for epoch in theory.epochs)
    return replace(theory, epochs=tuple(epochs))


def _with_x_error(scan: TemperatureScan, rows: NDArray | None) -> TemperatureScan:
    """`rows` are T and the error of x. That at the transition counts."""
    if rows is None or not (critical := expected_transition(scan)):
        return scan
    return replace(scan, x_err=float(np.interp(critical.T, *rows)))


def request(cells: Cells) -> StoredAnswer:
    """To the atlas. It is answered here too, so that a fault is told before any job."""
    from simcore.atlas.grid import load, path_of
    from simcore.atlas.theories import Question

    values = cells.values
    if (
        "improved" in values
        or "target_error" in values
        or (cells.defaults and cells.defaults.values)
    ):
        notice("a history without `lattices` takes the atlas, and no setting of a simulation")
    path = path_of(cells.file("atlas") if "atlas" in values else None)
    asked = ("T_n", "T_min", "T_max", "couplings_error", "g_star")
    given = {key: values[key] for key in asked if key in values}
    with cells.blaming("couplings"):
        question = Question(load(path), **given)
    if model := model_in(cells):
        with cells.blaming("couplings"):
            return StoredAnswer.of(question.about_model(*model))
    table = table_of(cells)
    with cells.blaming("couplings"):
        return StoredAnswer.of(question.about(table))


def _stops(cells: Cells, theory: Theory, usual: tuple[float, float]) -> list[Epoch]:
    cause = "a lattice cannot simulate the term c6. Leave out `lattices`, and the atlas answers"
    cells.require(not any(epoch.c6 for epoch in theory.epochs), "lattices", cause)
    first, last = theory.range
    low, high = (cells.values.get(key, T) for key, T in zip(("T_min", "T_max"), usual, strict=True))
    for key, T in (("T_min", low), ("T_max", high)):
        cause = f"{T:g} lies outside the couplings' range, {first:g} to {last:g}"
        cells.require(first <= T <= last, key, cause)
    cells.require(low < high, "T_min", f"{low:g} must lie below T_max = {high:g}")
    stops = theory.stops(low, high)
    cause = f"the range needs {len(stops)} temperatures, and may have 2 to {MOST_STOPS}"
    cells.require(2 <= len(stops) <= MOST_STOPS, "T_min", cause)
    return stops


def _on_lattices(
    cells: Cells, theory: Theory, stops: list[Epoch], place: Locator
) -> list[tuple[TemperatureScan, list[str]]]:
    defaults = cells.defaults or Cells({}, cells.where)
    own = {key: value for key, value in cells.values.items() if key != "seed"}
    given = replace(cells, values={**cells.values, **settings_from(defaults.values), **own})
    gap = _gap(cells, theory, stops)
    used, (first, last) = [epoch.T for epoch in (*stops, *gap)], theory.range
    shared = {"epochs": _as_json(stops), "gap": _as_json(gap)}
    cuts = {"cut_below": min(used) > first, "cut_above": max(used) < last}
    found: dict[TemperatureScan, list[str]] = {}
    for lattice in cells.values["lattices"]:
        name = f"N = {lattice['N']}, beta = {lattice['beta']:g}"
        scan = given.build(TemperatureScan, **lattice, **shared, **cuts)
        cells.require(scan not in found, "lattices", f"{name} is listed twice")
        cells.require(scan.N % 2 == 0, "lattices", f"{name}: the barrier needs an even N")
        cause = f"{name}: N_large must be even, and at least N"
        large = scan.N_large or scan.N
        cells.require(large % 2 == 0 and large >= scan.N, "lattices", cause)
        _check_reach(scan, name, place)
        _check_nucleation(scan, cells)
        _check_defaults(scan, name, defaults)
        found[scan] = [*cells.notes, *lattice_misfits(scan)]
    if unused := idle(defaults, own, list(found)):
        notice(f"of the defaults, these have no effect on the history: {', '.join(unused)}")
    return list(found.items())


def _as_json(epochs: list[Epoch]) -> str:
    return json.dumps(epochs, separators=(",", ":"))


def _gap(cells: Cells, theory: Theory, stops: list[Epoch]) -> list[Epoch]:
    """The theory from which temperatures near a first-order transition are chosen later: the
    table's rows in the range, and the range's ends if they were too near to be stops."""
    if not any(epoch.first_order for epoch in theory.epochs):
        return []
    low, high = (
        cells.values.get(key, T) for key, T in zip(("T_min", "T_max"), theory.range, strict=True)
    )
    rows = [epoch.T for epoch in theory.epochs if low < epoch.T < high]
    ends = [T for T in (low, high) if theory.at(T).phase == TRANSITION]
    return [theory.at(T) for T in sorted({*rows, *ends}.difference(e.T for e in stops))]


def _check_nucleation(scan: TemperatureScan, cells: Cells) -> None:
    if not (T_n := scan.T_n):
        return
    from simcore.measurements.history.bubbles import expected_spinodal, thermal_mass

    low, high = scan.couplings.range
    if not (critical := expected_transition(scan)):
        cause = f"there is no first-order transition from {low:g} to {high:g}, and so no nucleation"
        raise InputError(f"{cells.where('T_n')}: {cause}")
    mass = thermal_mass(scan.couplings, np.array([T_n, critical.T]), critical.T)
    depth, rise = mass.depth[0, 0], mass.rise[0, 1]
    spinodal = expected_spinodal(scan.couplings, critical.T)
    lowest = critical.T * exp(-spinodal / max(rise, LEAST_RISE))
    impossible = depth > spinodal + Y_C_DOUBT or (T_n > critical.T and depth < -Y_C_DOUBT)
    cause = impossible_nucleation(T_n, lowest, critical.T)
    cells.require(not impossible, "T_n", f"by the estimate of T_c before the run, {cause}")
    cause = f"{T_n:g} lies outside the history's range, {low:g} to {high:g}"
    cells.require(low <= T_n <= high, "T_n", cause)


def _check_reach(scan: TemperatureScan, name: str, place: Locator) -> None:
    stops = scan.stops
    for epoch in stops:
        hottest = epoch is stops[0]
        if (mass := 4 * max(epoch.y, 0) ** 0.5 / scan.beta) > HEAVIEST_HIGGS:
            raise InputError(
                f"{place(epoch, 'T_max')}: at T = {epoch.T:g} the Higgs field is too heavy for "
                f"{name} (m a = {mass:.2g}); lower T_max, or raise beta"
            )
        if obstacle := _beyond_reach(scan, epoch, last=epoch is stops[-1]):
            problem = "no symmetric phase within reach" if hottest else "too deep a phase"
            cure = "extend the couplings to a higher T" if hottest else "raise T_min or beta"
            raise InputError(
                f"{place(epoch, 'T_max' if hottest else 'T_min')}: {problem} on {name}: at "
                f"T = {epoch.T:g}, y = {epoch.y:.3g}, {obstacle}; {cure}"
            )


def _beyond_reach(scan: TemperatureScan, epoch: Epoch, last: bool) -> str | None:
    if (mass := epoch.w_mass * 4 / scan.beta) > HEAVIEST_W:
        return f"the sphaleron is smaller than the spacing (m_W a = {mass:.2g})"
    stops = scan.on_ladder if last else []
    if stops and len(LadderRound.first(scan.ladder, stops).path) > MOST_RUNGS:
        return f"the ladder would have over {MOST_RUNGS} rungs"
    return None


def _check_defaults(scan: TemperatureScan, name: str, defaults: Cells) -> None:
    for epoch in scan.stops if scan.dt else ():
        with defaults.blaming("dt"):
            check_dt(scan.dt or 0, scan.model(epoch))
    if scan.max_configs:
        least = FEWEST_CHAINS
        if scan.on_ladder:
            least = len(LadderRound.first(scan.ladder, scan.on_ladder).chain_ids)
        cause = f"{scan.max_configs} is below the {least} chains that {name} starts with"
        defaults.require(scan.max_configs >= least, "max_configs", cause)
    walk, window, _ = scan.counting(scan.stops[0])
    span = f"on {name} the fit window, {window.fit_min:g} to {window.fit_max:g},"
    cause = f"{span} ends beyond a chain's length, {walk.t_walk:g}"
    defaults.require(window.fit_max <= walk.t_walk, "t_run", cause)
    narrowest = FEWEST_WINDOW_STEPS * walk.interval
    for key in ("fit_max", "fit_min", "cool_interval"):
        if key in defaults.values:
            wide = window.fit_max - window.fit_min >= narrowest
            defaults.require(wide, key, f"{span} must be at least {narrowest:g} wide")
    if window.fit_min < scan.beta**2 / 8:
        notice(f"{span} starts in the transient, which can bias the counted rates")
