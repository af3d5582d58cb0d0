"""Splitting, on a particle whose share of the top is known, and on a lattice."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from simcore.base.statistics.blocks import Chains
from simcore.measurements.barrier import chains
from simcore.measurements.barrier.counting_chain import CountingChain
from simcore.measurements.barrier.free_chain import FreeChain
from simcore.measurements.barrier.settings import ChainId, Ladder
from simcore.theory.model import Model

RUNG = Ladder(12).rung("free", Model(8, 0.402))
WIDTH, MEMORY = 0.12, 0.8


def particle_blocks(kind, number):
    """n is Gaussian, and keeps the share MEMORY of itself in an update."""
    chain, state = kind(RUNG, 0), {"n": 0.0}

    def update(rng):
        state["n"] = MEMORY * state["n"] + WIDTH * (1 - MEMORY**2) ** 0.5 * rng.standard_normal()
        return True

    chain.update, chain.height = update, lambda *_, **__: state["n"]
    chain.save = lambda: state.update(saved=state["n"])
    chain.restore = lambda: state.update(n=state["saved"])
    chain.sums = np.zeros((1, 3))
    chain.total = 1 + number
    while chain.done < chain.total:
        chain.advance()
    return chain.record()


def test_splitting_counts_a_particle_exactly_and_with_less_scatter():
    split, plain = particle_blocks(CountingChain, 3000), particle_blocks(FreeChain, 3000)
    edge = -RUNG.barrier_top / WIDTH
    stays = multivariate_normal(cov=[[1, MEMORY], [MEMORY, 1]]).cdf([edge, edge])
    arrivals = 2 * (norm.cdf(edge) - stays) * (RUNG.block // 2 - 1)
    assert split.attrs["trials"] == 3
    assert split["on_top"].mean() == pytest.approx(2 * norm.cdf(edge), rel=0.08)
    assert split["entries"].mean() == pytest.approx(arrivals, rel=0.08)
    assert split["on_top"].var() < 0.6 * plain["on_top"].var()


def test_a_trial_and_the_chain_itself_go_the_same_way_with_the_same_random_numbers():
    """So nothing but what `restore` puts back has a memory, and each trial is as likely."""
    chain = CountingChain(RUNG, 0)
    chain.advance()
    chain.save()
    rng = np.random.default_rng(1)
    trial = [chain.step(rng) for _ in range(20)]
    chain.restore()
    rng, own = np.random.default_rng(1), []
    for _ in trial:
        own.append(chain.step(rng))
        chain.sweeper.measure()
        chain.height()
    assert own == trial and len(set(own)) == 20


@pytest.mark.parametrize("role", ["free", "shots"])
def test_a_chain_that_adapts_resumes_with_the_same_bits(role):
    chain_id = ChainId(Ladder(8).rung(role, Model(8, 0.27894)), 0)
    first, second = chains.start(chain_id), chains.start(chain_id)
    while first.done < 3:
        first.advance()
    for part, copy in zip(first.sweeper.state, second.sweeper.state, strict=True):
        copy.packed[...] = part.packed
    second.resume(first.progress())
    for chain in (first, second):
        chain.advance()
    assert first.tuning == second.tuning
    for name in first.rows:
        np.testing.assert_array_equal(first.record()[name], second.record()[name])


def test_a_checkpoint_of_a_chain_that_did_not_split_goes_on():
    old, new = FreeChain(RUNG, 0), CountingChain(RUNG, 0)
    for _ in range(2):
        old.advance()
    new.resume(old.progress())
    new.advance()
    np.testing.assert_array_equal(new.record()["sums"][0], old.record()["sums"][0])
    assert len(new.record()["on_top"]) == 2


@pytest.mark.slow
def test_splitting_finds_the_share_of_the_top_that_plain_chains_count():
    def counted(kind, indices):
        running = [kind(RUNG, index) for index in indices]
        for chain in running:
            while chain.done < chain.total:
                chain.advance()
        shares = Chains([chain.record() for chain in running])["on_top"]
        return np.log(shares.mean()), shares.var() / shares.size / shares.mean() ** 2

    split, plain = counted(CountingChain, range(6, 30)), counted(FreeChain, range(30, 80))
    assert abs(split[0] - plain[0]) < 3 * np.sqrt(split[1] + plain[1]) < 0.45
