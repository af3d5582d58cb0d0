"""Chains far inside the broken phase meet the ordinary ones, and forget their start."""

import numpy as np
import pytest

from simcore.measurements.barrier import chains
from simcore.measurements.barrier.deep_chain import DeepChain
from simcore.measurements.barrier.free_chain import FreeChain
from simcore.measurements.barrier.settings import ChainId, Ladder
from simcore.point.continuum import Continuum
from simcore.theory.model import Model

BLOCKS = 60


def mean_sums(chain):
    for _ in range(1 + BLOCKS):
        chain.advance()
    sums = chain.record()["sums"]
    return sums.mean(axis=0), sums.var(axis=0, ddof=1) / BLOCKS


@pytest.mark.parametrize("dynamics", ["hamilton", "overdamped"])
def test_its_sums_are_those_of_the_ordinary_chain(dynamics):
    rung = Ladder(8, dynamics).rung("free", Model(8, 0.8))
    chain = chains.start(ChainId(rung, 0))
    assert isinstance(chain, DeepChain)
    (deep, deep_variance), (plain, plain_variance) = map(mean_sums, (chain, FreeChain(rung, 1)))
    error = np.sqrt(deep_variance + plain_variance)
    assert (np.abs(deep - plain) < 4 * error).all()
    assert (error < 0.002 * plain).all()


def test_chains_on_the_top_have_forgotten_their_start_on_a_coarse_lattice():
    """The sphaleron lowers Σ|φ|² by 2.6 there, and a defect that is left over by as much."""
    model = Continuum(4, 0.4, -2.2, z=0).model

    def first_block(seed, index):
        chain = chains.start(ChainId(Ladder(8, "overdamped", seed).rung("top", model), index))
        chain.advance()
        chain.advance()
        return chain.record()["sums"][0, 2]

    even, odd = (np.mean([first_block(seed, index) for seed in range(12)]) for index in (0, 1))
    assert odd == pytest.approx(even, abs=1.4)
