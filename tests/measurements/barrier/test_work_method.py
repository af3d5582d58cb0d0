"""Lifts: real chains in a box where the top can be counted, and the planner on made-up ones."""

from dataclasses import replace

import numpy as np
import pytest

from simcore.base.record import Record
from simcore.base.statistics.blocks import Chains
from simcore.measurements.barrier import chains, work_method
from simcore.measurements.barrier.diagnostics import ladder_sheet
from simcore.measurements.barrier.planner import climb
from simcore.measurements.barrier.result import result
from simcore.measurements.barrier.settings import ChainId, Ladder
from simcore.point.continuum import Continuum
from tests.measurements.barrier.toy import DEEP, FLUX, GRID, N, log_top, made_up

COARSE, SHALLOW = Ladder(8, "overdamped"), Continuum(4, 0.3, -0.12).model
FIRST, SHARE = GRID.at(4.5), 0.6


class Particle:
    """In place of the fields and their sweeper: n alone, with the weight exp(−SLOPE |n|)."""

    SLOPE = 30

    def __init__(self, rng):
        self.rng, self.n = rng, 0.5
        self.draw = self.stir = self.move_scalars = lambda *_, **__: None

    def move(self, *_, **__):
        n = self.n + 0.05 * self.rng.standard_normal()
        if abs(n) < 0.5 and self.SLOPE * (abs(n) - abs(self.n)) < self.rng.exponential():
            self.n = n

    def measure(self):
        return np.zeros(3)


def particle_lift(chain, seed):
    chain.sweeper = particle = Particle(np.random.default_rng(seed))
    chain.height = lambda *_: particle.n
    chain.plant = lambda: setattr(chain, "n", particle.n)
    chain.restore = lambda: setattr(particle, "n", chain.n)
    chain.stream = lambda number: np.random.default_rng([seed, number + 1])
    chain.done, chain.saved = 0, []
    chain.rows.clear()
    while chain.done < chain.total:
        chain.advance()
    return chain.record()


def test_lifts_give_the_exact_share_of_a_particles_top():
    chain = chains.start(ChainId(COARSE.rung("lift", SHALLOW), 0))
    found = work_method.log_top(Chains([particle_lift(chain, seed) for seed in range(70)]))
    top, ridge = np.exp(-Particle.SLOPE * np.array([COARSE.barrier_top, 0.5]))
    assert abs(found.value - np.log((top - ridge) / (1 - ridge))) < 3 * found.variance**0.5 < 0.45


@pytest.mark.slow
def test_lifts_give_the_share_of_the_top_that_free_chains_count():
    free, by_work = (
        Chains([chains.run_chain(ChainId(COARSE.rung(role, SHALLOW), c)) for c in range(count)])
        for role, count in (("free", 10), ("lift", 18))
    )
    found, counted = work_method.log_top(by_work), free["on_top"]
    error = np.sqrt(found.variance + counted.var() / counted.size / counted.mean() ** 2)
    assert found.value < -3
    assert abs(found.value - np.log(counted.mean())) < 3 * error < 0.6


@pytest.mark.parametrize("stop", [3, 6])
def test_a_lift_resumes_with_the_same_bits_on_either_way(stop):
    chain_id = ChainId(Ladder(8).rung("lift", SHALLOW), 0)
    first, second = chains.start(chain_id), chains.start(chain_id)
    while first.done < stop:
        first.advance()
    for part, copy in zip(first.sweeper.state, second.sweeper.state, strict=True):
        copy.packed[...] = part.packed
    second.resume(first.progress())
    for chain in (first, second):
        chain.advance()
    assert first.rows["work"] == second.rows["work"] and first.rows["work"][-1] != 0


def lift(chain_id, friction):
    """Its work has the variance `friction` over the blocks of a pass."""
    size = work_method.pass_blocks(*chain_id)
    rng, variance = np.random.default_rng([chain_id.rung.seed, chain_id.chain]), friction / size**2
    each = np.repeat([-1, 1], size) * (np.log(SHARE) - log_top(chain_id.rung.model)) / size
    work = np.append(0, each + variance / 2 + variance**0.5 * rng.standard_normal(2 * size))
    record = Record()
    record.add("work", "block", work)
    record.add(
        "wall", "block", work_method.walls(*chain_id)[chain_id.rung.block :: chain_id.rung.block]
    )
    record.add("on_top", "block", SHARE + 0.1 * rng.standard_normal(work.size))
    return record


def analysed(friction=12, **settings):
    def run(chain_ids):
        return [
            lift(chain_id, friction) if chain_id.rung.role == "lift" else made_up(chain_id)
            for chain_id in chain_ids
        ]

    return climb(Ladder(N, barrier_lift=True, **settings), [FIRST, DEEP], run)


def test_a_lifted_ladder_is_unbiased_meets_its_target_and_its_errors_cover():
    analyses = [analysed(seed=seed, target_error=0.3) for seed in range(60)]
    values, errors = (
        np.array([getattr(s, n) for s in analyses]) for n in ("log_rate", "log_rate_err")
    )
    pulls = (values - [log_top(FIRST), log_top(DEEP)] - np.log(FLUX)) / errors
    assert analyses[0].path[0] == FIRST, "it does not go through the crossover"
    assert errors.min() > 0.12 and errors.max() <= 0.3
    assert abs(pulls.mean(axis=0)).max() < 0.35
    assert pulls.std(axis=0) == pytest.approx(1, abs=0.22)
    assert np.corrcoef(pulls.T)[0, 1] == pytest.approx(
        np.mean([s.covariance[0, 1] for s in analyses] / errors.prod(axis=1)), abs=0.2
    )


def test_hasty_lifts_are_followed_by_slower_ones_or_else_say_so():
    slowed, hopeless = (analysed(friction, target_error=3) for friction in (80, 3000))
    assert slowed.plan.sources["lift", FIRST] > work_method.LEAST_WORK_CHAINS
    assert not result(slowed).attrs["warnings"]
    assert "over the barrier too fast" in result(hopeless).attrs["warnings"]


def test_the_sheet_shows_the_work_of_lifts_of_every_length():
    analysis = analysed(40, target_error=0.25)
    up, down, lengths = work_method.works(analysis.work_chains)
    record = result(analysis)
    assert len(set(lengths)) > 1
    assert record["lift_up"][:, -1] == pytest.approx(up)
    assert record["lift_down"][:, -1] == pytest.approx(down)
    assert len(ladder_sheet(record).axes[2].lines) == 2 * up.size


def test_lifts_leave_the_other_chains_of_a_ladder_as_they_are():
    plain = Ladder(N)
    assert replace(plain, barrier_lift=True).rung("top", DEEP) == plain.rung("top", DEEP)
    assert "barrier_lift" not in plain.identity
