"""Users' theories, one or many, answered from the atlas."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.answer import Answer, empty_row
from simcore.atlas.batches import ADDED_NODES, Case, NucleationColumn, answered, batches, shape_of
from simcore.atlas.grid import Atlas, AtlasSource, load
from simcore.atlas.model_errors import error_budget, with_budget
from simcore.atlas.needed_rows import needed_range
from simcore.atlas.through_v import along_minima
from simcore.base.cautions import Caution
from simcore.base.columns import checked
from simcore.errors import InputError
from simcore.freeze_out.allowances import COUPLINGS_ERROR
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import Rate
from simcore.theory.couplings.cautions import USUAL_H
from simcore.theory.couplings.minima import checked_minima
from simcore.theory.couplings.nucleation import nucleation
from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.couplings.theories import checked_theories, x_errors
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.particle_models.naming import chosen_z, model_of
from simcore.theory.standard_model import DEGREES_OF_FREEDOM, FEWEST_DEGREES

MODELS_WITH_VARIATIONS = 4  # about so many theories are answered for one model


@dataclass(frozen=True)
class Question:
    """All that is asked but the theory itself. Temperatures are in GeV."""

    atlas: Atlas
    T_n: float | None = None
    T_min: float | None = None
    T_max: float | None = None
    couplings_error: float | None = None  # by default a model's own, or else `COUPLINGS_ERROR`
    g_star: float = DEGREES_OF_FREEDOM

    def __post_init__(self) -> None:
        for name in ("T_n", "T_min", "T_max"):
            if getattr(self, name) is not None:
                checked(name, getattr(self, name), float, exclusiveMinimum=0)
        checked("couplings_error", self._error, float, minimum=0, maximum=1)
        checked("g_star", self.g_star, float, minimum=FEWEST_DEGREES)
        if (self.T_min or 0) >= (self.T_max or inf):
            raise InputError(f"T_min = {self.T_min:g} must lie below T_max = {self.T_max:g}")

    @property
    def _error(self) -> float:
        return COUPLINGS_ERROR if self.couplings_error is None else self.couplings_error

    def about(self, table: CouplingsTable, T_n_heading: str | None = None) -> Answer:
        """Raises an `InputError` with the cause if there is none. A column may give T_n."""
        return self.about_case(*self.cases(table, [np.arange(table.frame.rows.size)], T_n_heading))

    def about_case(self, case: Case | InputError) -> Answer:
        return _or_raise(*self.about_cases([case]))

    def about_cases(self, cases: Iterable[Case | InputError]) -> Iterator[Answer | InputError]:
        """In their order. They are answered many at a time, which is far faster."""
        for batch in batches(cases, shape_of):
            yield from answered(self.atlas, batch, self._error, self.g_star)

    def cases(
        self, table: CouplingsTable, groups: Iterable[NDArray], T_n_heading: str | None = None
    ) -> Iterator[Case | InputError]:
        """For the positions of each theory's rows: that theory, or why it is none."""
        if table.is_per_row:
            raise InputError(
                f"{table.frame.name} has one row a theory, which gives no rate against T. Use "
                "`simcore.washout_of`"
            )
        temperatures = table.temperatures(T_n_heading) if T_n_heading else np.empty(0)
        for batch in batches(groups, lambda group: (1, len(group) + ADDED_NODES)):
            couplings = {} if "v" in table.given else self._couplings(table, batch)
            for index, group in enumerate(batch):
                try:
                    T_n, column = self.T_n, None
                    if T_n_heading:
                        T_n, failure = nucleation(table.frame, T_n_heading, temperatures, group)
                        column = NucleationColumn(T_n_heading, failure)
                    case = couplings.get(index) or self._of_v(table.only(group), T_n)
                except InputError as error:
                    case = error.with_traceback(None)
                yield replace(case, T_n=T_n, column=column) if isinstance(case, Case) else case

    def _of_v(self, table: CouplingsTable, T_n: float | None) -> Case:
        minima = checked_minima(table, self.T_min, self.T_max)
        profile, own_H = along_minima(self.atlas, minima, T_n), USUAL_H not in minima.cautions
        return Case(profile, cautions=minima.cautions, own_H=own_H)

    def _couplings(
        self, table: CouplingsTable, groups: list[NDArray]
    ) -> dict[int, Case | InputError]:
        """Each theory from T_min to T_max."""
        needed = partial(needed_range, self.atlas)
        read = checked_theories(table, groups, self.T_min, self.T_max, needed)
        found: dict[int, Case | InputError] = dict(read.refused)
        if not read.passed.size:
            return found
        low, high, T = self.T_min or 0, self.T_max or inf, read.rows.T
        within = read.rows.at(np.clip(T, low, high)) if self.T_min or self.T_max else read.rows
        starts = np.maximum(np.count_nonzero(low >= T, axis=-1) - 1, 0)
        ends = np.count_nonzero(within.T[:, -1:] > within.T, axis=-1) + 1
        for index, rows, start, end, first, last, told, positions in zip(
            read.passed.tolist(),
            np.stack(within, axis=1),
            *(each.tolist() for each in (starts, ends, T[:, 0], T[:, -1])),
            read.cautions,
            read.positions,
            strict=True,
        ):
            if max(low, first) >= min(high, last):
                cause = f"no row of the table, {first:g} to {last:g}, is from T_min to T_max"
                found[index] = InputError(cause)
                continue
            found[index] = Case(
                rows[:, start:end],
                cautions=told,
                remedies=Remedies.of(low > first, high < last),
                own_H=USUAL_H not in told,
                x_error=x_errors(table, positions),
            )
        return found

    def about_model(self, model: ParticleModel, z: float | None = None) -> Answer:
        return _or_raise(*self.about_models([model], z))

    def about_models(
        self, models: Iterable[ParticleModel], z: float | None = None
    ) -> Iterator[Answer | InputError]:
        """Each with the errors of its variations, unless `couplings_error` is given or it has none.
        The variations are compared in their own ranges of T, and with their own T_n."""
        for batch in batches(models, lambda _: (MODELS_WITH_VARIATIONS, ADDED_NODES)):
            variations = [m.variations() if self.couplings_error is None else {} for m in batch]
            exact = replace(self, couplings_error=0) if all(variations) else self
            answers = list(exact.about_cases(self._of_model(model, z) for model in batch))
            if exact is not self:
                self._add_budgets(answers, batch, variations, z)
            yield from answers

    def _of_model(self, model: ParticleModel, z: float | None) -> Case | InputError:
        try:
            return Case.of(model.theory(self.T_min, self.T_max).with_z(z), self.T_n)
        except InputError as error:
            return error.with_traceback(None)

    def _add_budgets(
        self,
        answers: list[Answer | InputError],
        models: list[ParticleModel],
        variations: list[Mapping[str, Sequence[ParticleModel]]],
        z: float | None,
    ) -> None:
        plain = Question(self.atlas, couplings_error=0, g_star=self.g_star)
        others = [each for own in variations for sides in own.values() for each in sides]
        rows = map(row_of, plain.about_models(others, z))
        limited = self.T_n or self.T_min or self.T_max
        centrals = list(map(row_of, plain.about_models(models, z) if limited else answers))
        for answer, central, own in zip(answers, centrals, variations, strict=True):
            varied = {source: list(islice(rows, len(sides))) for source, sides in own.items()}
            if isinstance(answer, Answer):
                answer.budget = error_budget(central, varied)
                answer.row = with_budget(answer.row, answer.budget, varied)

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


def rate_of(
    couplings: Any,
    T_n: float | None = None,
    *,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    T_min: float | None = None,
    T_max: float | None = None,
    couplings_error: float | None = None,
    g_star: float = DEGREES_OF_FREEDOM,
    atlas: AtlasSource = None,
) -> Rate:
    """Γ(T), T* and the washout from the atlas. `couplings` is one of `simcore.models`,
    "standard_model", or a table as a path or a DataFrame, which may have T and v in place of the
    couplings. The other arguments are the keys of a history, and the path of an atlas of your
    own."""
    question = Question(load(atlas), T_n, T_min, T_max, couplings_error, g_star)
    return question.about_source(couplings, columns, where).rate()


def scan(
    question: Question,
    table: CouplingsTable,
    groups: Iterable[NDArray],
    T_n_heading: str | None = None,
) -> Iterator[dict[str, Any]]:
    """A row for each group of the table's rows. A theory that has no answer gives its cause, and
    stops no other."""
    return map(row_of, question.about_cases(question.cases(table, groups, T_n_heading)))


def row_of(outcome: Answer | InputError) -> dict[str, Any]:
    if isinstance(outcome, InputError):
        return empty_row(Caution("no_answer", str(outcome), ""))
    return outcome.row


def _or_raise(outcome: Answer | InputError) -> Answer:
    if isinstance(outcome, InputError):
        raise outcome
    return outcome
