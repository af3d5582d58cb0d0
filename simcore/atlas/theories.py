"""Users' theories, one or many, answered from the atlas."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import inf, isfinite
from typing import Any

from simcore.atlas.answer import Answer, empty_row
from simcore.atlas.bracketed import BracketedAnswer
from simcore.atlas.grid import Atlas, AtlasSource, load
from simcore.atlas.needed_rows import needed_range
from simcore.atlas.profile import along_couplings
from simcore.atlas.through_v import along_minima
from simcore.base.cautions import Caution, joined
from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.freeze_out.allowances import COUPLINGS_ERROR
from simcore.freeze_out.rate import CROSSOVER, Rate
from simcore.theory.built_in import is_standard_model, standard_model_within
from simcore.theory.couplings.cautions import NO_T_N
from simcore.theory.couplings.minima import checked_minima
from simcore.theory.couplings.nucleation import nucleation
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.couplings.theories import checked_theory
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

    def about(self, table: CouplingsTable, T_n_heading: str | None = None) -> Answer:
        """Raises an `InputError` with the cause if there is none. A column may give T_n."""
        if T_n_heading:
            return self._with_own_T_n(table, T_n_heading)
        if "v" in table.given:
            minima = checked_minima(table, self.T_min, self.T_max)
            profiles = along_minima(self.atlas, minima, self.T_n)
            return BracketedAnswer(
                self.atlas, profiles, minima.cautions, self.T_n, self.couplings_error
            )
        read = checked_theory(table, self.T_min, self.T_max, partial(needed_range, self.atlas))
        profile = along_couplings(self.atlas, self._within(read.theory), self.T_n)
        return Answer(self.atlas, profile, read.cautions, self.T_n, self.couplings_error)

    def _with_own_T_n(self, table: CouplingsTable, heading: str) -> Answer:
        """A crossover needs none, whatever the column says."""
        T_n, failure = nucleation(table, heading)
        answer = replace(self, T_n=T_n).about(table)
        if failure and answer.row["transition"] != CROSSOVER:
            raise InputError(
                f"{failure}, so the code that wrote it found no nucleation, and the transition may "
                "never complete. To take T_c in its place, leave the cell empty"
            )
        if not T_n and isfinite(answer.row["T_n"]):
            answer.row["warnings"] = joined([NO_T_N(column=heading), answer.row["warnings"]])
        return answer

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


def scan(
    question: Question, theories: Iterator[CouplingsTable], T_n_heading: str | None = None
) -> Iterator[dict[str, Any]]:
    """A row for each. One that has no answer gives its cause, and stops no other."""
    for table in theories:
        try:
            yield question.about(table, T_n_heading).row
        except InputError as error:
            yield empty_row(Caution("no_answer", str(error), ""))
