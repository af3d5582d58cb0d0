"""A warning about a number: a code for programs, a text for people, and what to do about it.

Python has taken the name `Warning`, so ours is a `Caution`. Each kind is declared once, beside the
check that finds it, and the manual's list is made from these declarations:

    FEW_CHAINS = Kind("few_chains", "too few chains ({chains})", "raise configs", "Fewer than 8")
    yield FEW_CHAINS(chains=4)
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

SEPARATOR = "; "


class Caution(str):
    """As a string it is the sentence in a table's column `warnings`. It has no semicolon that
    could be taken for the end of it."""

    code: str
    text: str
    remedy: str

    def __new__(cls, code: str, text: str, remedy: str) -> Self:
        text, remedy = (part.replace(SEPARATOR, ": ") for part in (text, remedy))
        caution = super().__new__(cls, f"{text}: {remedy}" if remedy else text)
        caution.code, caution.text, caution.remedy = code, text, remedy
        return caution

    def __getnewargs__(self) -> tuple[str, str, str]:  # type: ignore[override]
        return self.code, self.text, self.remedy

    def at(self, place: str) -> "Caution":
        """The same, said of one place, such as "T = 140"."""
        return Caution(self.code, f"at {place}, {self.text}", self.remedy)


@dataclass(frozen=True)
class Kind:
    """`text` and `remedy` are formats. `when` tells the manual's reader what sets it off."""

    code: str
    text: str
    remedy: str
    when: str

    def __post_init__(self) -> None:
        KINDS[self.code] = self

    def __call__(self, **values: Any) -> Caution:
        return Caution(self.code, self.text.format(**values), self.remedy.format(**values))


KINDS: dict[str, Kind] = {}  # those of every module that has been imported


def tell(told: Sequence[list[Caution]], chosen: NDArray, kind: Kind, **values: Any) -> None:
    """Add a caution to each of the `chosen` lists. An array among the `values` has one for each."""
    if not (indices := np.flatnonzero(chosen).tolist()):
        return
    columns = {name: each.tolist() for name, each in values.items() if np.ndim(each)}
    same = None if columns else kind(**values)
    for index in indices:
        own = {name: column[index] for name, column in columns.items()}
        told[index].append(same or kind(**(values | own)))


def joined(cautions: Iterable[str]) -> str:
    """The cell of the column `warnings`. Each stands once."""
    return SEPARATOR.join(dict.fromkeys(filter(None, cautions)))


def as_attributes(cautions: Iterable[Caution]) -> dict[str, str]:
    """For a stored record: the sentences, and what `from_attributes` needs."""
    cautions = list(cautions)
    return {"warnings": joined(cautions), "cautions": json.dumps([vars(c) for c in cautions])}


def from_attributes(attrs: dict[str, Any]) -> list[Caution]:
    return [Caution(**parts) for parts in json.loads(attrs["cautions"])]
