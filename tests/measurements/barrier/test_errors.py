"""A ladder's errors, where some chains are much slower than their blocks."""

import numpy as np
import pytest

from simcore.base.record import Record
from simcore.base.statistics.blocks import Chains
from simcore.measurements.barrier.estimate import estimate
from simcore.measurements.barrier.planner import climb
from simcore.measurements.barrier.result import result
from simcore.measurements.barrier.settings import Ladder
from simcore.theory.model import Model
from tests.measurements.barrier.toy import DEEP, N, made_up

PATH = [Model(8, 0.4 + 0.01 * rung) for rung in range(12)]
STOPS = [3, 8, 11]


def chains(rng, blocks_noise, chains_noise, flux_noise=0.0):
    """Two of four blocks. Every true mean is 0, and the true flux is 1."""
    records = []
    for _ in range(2):
        record = Record()
        means = blocks_noise * rng.normal(size=4) + chains_noise * rng.normal()
        record.add("sums", "block term", np.outer(means, [0, 0, 1]))
        record.add("covariance", "block term other", np.zeros((4, 3, 3)))
        record.add("flux", "block", 1 + 0.1 * rng.normal(size=4) + flux_noise * rng.normal())
        records.append(record)
    return Chains(records)


@pytest.mark.parametrize("slow", ["deep rungs", "shots", "none"])
def test_a_difference_between_two_stops_scatters_as_its_error_says(slow):
    """The noisy rungs before the first stop rule the whole error, and cancel in the difference."""
    rng, found = np.random.default_rng(0), []
    deep, flux = (3 if slow == "deep rungs" else 0), (0.25 if slow == "shots" else 0)
    for _ in range(300):
        free = [chains(rng, 1, 0) for _ in PATH]
        top = [chains(rng, 12, 0) if rung < 3 else chains(rng, 2, deep) for rung in range(12)]
        shots = [chains(rng, 2, deep, flux) for _ in STOPS]
        ladder = estimate(PATH, free, top, shots, STOPS, first_log_top=-5)
        difference = np.zeros(ladder.values.size)
        difference[-3], difference[-1] = -1, 1
        found.append((difference @ ladder.values, difference @ ladder.covariance @ difference))
    values, variances = np.transpose(found)
    assert values.std() == pytest.approx(np.sqrt(variances.mean()), rel=0.2)


def test_chains_of_shots_are_compared_with_one_another():
    def unequal(chain_id):
        record = made_up(chain_id)
        if chain_id.rung.role == "shots" and chain_id.chain == 0:
            record["flux"][:] += 5 * record["flux"].mean()
        return record

    analysis = climb(
        Ladder(N, target_error=3), [DEEP], lambda chain_ids: list(map(unequal, chain_ids))
    )
    assert "independent chains disagree" in result(analysis).attrs["warnings"]
    assert analysis.log_rate_err[0] > 0.6
