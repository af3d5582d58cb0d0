"""Users' theories, one or many, answered from the atlas."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from simcore.atlas.answer import Answer, empty_row
from simcore.atlas.grid import Atlas, AtlasSource, load
from simcore.atlas.profile import along_couplings
from simcore.atlas.through_v import along_minima
from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.freeze_out.allowances import COUPLINGS_ERROR
from simcore.freeze_out.rate import Rate
from simcore.theory.built_in import is_standard_model, standard_model_within
from simcore.theory.couplings.checked import checked_theory
from simcore.theory.couplings.minima import checked_minima
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.epochs import Theory


@dataclass(frozen=True)
class Question:
    """All that is asked but the theory itself. Temperatures are in GeV."""

    atlas: Atlas
    T_n: float | None = None
    T_min: float | None = None
    T_max: float | None = None
    couplings_error: float = COUPLINGS_ERROR

    def __post_init__(self) -> None:
        for name in ("T_n", "T_min", "T_max"):
            if getattr(self, name) is not None:
                checked(name, getattr(self, name), float, exclusiveMinimum=0)
        checked("couplings_error", self.couplings_error, float, minimum=0, maximum=1)
        if (self.T_min or 0) >= (self.T_max or inf):
            raise InputError(f"T_min = {self.T_min:g} must lie below T_max = {self.T_max:g}")

    def about(self, table: CouplingsTable) -> Answer:
        """Raises an `InputError` with the cause if there is none."""
        if "v" in table.given:
            minima = checked_minima(table, self.T_min, self.T_max)
            profile = along_minima(self.atlas, minima, self.T_n)
            return Answer(self.atlas, profile, minima.cautions, self.T_n, self.couplings_error)
        read = checked_theory(table, self.T_min, self.T_max)
        profile = along_couplings(self.atlas, self._within(read.theory), self.T_n)
        return Answer(self.atlas, profile, read.cautions, self.T_n, self.couplings_error)

    def about_the_standard_model(self) -> Answer:
        theory, cautions = standard_model_within(self.T_min, self.T_max)
        profile = along_couplings(self.atlas, theory, self.T_n)
        return Answer(self.atlas, profile, cautions, self.T_n, self.couplings_error)

    def about_source(
        self,
        source: Any,
        columns: Mapping[str, Any] | None = None,
        where: Mapping[str, Any] | None = None,
        encoding: str | None = None,
    ) -> Answer:
        if not (isinstance(source, str) and is_standard_model(source)):
            return self.about(CouplingsTable.read(source, columns, where, encoding))
        if columns or where:
            raise InputError("columns and where need a table, and the Standard Model is none")
        return self.about_the_standard_model()

    def _within(self, theory: Theory) -> Theory:
        if not (self.T_min or self.T_max):
            return theory
        first, last = theory.range
        low, high = max(self.T_min or 0, first), min(self.T_max or inf, last)
        if low >= high:
            raise InputError(f"no row of the table, {first:g} to {last:g}, is from T_min to T_max")
        return theory.between(low, high)


def rate_of(
    couplings: Any,
    T_n: float | None = None,
    *,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    T_min: float | None = None,
    T_max: float | None = None,
    couplings_error: float = COUPLINGS_ERROR,
    atlas: AtlasSource = None,
) -> Rate:
    """Γ(T), T* and the washout from the atlas. `couplings` is "standard_model", a path or a
    DataFrame, which may have T and v in place of the couplings. The other arguments are the keys of
    a history, and the path of an atlas of your own."""
    question = Question(load(atlas), T_n, T_min, T_max, couplings_error)
    return question.about_source(couplings, columns, where).rate()


def with_own_T_n(question: Question, table: CouplingsTable, heading: str) -> Question:
    """From a column that has one value for the theory, or is empty."""
    values = table.frame.numbers(heading)
    for position in np.flatnonzero(np.isnan(values)).tolist():
        if not table.frame.is_blank(position, heading):
            text = table.frame.cells[heading][position]
            raise InputError(f"{table.frame.where(position, heading)}: {text!r} is not a number")
    if (given := np.unique(values[np.isfinite(values)])).size > 1:
        place = table.frame.where(int(np.nanargmax(values)), heading)
        raise InputError(f"{place}: one theory has one T_n, not {given[0]:g} and {given[-1]:g}")
    return replace(question, T_n=float(given[0]) if given.size else None)


def scan(
    question: Question, theories: Iterator[CouplingsTable], T_n_heading: str | None = None
) -> Iterator[dict[str, Any]]:
    """A row for each. One that has no answer gives its cause, and stops no other."""
    for table in theories:
        try:
            own = with_own_T_n(question, table, T_n_heading) if T_n_heading else question
            yield own.about(table).row
        except InputError as error:
            yield empty_row(str(error))
