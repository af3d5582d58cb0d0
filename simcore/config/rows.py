"""The rows of the tables, taken together: their names, their number, and what they share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from simcore.base.cautions import Kind
from simcore.base.columns import Settings
from simcore.base.parsing.table import Row
from simcore.errors import InputError
from simcore.tasks.measurement import Point
from simcore.tasks.rounds import InRounds

MOST_CHAINS = 200_000
AMOUNTS = ("configs", "target_error", "max_configs", "keep_fields")  # change no chain

SHARED_CHAINS = Kind(
    "shared_chains",
    "this row shares its chains with {other}, so their results are not independent",
    "give one of them another seed before you average them",
    "Two rows differ only in how much statistics they ask for.",
)


class Entry(NamedTuple):
    row: Row
    values: dict[str, Any]  # the row's own
    point: Point


def within_limits(entries: Iterable[Entry]) -> list[Entry]:
    """Stops at the first row that is too many, or that repeats another."""
    seen: dict[Point, Entry] = {}
    chains = 0
    for entry in entries:
        row, _, point = entry
        if (first := seen.setdefault(replace(point, name=""), entry)) is not entry:
            raise InputError(
                f"{row.where()}: duplicate of row {first.row.line}. Equal settings give the very "
                "same numbers; for more statistics raise configs, or give it another seed"
            )
        chains += sum(each.chains for each in point.measurements if isinstance(each, InRounds))
        if chains > MOST_CHAINS:
            raise InputError(
                f"{row.where('configs')}: past the limit of {MOST_CHAINS} chains in all"
            )
    return list(seen.values())


def finished(entries: list[Entry]) -> tuple[Point, ...]:
    """Each with a name of its own, and with a note if it is not independent of the others."""
    rows: dict[str, Row] = {}
    spellings: dict[str, str] = {}
    points = []
    for (row, _, point), name in zip(entries, _names(entries), strict=True):
        if (first := rows.setdefault(name, row)) is not row:
            raise InputError(f"{row.where('name')}: duplicate name {name!r} ({first.where()})")
        alike = spellings.setdefault(name.lower(), name) != name
        points.append(replace(point, name=name, namesake=alike))
    sharing = defaultdict(list)
    for position, point in enumerate(points):
        if not point.extra:
            sharing[_without_amounts(point)].append(position)
    for group in sharing.values():
        for one in group if len(group) > 1 else ():
            other = next(position for position in group if position != one)
            note = SHARED_CHAINS(other=points[other].name)
            points[one] = replace(points[one], notes=(*points[one].notes, note))
    return tuple(points)


def _names(entries: list[Entry]) -> list[str]:
    """Without a column of names: N and beta, and whatever else tells such rows apart."""
    labelled = {row.path for row, _, point in entries if point.name}
    names = [point.name for _, _, point in entries]
    groups: dict[str, dict[int, dict[str, Any]]] = defaultdict(dict)
    for position, (row, values, point) in enumerate(entries):
        if not point.name:
            if row.path in labelled:
                raise InputError(f"{row.where('name')}: a value is required")
            N, beta = point.ensemble.N, values.get("beta", point.ensemble.beta)
            others = {key: value for key, value in values.items() if key not in ("N", "beta")}
            groups[f"N{N}_beta{_short(beta)}"][position] = others
    for stem, group in groups.items():
        common = set.intersection(*(set(values.items()) for values in group.values()))
        for position, values in group.items():
            own = [f"{k}_{_short(v)}" for k, v in values.items() if (k, v) not in common]
            names[position] = "_".join([stem, *own])
    return names


def _short(value: Any) -> str:
    return str(value).lower().removesuffix(".0")


def _without_amounts(point: Point) -> tuple[Any, ...]:
    parts = [part for each in point.measurements for part in vars(each).values()]
    return point.ensemble, *(
        tuple(item for item in part.significant.items() if item[0] not in AMOUNTS)
        if isinstance(part, Settings)
        else part
        for part in parts
    )
