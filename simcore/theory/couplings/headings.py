"""Which column of a table holds which quantity, and in which unit."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from simcore.base.parsing.spelling import folded, is_number, number
from simcore.errors import InputError

POSITIVE = {"type": "number", "exclusiveMinimum": 0}
PER_ROW = ("T_c", "v_c", "T_n", "v_n")  # of a table with one row a theory
# Each quantity that a table may give, with its limits and its power of GeV.
TABLE: dict[str, Any] = {
    "properties": {
        "T": {**POSITIVE, "power": 1, "also": "temperature"},
        "g3sq_over_T": {**POSITIVE, "maximum": 10, "also": "g3^2/T"},
        "x": {"type": "number", "minimum": -10, "maximum": 2},
        "x_err": {"type": "number", "minimum": 0, "maximum": 2},
        "y": {"type": "number"},
        "z": {"type": "number", "minimum": 0, "maximum": 2},
        "c6": {"type": "number", "minimum": 0, "maximum": 100},
        "sigma_over_T": POSITIVE,
        "H_over_T": POSITIVE,
        "g3sq": {**POSITIVE, "power": 1},
        "lambda3": {"type": "number", "power": 1},
        "m3sq": {"type": "number", "power": 2},
        "mu3": {**POSITIVE, "power": 1},
        "g3psq": {"type": "number", "minimum": 0, "power": 1},
        "v": {"type": "number", "power": 1},
        "v_over_T": {"type": "number"},
        **{name: {"type": "number", "power": 1} for name in PER_ROW},
    },
    "required": ["T", "g3sq_over_T", "x", "y"],
}
RULES: dict[str, dict[str, Any]] = TABLE["properties"]
# What may stand in for each.
IN_GEV = {"g3sq_over_T": "g3sq", "x": "lambda3", "y": "m3sq", "z": "g3psq"}
FORMS_OF_V = ("v", "v_over_T")
BESIDE_V = ("T", "g3sq_over_T", "x", "z", "sigma_over_T", "H_over_T")  # read from a table of v
BESIDE_V_C = (*PER_ROW, "g3sq_over_T", "z", "sigma_over_T", "H_over_T")
WITH_COMPONENTS = (*FORMS_OF_V, "v_c", "v_n")
SPELLINGS = {
    folded(spelling): name
    for name, rule in RULES.items()
    for spelling in (name, rule.get("also", name))
}
GEV = {"ev": 1e-9, "kev": 1e-6, "mev": 1e-3, "gev": 1.0, "tev": 1e3}
BRACKETED = re.compile(r"(?P<name>.+?)(?:over)?[\[(](?P<unit>.*[\])]\d?)")
TRAILING = re.compile(r"(?P<name>.+?)(?:over|in|,|:)?(?P<unit>[kmgt]ev\d?)")
ENERGY = re.compile(r"(?:in|over)?(?P<base>[kmgt]?ev)(?P<power>\d?)")
NO_UNIT = ("", "1", "t", "–", "—", "none", "dimensionless", "unitless")  # t is for y(T)


class Source(NamedTuple):
    """A column, or else a constant."""

    heading: str | None
    unit: str = ""
    constant: float = 0.0
    components: tuple["Source", ...] = ()  # further columns, which are added in quadrature

    @property
    def columns(self) -> list["Source"]:
        return [self, *self.components] if self.heading else []


class NameAndUnit(NamedTuple):
    name: str
    unit: str


@lru_cache(maxsize=4096)
def name_and_unit(heading: str) -> NameAndUnit:
    """Both folded. `T [TeV]`, `T (TeV)`, `T/TeV`, `T_TeV` and `T in TeV` give t and tev."""
    text = folded(re.sub(r"\\(mathrm|text|textrm|rm|unit|si)\b|\\[,;!]|~", "", heading))
    if match := BRACKETED.fullmatch(text) or TRAILING.fullmatch(text):
        return NameAndUnit(match["name"], plain_unit(match["unit"]))
    return NameAndUnit(text, "")


def plain_unit(text: str) -> str:
    unit = re.sub(r"[\[\]()]", "", folded(text))
    return "" if unit in NO_UNIT else unit


def in_gev(quantity: str, unit: str) -> float:
    """The factor that takes `quantity` from this unit to its power of GeV."""
    if not unit:
        return 1.0
    power, match = RULES[quantity].get("power", 0), ENERGY.fullmatch(unit)
    if not match or int(match["power"] or 1) != power:
        wanted = {0: "no unit", 1: "GeV, MeV or TeV", 2: "GeV^2, MeV^2 or TeV^2"}[power]
        raise InputError(f"its unit does not suit {quantity}, which takes {wanted}")
    return GEV[match["base"]] ** power


def matching(name: str, headings: Sequence[str]) -> list[str]:
    """Those that spell `name`: exactly, or else loosely, or else with a unit."""
    bare = [h for h in headings if re.split(r"[ _]?[\[(]", h)[0] == name]
    return (
        [heading for heading in headings if heading == name]
        or bare
        or [heading for heading in headings if folded(heading) == folded(name)]
        or [heading for heading in headings if name_and_unit(heading).name == folded(name)]
    )


def our_names(columns: Mapping[str, Any]) -> dict[str, str]:
    """The user's `columns`, under the quantities' proper names."""
    named: dict[str, str] = {}
    for ours, theirs in columns.items():
        if (quantity := SPELLINGS.get(folded(str(ours)))) is None:
            raise InputError(
                f"{ours!r} is none of {', '.join(RULES)}. Write our name first, then the "
                "table's, as in {g3sq: gsq}",
                column="columns",
            )
        if quantity in WITH_COMPONENTS and isinstance(theirs, list):
            theirs = ",".join(map(str, theirs))
        if quantity in named or isinstance(theirs, Mapping | list | bool | None):
            raise InputError(f"{quantity} needs one heading or one number", column="columns")
        named[quantity] = str(theirs)
    return named


def components(quantity: str, theirs: str, headings: Sequence[str]) -> list[str]:
    """The headings in `h1,h2`, for a v that has several components. Else there are none."""
    if quantity not in WITH_COMPONENTS or matching(theirs, headings):
        return []
    found = [matching(name.strip(), headings) for name in re.split(r",(?![^(\[]*[)\]])", theirs)]
    return [own[0] for own in found] if all(len(own) == 1 for own in found) else []


def candidates(headings: Sequence[str], named: Mapping[str, str]) -> dict[str, list[str]]:
    """For each quantity, the headings that could be its own. One that the user has given to a
    quantity stands for no other by its name alone, but for T, which may also be the scale."""
    found = {
        quantity: matching(theirs, headings) or components(quantity, theirs, headings)
        for quantity, theirs in named.items()
    }
    taken = {h for quantity, own in found.items() if quantity != "mu3" for h in own}
    for heading in headings:
        quantity = SPELLINGS.get(name_and_unit(heading).name)
        if quantity in FORMS_OF_V and heading.lstrip("$").startswith("V"):  # V is a potential
            continue
        if quantity and quantity not in named and heading not in taken:
            found.setdefault(quantity, []).append(heading)
    for quantity, own in found.items():
        exact = [h for h in own if re.split(r"[ _]?[\[(/]", h)[0] == quantity]
        if len(exact) == 1:  # beside T, a column t is another
            found[quantity] = exact
    per_row = not named.keys().isdisjoint(("T_c", "v_c")) or (
        "T_c" in found and found.keys().isdisjoint(("T", "y", "m3sq"))
    )
    read = BESIDE_V_C if per_row else RULES.keys() - PER_ROW
    return {q: own for q, own in found.items() if q in read or q in named}


def _without_idle(
    found: dict[str, list[str]], read: Collection[str], named: Mapping[str, str], kind: str
) -> dict[str, list[str]]:
    if idle := [quantity for quantity in named if quantity not in read]:
        raise InputError(f"{idle[0]} has no use in a table {kind}", column="columns")
    return {quantity: own for quantity, own in found.items() if quantity in read}


def sources(table: str, headings: Sequence[str], named: Mapping[str, str]) -> dict[str, Source]:
    """Of the quantities that will be read. `table` names it in messages."""
    found: dict[str, Source] = {}
    listed = f"the table has {', '.join(headings)}"
    for quantity, own in _of_one_kind(candidates(headings, named), named).items():
        if components(quantity, named.get(quantity, ""), headings):
            first, *others = (column(heading, chosen=True) for heading in own)
            found[quantity] = first._replace(components=tuple(others))
        elif len(own) > 1:
            raise InputError(
                f"{table}: duplicate column {quantity} ({own[0]!r} and {own[1]!r}); choose one "
                "with `columns`"
            )
        elif own:
            found[quantity] = column(own[0], chosen=named.get(quantity) == own[0])
        elif is_number(named[quantity]) and quantity not in ("T", *PER_ROW):
            found[quantity] = Source(None, constant=float(number(named[quantity])))
        else:
            cause = f"{table} has no column {named[quantity]!r} for {quantity}; {listed}"
            raise InputError(cause, column="columns")
    if "T_c" in found or "v_c" in found:
        for quantity in PER_ROW[: 3 if "v_n" in found else 2]:
            if quantity not in found:
                raise InputError(
                    f"{table}: a table with one row a theory needs a column {quantity}; {listed}. "
                    f"If one of those holds it, say so: `columns: {{{quantity}: ITS_NAME}}`"
                )
        return found
    if "T" in found and not found.keys().isdisjoint(FORMS_OF_V):
        return found
    if "T" in found and found.keys().isdisjoint(("y", "m3sq", "lambda3", "g3sq")):
        potential = "V is taken for the potential. " if matching("V", headings) else ""
        raise InputError(
            f"{table}: it has no column v for the Higgs field, nor y or m3sq for its mass; "
            f"{listed}. {potential}If one of those holds it, say so: `columns: {{v: ITS_NAME}}`"
        )
    _keep_one_form(found, named)
    for quantity in TABLE["required"]:
        if quantity not in found and IN_GEV.get(quantity) not in found:
            other = f", or else {IN_GEV[quantity]}" if quantity in IN_GEV else ""
            raise InputError(
                f"{table}, column {quantity}: a value is required{other}; {listed}. If one of "
                f"those holds it, say so: `columns: {{{IN_GEV.get(quantity, quantity)}: ITS_NAME}}`"
            )
    if "m3sq" in found and "mu3" not in found:
        raise InputError(
            f"{table}, column mu3: m3sq runs, so the scale mu3 at which it holds is required, in "
            "GeV. Add that column, or name it: `columns: {mu3: ITS_NAME}`. The name may be T, or "
            "a number for a fixed scale"
        )
    return found


def column(heading: str, chosen: bool) -> Source:
    """In a heading that the user has `chosen`, brackets without an energy are part of the name."""
    unit = name_and_unit(heading).unit
    return Source(heading, "" if chosen and "ev" not in unit else unit)


def _of_one_kind(found: dict[str, list[str]], named: Mapping[str, str]) -> dict[str, list[str]]:
    """v stands in for the couplings if the user named it, or if there is no mass."""
    if "T_c" in found or "v_c" in found:
        return _without_idle(found, BESIDE_V_C, named, "with one row a theory")
    found = _without_idle(found, RULES.keys() - PER_ROW, named, "without T_c: use --T-n")
    forms = [form for form in FORMS_OF_V if form in named]
    if not forms and found.keys().isdisjoint(("y", "m3sq")):
        forms = [form for form in FORMS_OF_V if form in found]
    if not forms:
        return {quantity: own for quantity, own in found.items() if quantity not in FORMS_OF_V}
    return _without_idle(found, (forms[0], *BESIDE_V), named, f"of T and {forms[0]}")


def _keep_one_form(found: dict[str, Source], named: Mapping[str, str]) -> None:
    """Of x and lambda3, say, that which the user named. If neither, both stay, to be compared.
    g3psq stays beside a z that was named, as the table's mass runs with it."""
    for ratio, dimensionful in IN_GEV.items():
        if ratio == "z" and "z" in named:
            continue
        if ratio in named and dimensionful in named:
            raise InputError(f"give {ratio} or {dimensionful}, and not both", column="columns")
        if dimensionful in named:
            found.pop(ratio, None)
        elif ratio in named:
            found.pop(dimensionful, None)
    if "y" in found and "mu3" not in found:
        found.pop("m3sq", None)
    if "y" in found and "m3sq" not in found:
        if "mu3" in named:
            cause = "mu3 only serves to run m3sq, and the table gives y, at g3sq"
            raise InputError(cause, column="columns")
        found.pop("mu3", None)
