"""From the configuration's `history` to a checked course for each of its lattices."""

import json
from typing import Any

from simcore.errors import InputError
from simcore.measurements.barrier.planner import Round
from simcore.measurements.barrier.settings import MOST_RUNGS
from simcore.measurements.history.settings import Course
from simcore.tasks.measurement import Cells
from simcore.theory import standard_model
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.three_d import misfits, w_mass

POSITIVE = {"type": "number", "exclusiveMinimum": 0}
TABLE: dict[str, Any] = {
    "properties": {
        "T": {**POSITIVE, "also": "temperature T_GeV T/GeV"},
        "g3sq_over_T": {**POSITIVE, "maximum": 10, "also": "g3sq/T g3^2/T g3_2_over_T"},
        "x": {**POSITIVE, "maximum": 2},
        "y": {"type": "number"},
        "sigma_over_T": {**POSITIVE, "also": "sigma/T σ/T"},
        "H_over_T": {**POSITIVE, "also": "H/T"},
    },
    "required": ["T", "g3sq_over_T", "x", "y"],
}
_COLUMNS = Course.schema()["properties"]
_LATTICE = {"properties": {key: _COLUMNS[key] for key in ("N", "beta")}, "required": ["N", "beta"]}
SCHEMA = {
    "properties": {
        "couplings": {"type": "string"},
        "T_min": POSITIVE,
        "T_max": POSITIVE,
        "lattices": {"type": "array", "minItems": 1, "items": {"type": "object", **_LATTICE}},
        **{key: _COLUMNS[key] for key in ("target_error", "improved", "couplings_error")},
    },
    "required": ["couplings", "lattices"],
}
STANDARD_MODEL = ("standardmodel", "sm")
USUAL_RANGE = (126.0, 170.0)  # of the Standard Model: from below freeze-out to the fits' end
HEAVIEST_W = 1.3  # m_W a, beyond which the lattice holds no sphaleron
HEAVIEST_HIGGS = 3.0
MOST_STOPS = 60


def courses(cells: Cells) -> list[tuple[Course, list[str]]]:
    """Each with what its user should be told."""
    built_in = "".join(filter(str.isalnum, cells.values["couplings"].lower())) in STANDARD_MODEL
    theory, places = (Theory.of_standard_model(), {}) if built_in else _table(cells)
    first, last = theory.range
    usual = USUAL_RANGE if built_in else theory.range
    low, high = (cells.values.get(key, T) for key, T in zip(("T_min", "T_max"), usual, strict=True))
    for key, T in (("T_min", low), ("T_max", high)):
        cause = f"{T:g} lies outside the couplings' range, {first:g} to {last:g}"
        cells.require(first <= T <= last, key, cause)
    cells.require(low < high, "T_min", f"{low:g} must lie below T_max = {high:g}")
    if built_in and not standard_model.FITTED[0] - 5 <= low < high <= standard_model.FITTED[1] + 5:
        cells.notes.append("the Standard Model's couplings are fits for 130 to 170 GeV")
    stops = theory.stops(low, high)
    cause = f"the range needs {len(stops)} temperatures, and may have 2 to {MOST_STOPS}"
    cells.require(2 <= len(stops) <= MOST_STOPS, "T_min", cause)

    def place(epoch: Epoch, key: str) -> str:
        """The nearest row of the table, or else the key that reaches this far."""
        nearest = min(places, key=lambda T: abs(T - epoch.T), default=None)
        return cells.where(key) if nearest is None else places[nearest].where("y")

    found: dict[Course, list[str]] = {}
    for lattice in cells.values["lattices"]:
        name = f"N = {lattice['N']}, beta = {lattice['beta']:g}"
        course = cells.build(Course, **lattice, epochs=json.dumps(stops, separators=(",", ":")))
        cells.require(course not in found, "lattices", f"{name} is listed twice")
        cells.require(course.N % 2 == 0, "lattices", f"{name}: the barrier needs an even N")
        for epoch in stops:
            hottest = epoch is stops[0]
            if (mass := 4 * max(epoch.y, 0) ** 0.5 / course.beta) > HEAVIEST_HIGGS:
                raise InputError(
                    f"{place(epoch, 'T_max')}: at T = {epoch.T:g} the Higgs field is too heavy for "
                    f"{name} (m a = {mass:.2g}); lower T_max, or raise beta"
                )
            if obstacle := _beyond_reach(course, epoch, last=epoch is stops[-1]):
                problem = "no symmetric phase within reach" if hottest else "too deep a phase"
                cure = "extend the couplings to a higher T" if hottest else "raise T_min or beta"
                raise InputError(
                    f"{place(epoch, 'T_max' if hottest else 'T_min')}: {problem} on {name}: at "
                    f"T = {epoch.T:g}, y = {epoch.y:.3g}, {obstacle}; {cure}"
                )
        ends = (
            note for e in (stops[0], stops[-1]) for note in misfits(course.N, course.beta, e.x, e.y)
        )
        found[course] = [*cells.notes, *dict.fromkeys(ends)]
    return list(found.items())


def _beyond_reach(course: Course, epoch: Epoch, last: bool) -> str | None:
    if (mass := w_mass(epoch.x, epoch.y) * 4 / course.beta) > HEAVIEST_W:
        return f"the sphaleron is smaller than the spacing (m_W a = {mass:.2g})"
    stops = course.on_ladder if last else []
    if stops and len(Round.first(course.ladder, stops).path) > MOST_RUNGS:
        return f"the ladder would have over {MOST_RUNGS} rungs"
    return None


def _table(cells: Cells) -> tuple[Theory, dict[float, Cells]]:
    rows: dict[float, Cells] = {}
    for row in cells.table("couplings", TABLE):
        for column in TABLE["required"]:
            row.require(column in row.values, column, "a value is required")
        first = rows.setdefault(T := row.values["T"], row)
        row.require(first is row, "T", f"T = {T:g} is repeated ({first.where('T')})")
    cells.require(len(rows) > 1, "couplings", "the table needs two temperatures or more")
    for column in ("sigma_over_T", "H_over_T"):
        if blank := [row for row in rows.values() if column not in row.values]:
            blank[0].require(len(blank) == len(rows), column, "give it in every row, or in none")
            cells.notes.append(f"the table has no {column}, so the Standard Model's is taken")
    epochs = []
    for T, row in sorted(rows.items()):
        sigma = standard_model.sigma_over_T(row.values["g3sq_over_T"])
        plasma = {"sigma_over_T": sigma, "H_over_T": standard_model.H_over_T(T)}
        epochs.append(Epoch(**plasma | row.values))
    return Theory(tuple(epochs)), rows
