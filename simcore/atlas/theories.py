"""Users' theories, one or many, answered from the atlas."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import inf, isfinite
from typing import Any

from simcore.atlas.answer import Answer, empty_row
from simcore.atlas.bracketed import BracketedAnswer
from simcore.atlas.grid import Atlas, AtlasSource, load
from simcore.atlas.model_errors import error_budget, with_budget
from simcore.atlas.needed_rows import needed_range
from simcore.atlas.profile import along_couplings
from simcore.atlas.through_v import along_minima
from simcore.base.cautions import Caution, joined
from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.freeze_out.allowances import COUPLINGS_ERROR
from simcore.freeze_out.rate import CROSSOVER, Rate
from simcore.theory.couplings.cautions import NO_T_N
from simcore.theory.couplings.minima import checked_minima
from simcore.theory.couplings.nucleation import nucleation
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.couplings.theories import checked_theory
from simcore.theory.epochs import Theory
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.particle_models.naming import chosen_z, model_of


@dataclass(frozen=True)
class Question:
    """All that is asked but the theory itself. Temperatures are in GeV."""

    atlas: Atlas
    T_n: float | None = None
    T_min: float | None = None
    T_max: float | None = None
    couplings_error: float | None = None  # by default a model's own, or else `COUPLINGS_ERROR`

    def __post_init__(self) -> None:
        for name in ("T_n", "T_min", "T_max"):
            if getattr(self, name) is not None:
                checked(name, getattr(self, name), float, exclusiveMinimum=0)
        checked("couplings_error", self._error, float, minimum=0, maximum=1)
        if (self.T_min or 0) >= (self.T_max or inf):
            raise InputError(f"T_min = {self.T_min:g} must lie below T_max = {self.T_max:g}")

    @property
    def _error(self) -> float:
        return COUPLINGS_ERROR if self.couplings_error is None else self.couplings_error

    def about(self, table: CouplingsTable, T_n_heading: str | None = None) -> Answer:
        """Raises an `InputError` with the cause if there is none. A column may give T_n."""
        if T_n_heading:
            return self._with_own_T_n(table, T_n_heading)
        if "v" in table.given:
            minima = checked_minima(table, self.T_min, self.T_max)
            profiles = along_minima(self.atlas, minima, self.T_n)
            return BracketedAnswer(self.atlas, profiles, minima.cautions, self.T_n, self._error)
        read = checked_theory(table, self.T_min, self.T_max, partial(needed_range, self.atlas))
        profile = along_couplings(self.atlas, self._within(read.theory), self.T_n)
        return Answer(self.atlas, profile, read.cautions, self.T_n, self._error)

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

    def about_model(self, model: ParticleModel, z: float | None = None) -> Answer:
        """With the errors of its variations, unless `couplings_error` is given."""
        if self.couplings_error is not None or not (variations := model.variations()):
            theory = model.theory(self.T_min, self.T_max).with_z(z)
            profile = along_couplings(self.atlas, theory, self.T_n)
            return Answer(self.atlas, profile, (), self.T_n, self._error)
        exact, plain = replace(self, couplings_error=0), Question(self.atlas, couplings_error=0)
        answer = exact.about_model(model, z)
        central = answer.row if exact == plain else row_or_cause(plain.about_model, model, z)
        varied = {
            source: [row_or_cause(plain.about_model, each, z) for each in models]
            for source, models in variations.items()
        }
        answer.budget = error_budget(central, varied)
        answer.row = with_budget(answer.row, answer.budget, varied)
        return answer

    def about_source(
        self,
        source: Any,
        columns: Mapping[str, Any] | None = None,
        where: Mapping[str, Any] | None = None,
        encoding: str | None = None,
    ) -> Answer:
        if model := model_of(source):
            return self.about_model(model, chosen_z(columns, where))
        return self.about(CouplingsTable.read(source, columns, where, encoding))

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
    couplings_error: float | None = None,
    atlas: AtlasSource = None,
) -> Rate:
    """Γ(T), T* and the washout from the atlas. `couplings` is one of `simcore.models`,
    "standard_model", or a table as a path or a DataFrame, which may have T and v in place of the
    couplings. The other arguments are the keys of a history, and the path of an atlas of your
    own."""
    question = Question(load(atlas), T_n, T_min, T_max, couplings_error)
    return question.about_source(couplings, columns, where).rate()


def scan(
    question: Question, theories: Iterator[CouplingsTable], T_n_heading: str | None = None
) -> Iterator[dict[str, Any]]:
    """A row for each."""
    return (row_or_cause(question.about, table, T_n_heading) for table in theories)


def row_or_cause(ask: Callable[..., Answer], *arguments: Any) -> dict[str, Any]:
    """A theory that has no answer gives its cause, and stops no other."""
    try:
        return ask(*arguments).row
    except InputError as error:
        return empty_row(Caution("no_answer", str(error), ""))
