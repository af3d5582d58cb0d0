"""Checked theories, answered many at a time. One theory is a batch of one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isfinite, nan
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.answer import Answer, Answers
from simcore.atlas.bracketed import BracketedAnswer
from simcore.atlas.grid import Atlas
from simcore.atlas.profile import COLDER, EVEN, HOTTER, Profile, along_couplings
from simcore.base.cautions import Caution, joined
from simcore.base.statistics.interpolation import padded
from simcore.errors import InputError
from simcore.freeze_out.cautions import Remedies
from simcore.freeze_out.rate import CROSSOVER
from simcore.theory.couplings.cautions import NO_T_N, USUAL_H
from simcore.theory.epochs import Theory, Track
from simcore.theory.standard_model import DEGREES_OF_FREEDOM, hubble_factor

Item = TypeVar("Item")
MOST_NODES = 40_000  # in a batch: enough to hide numpy's overhead, and few enough for the cache
KEPT_BYTES = 30_000_000
ADDED_NODES = COLDER.size + EVEN.size + HOTTER.size


class NucleationColumn(NamedTuple):
    heading: str
    failure: str  # the place and the text of a code's mark for having found no T_n


@dataclass(frozen=True)
class Case:
    """One theory, checked."""

    theory: NDArray | Profile  # the columns of its `Track`, or the readings of a table of T and v
    T_n: float | None = None
    cautions: Sequence[Caution] = ()
    remedies: Remedies = field(default_factory=Remedies)
    own_H: bool = False  # or else its Hubble rate is the Standard Model's, and follows g*
    column: NucleationColumn | None = None  # that was to give T_n
    x_error: NDArray | None = None  # the temperatures, and the error of x at each

    @classmethod
    def of(cls, theory: Theory, T_n: float | None) -> "Case":
        return cls(theory.columns, T_n, remedies=Remedies.of(theory.cut_below, theory.cut_above))

    def x_error_at(self, T: float) -> float:
        return nan if self.x_error is None else np.interp(T, *self.x_error)


def shape_of(case: Case | InputError) -> tuple[int, ...]:
    """At most, of its arrays by theory and temperature."""
    if isinstance(case, InputError):
        return 1, ADDED_NODES
    if isinstance(case.theory, Profile):
        return case.theory.frozen.shape
    return 1, case.theory.shape[1] + ADDED_NODES


def batches(
    items: Iterable[Item], shape: Callable[[Item], tuple[int, ...]]
) -> Iterator[list[Item]]:
    """Of `MOST_NODES` at most, once all are as long as the longest."""
    # Once glibc has freed so large a block, it keeps each batch's memory for the next one. Giving
    # it back to the system each time would add a fifth to the time.
    np.empty(KEPT_BYTES, np.uint8)
    batch: list[Item] = []
    count = longest = 0
    for item in items:
        theories, nodes = shape(item)
        if batch and (count + theories) * max(longest, nodes) > MOST_NODES:
            yield batch
            batch, count, longest = [], 0, 0
        batch.append(item)
        count, longest = count + theories, max(longest, nodes)
    if batch:
        yield batch


def answered(
    atlas: Atlas, batch: Sequence[Case | InputError], couplings_error: float, g_star: float
) -> list[Answer | InputError]:
    """A theory that has no answer gives its cause, and stops no other."""
    outcomes: dict[int, Answer | InputError] = {}
    for kind, answer in ((np.ndarray, _from_couplings), (Profile, _from_readings)):
        own = {i: c for i, c in enumerate(batch) if isinstance(c, Case) and type(c.theory) is kind}
        if own:
            found = answer(atlas, list(own.values()), couplings_error, g_star)
            outcomes |= zip(own, found, strict=True)
    return [
        _with_cautions(case, outcomes[index], g_star) if isinstance(case, Case) else case
        for index, case in enumerate(batch)
    ]


def expanding(track: Track, own_H: Sequence[bool] | NDArray, g_star: float) -> Track:
    factor = np.where(own_H, 1, hubble_factor(g_star))
    return track._replace(H_over_T=track.H_over_T * factor[:, None])


def _from_couplings(
    atlas: Atlas, cases: list[Case], couplings_error: float, g_star: float
) -> list[Answer | InputError]:
    columns = padded([case.theory for case in cases if isinstance(case.theory, np.ndarray)])
    profile, causes = along_couplings(
        atlas,
        expanding(Track(*np.stack(columns, axis=1)), [case.own_H for case in cases], g_star),
        np.array([case.T_n or nan for case in cases]),
        [case.remedies for case in cases],
    )
    outcomes: list[Answer | InputError] = list(map(InputError, causes))
    if profile:
        kept = [index for index, cause in enumerate(causes) if not cause]
        starts = np.fmax(profile.T_c.value, profile.given_T_n)
        x_error = [cases[index].x_error_at(T) for index, T in zip(kept, starts, strict=True)]
        answers = Answers(atlas, profile, couplings_error, g_star, x_error)
        for own, index in enumerate(kept):
            refusal = answers.refusals.get(own)
            outcomes[index] = InputError(refusal) if refusal else answers[own]
    return outcomes


def _from_readings(
    atlas: Atlas, cases: list[Case], couplings_error: float, g_star: float
) -> list[Answer | InputError]:
    profile = Profile.joined([case.theory for case in cases if isinstance(case.theory, Profile)])
    count = shape_of(cases[0])[0]
    track = expanding(profile.track, np.repeat([case.own_H for case in cases], count), g_star)
    answers = Answers(atlas, replace(profile, track=track), couplings_error, g_star)
    starts = range(0, count * len(cases), count)
    return [BracketedAnswer([answers[start + i] for i in range(count)]) for start in starts]


def _with_cautions(case: Case, outcome: Answer | InputError, g_star: float) -> Answer | InputError:
    """Those of its table. A crossover needs no T_n, whatever the column says."""
    if isinstance(outcome, InputError):
        return outcome
    row, column = outcome.row, case.column
    if column and column.failure and row["transition"] != CROSSOVER:
        return InputError(
            f"{column.failure}, so the code that wrote it found no nucleation, and the transition "
            "may never complete. To have T_n computed, leave the cell empty"
        )
    lacking = [NO_T_N(column=column.heading)] if column and not case.T_n else []
    told = [each for each in case.cautions if each != USUAL_H or g_star == DEGREES_OF_FREEDOM]
    row["warnings"] = joined([*(lacking if isfinite(row["T_n"]) else []), row["warnings"], *told])
    return outcome
