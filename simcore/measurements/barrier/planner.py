"""From the chains run so far to those to run next: a pure function, so that every run agrees.

Each round replaces the chains that melted, goes further into the symmetric phase if the top is too
rare to count, halves the intervals in which the integrand bends, and adds the chains that lower the
error most for their cost. No round aims below a share of the error it starts from, so a smaller
target repeats the rounds of a larger one, and goes on.

This selects errors that are too small: a rung that looks quiet by chance gets no more chains, and a
ladder that does so stops. The errors are widened for that; docs/validation.md has the measurement.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial

import numpy as np

from simcore.base.record import Record
from simcore.base.statistics.blocks import Chains
from simcore.measurements.barrier import work_method
from simcore.measurements.barrier.costs import UPDATE_STEPS, kind_of
from simcore.measurements.barrier.estimate import LadderEstimate, estimate
from simcore.measurements.barrier.free_energy import between
from simcore.measurements.barrier.path import depth_in_phase, lay, thinned
from simcore.measurements.barrier.phases import unmelted
from simcore.measurements.barrier.settings import LEAST_CHAINS, ChainId, Ladder
from simcore.theory.model import Model

MOST_ROUNDS, MOST_REACH = 12, 2
COMMON_TOP = 0.1  # beyond this P(top), visits run into each other, and counting is easy
SURELY_RARE = 2  # the depth in the phase from which the top is, and shots need not wait
MARGIN, BOLDEST = 0.9, 0.4  # a round aims at these shares of the target and of the present error
WIDENING = 1.1  # of the errors
BEND_SHARE = 0.25  # of that aim, which the quadrature of one interval may have
LEAST_WINDINGS = 10
MOST_BLIND_CHAINS = 8  # that are spent on looking for a first count or a first winding
MOST_BLIND_WORK_CHAINS = 30
MOST_MELTED = 3  # chains of one source, after which its rung is given up

Source = tuple[str, Model]  # the role of a chain, and where it runs


@dataclass(frozen=True)
class LadderRound:
    """The rungs so far, and the number of chains of each source that has not the usual one."""

    ladder: Ladder
    stops: tuple[Model, ...]
    path: tuple[Model, ...]
    chains: Mapping[Source, int]
    number: int = 1

    @classmethod
    def first(cls, ladder: Ladder, stops: Sequence[Model], dense: bool = False) -> "LadderRound":
        """Near the crossover, shots wait until the top is known to be rare. Stored ladders may
        have begun with a `dense` round, on every rung of the path."""
        path = lay(ladder, stops)
        if not dense:
            path = thinned(ladder, path, stops[0])
        waiting = {
            ("shots", stop): 0 for stop in stops if depth_in_phase(ladder, stop) < SURELY_RARE
        }
        return cls(ladder, tuple(stops), tuple(path), waiting)

    def to_json(self) -> str:
        """All but the ladder."""
        places = [self.path.index(stop) for stop in self.stops]
        path = [astuple(model)[: 4 if model.z else 3] for model in self.path]  # z = 0 is in no key
        plain = [path, places, list(self.sources.values()), self.number]
        return json.dumps(plain, separators=(",", ":"))

    @classmethod
    def from_json(cls, ladder: Ladder, text: str) -> "LadderRound":
        couplings, places, counts, number = json.loads(text)
        path = tuple(Model(*each) for each in couplings)
        plan = cls(ladder, tuple(path[place] for place in places), path, {}, number)
        return replace(plan, chains=dict(zip(plan.sources, counts, strict=True)))

    @property
    def sources(self) -> dict[Source, int]:
        """With their numbers of chains, in the order of `LadderEstimate.shares`."""
        places = {"free": self.path, "top": self.path, "shots": self.stops}
        sources = [(role, model) for role, models in places.items() for model in models]
        usual = dict.fromkeys(sources, LEAST_CHAINS)
        if self.ladder.barrier_lift:
            usual["lift", self.path[0]] = work_method.LEAST_WORK_CHAINS
        return {source: self.chains.get(source, count) for source, count in usual.items()}

    @property
    def chain_ids(self) -> list[ChainId]:
        counts = {self.ladder.rung(*source): count for source, count in self.sources.items()}
        return [ChainId(rung, chain) for rung, count in counts.items() for chain in range(count)]


class LadderAnalysis:
    """A round, with the records of its chains in their order.

    Chains that melted are set aside. The ladder *holds* up to the first rung at which that leaves
    too few, or at which more melted than not. From there on nothing is known, and its chains are
    kept only to be shown.
    """

    def __init__(self, plan: LadderRound, records: Sequence[Record]) -> None:
        self.plan, self.ladder, self.path = plan, plan.ladder, plan.path
        size, queue = len(self.path), iter(records)
        found = {source: [next(queue) for _ in range(n)] for source, n in plan.sources.items()}
        self.melted: dict[Source, int] = {}
        self.holds, groups = size, []
        for (role, model), chains in found.items():
            kept = unmelted(chains, found["free", model], model, self.ladder.N)
            if melted := len(chains) - len(kept):
                self.melted[role, model] = melted
                if len(kept) < max(LEAST_CHAINS, melted):
                    self.holds, kept = min(self.holds, self.path.index(model)), chains
            groups.append(Chains(kept))
        self.work_chains = groups.pop() if self.ladder.barrier_lift else None
        self.by_work = work_method.log_top(self.work_chains) if self.work_chains else None
        self.free, self.top, self.shots = groups[:size], groups[size : 2 * size], groups[2 * size :]
        self.places = [self.path.index(stop) for stop in plan.stops]
        self.estimate = self._estimate()
        self.log_top, self.log_rate = np.split(self.estimate.values, [size])
        self.log_top_err, self.log_rate_err = np.split(self.estimate.errors, [size])
        self.covariance = self.estimate.covariance[size:, size:]

    def _estimate(self) -> LadderEstimate:
        """From the rungs that hold. The results of the others are NaN."""
        size, holds = len(self.path), self.holds
        stops = [stop for stop, place in enumerate(self.places) if place < holds]
        results = [*range(holds), *(size + stop for stop in stops)]
        sources = [*range(holds), *range(size, size + holds), *(2 * size + stop for stop in stops)]
        total = size + len(self.places)
        values, covariance = np.full(total, np.nan), np.full((total, total), np.nan)
        shares, quadrature = np.zeros((len(self.plan.sources), total)), np.zeros(size - 1)
        if holds:
            part = estimate(
                self.path[:holds],
                self.free[:holds],
                self.top[:holds],
                [self.shots[stop] for stop in stops],
                [self.places[stop] for stop in stops],
                self.by_work.value if self.by_work else self.ladder.anchor,
            )
            values[results], covariance[np.ix_(results, results)] = part.values, part.covariance
            shares[np.ix_(sources, results)], quadrature[: holds - 1] = part.shares, part.quadrature
            covariance, shares = WIDENING**2 * covariance, WIDENING**2 * shares
            if self.by_work:
                covariance += self.by_work.variance
                shares[-1] = self.by_work.variance
        return LadderEstimate(values, covariance, shares, quadrature)

    def next_round(self, final: bool = False) -> LadderRound | None:
        """None when the target is met, or when no more work would help or is allowed. After a
        `final` round, only chains that melted are made up for."""
        plan = self.plan
        if plan.number >= MOST_ROUNDS or len(plan.chain_ids) >= self.ladder.most_chains:
            return None
        if replaced := self._replacements():
            wanted = replace(plan, chains=plan.sources | replaced)
        elif final:
            return None
        elif self.holds and self.by_work and self.by_work.overlap < work_method.LEAST_OVERLAP:
            wanted = self._find_overlap()
        elif self.holds and self.ladder.counts and np.isnan(self.log_top).all():
            wanted = self._find_count()
        else:
            wanted = self._lower_error()
        return None if wanted.sources == plan.sources else replace(wanted, number=plan.number + 1)

    def _replacements(self) -> dict[Source, int]:
        """For melted chains, on the rungs before the first that is given up."""
        lost = [self.path.index(m) for (_, m), n in self.melted.items() if n >= MOST_MELTED]
        reach = self.path[: max(self.holds, min(lost, default=len(self.path)))]
        counts = self.plan.sources
        wanted = {source: n + max(LEAST_CHAINS, n) for source, n in self.melted.items()}
        return {s: n for s, n in wanted.items() if s[1] in reach and n > counts[s]}

    def _find_count(self) -> LadderRound:
        """Count for longer, and from the second time on further from the crossover too."""
        plan, chains = self.plan, self.plan.sources
        for model in self.path[:2]:
            chains["free", model] = min(chains["free", model] + 2, MOST_BLIND_CHAINS)
        reach = min(plan.number - 1, MOST_REACH)
        path = dict.fromkeys([lay(self.ladder, plan.stops, reach)[0], *self.path])
        return replace(plan, path=tuple(path), chains=chains)

    def _find_overlap(self) -> LadderRound:
        """More work chains, and later ones are slower. Until then their error is no guide."""
        chains, source = self.plan.sources, ("lift", self.path[0])
        chains[source] = min(
            chains[source] + work_method.LEAST_WORK_CHAINS,
            max(chains[source], MOST_BLIND_WORK_CHAINS),
        )
        return replace(self.plan, chains=chains)

    def _lower_error(self) -> LadderRound:
        plan, chains, target = self.plan, self.plan.sources, self.ladder.target_error
        errors = np.nan_to_num(self.log_rate_err)
        aim = max(MARGIN * target, BOLDEST * errors.max())
        if errors.max() > target:
            chains = dict(zip(chains, self._spend(aim), strict=True))
        for stop, place, shots in zip(plan.stops, self.places, self.shots, strict=True):
            few = np.count_nonzero(shots["winding"]) < LEAST_WINDINGS
            if few and self.log_top[place] < np.log(COMMON_TOP):
                blind = min(plan.sources["shots", stop] + 2, MOST_BLIND_CHAINS)
                chains["shots", stop] = max(blind, chains["shots", stop])
        path = list(self.path)
        for i in np.flatnonzero(self.estimate.quadrature > BEND_SHARE * max(aim, target))[::-1]:
            path.insert(i + 1, between(path[i], path[i + 1]))
        return replace(plan, path=tuple(path), chains=chains)

    def _spend(self, aim: float) -> list[int]:
        """Add chains, one by one, for the stop whose error would be the largest."""
        counts = list(self.plan.sources.values())
        costs = np.array([UPDATE_STEPS[kind_of(self.ladder.rung(*s))] for s in self.plan.sources])
        shares = np.where(np.isfinite(self.log_rate), self.estimate.shares[:, len(self.path) :], 0)
        blocks = [
            partial(work_method.chain_blocks, self.ladder.rung(*s)) for s in self.plan.sources
        ]
        done = np.array(
            [max(1, sum(map(b, range(n)))) for b, n in zip(blocks, counts, strict=True)]
        )
        more = np.array([b(n) for b, n in zip(blocks, counts, strict=True)])
        floor = np.nan_to_num(self.log_rate_err**2 - shares.sum(axis=0)).clip(0, aim**2 / 4)
        planned = done.copy()
        for turn in range(self.ladder.most_chains - sum(counts)):
            variances = shares * (done / planned)[:, None]
            totals = variances.sum(axis=0) + floor
            if turn and totals.max() <= aim**2:
                break
            source = int(np.argmax(variances[:, totals.argmax()] / ((planned + more) * costs)))
            counts[source] += 1
            planned[source] += more[source]
            more[source] = blocks[source](counts[source])
        return counts


def climb(
    ladder: Ladder, stops: Sequence[Model], run: Callable[[list[ChainId]], Sequence[Record]]
) -> LadderAnalysis:
    """The last round's analysis. `run` gives the records of chains, most of them asked before."""
    plan = LadderRound.first(ladder, stops)
    while following := (analysis := LadderAnalysis(plan, run(plan.chain_ids))).next_round():
        plan = following
    return analysis
