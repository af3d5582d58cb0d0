"""Near a first-order transition, chains that leave the broken phase never enter a rate."""

import numpy as np
import pytest

from simcore.base.record import Record
from simcore.measurements.barrier.chains import start
from simcore.measurements.barrier.free_chain import N_BINS
from simcore.measurements.barrier.phases import condensates
from simcore.measurements.barrier.planner import MOST_MELTED, climb
from simcore.measurements.barrier.result import result
from simcore.measurements.barrier.settings import ChainId, Ladder, blocks
from simcore.point.continuum import Continuum
from simcore.theory.condensate import condensate, condensate_slope

N = 16
STOPS = [Continuum(8, 0.036, y).model for y in (-0.04, -0.02, 0.0)]
LADDER = Ladder(N, "overdamped", target_error=5, anchor=-30)


def made_up(chain_id, melts):
    """The condensate is 2 in the free chains, 1.8 on the top, and 0.05 in one that `melts`."""
    rung, size = chain_id.rung, blocks(chain_id.chain)
    rng = np.random.default_rng([chain_id.chain, len(rung.role), round(1e7 * rung.v2)])
    values = np.full(size, 2 if rung.role == "free" else 1.8) + rng.normal(0, 0.005, size)
    if melts(rung.role, rung.model, chain_id.chain):
        values[-1] = 0.05
    lattice = rung.beta, rung.lam / 4, False
    sums = N**3 * (values - condensate(0, *lattice)) / condensate_slope(*lattice)
    record = Record(attrs={"interval": 0.4})
    record.add("sums", "block term", np.outer(sums, [0, 0, 1]))
    record.add("covariance", "block term other", [np.diag([0, 0, 900.0])] * size)
    peak = 0.01 if rung.role == "free" else 0.47
    record.add("histogram", "block bin", [np.histogram([peak], N_BINS)[0]] * size)
    for name, value in {"acceptance": 0.5, "on_top": 0, "entries": 0}.items():
        record.add(name, "block", np.full(size, value))
    if rung.role == "shots":
        record.add("flux", "block", rng.normal(1, 0.05, size))
        shot = {"winding": 1, "slip": 0, "finished": 1, "origin": 0, "looks": 1, "n": 0.5}
        for name, value in shot.items():
            record.add(name, "shot", np.full(10, value))
        record.add("density", "row column", np.ones((N, N)))
    return record


def analysed(melts):
    return climb(
        LADDER, STOPS, lambda chain_ids: [made_up(chain_id, melts) for chain_id in chain_ids]
    )


SOUND = analysed(lambda *_: False)


def codes(analysis):
    return [
        code
        for code in ("some_melted", "top_melts", "phase_ends")
        if code in result(analysis).attrs["findings"]
    ]


@pytest.mark.parametrize(("role", "told"), [("free", []), ("top", ["some_melted"])])
def test_one_melted_chain_is_replaced_and_no_other(role, told):
    analysis = analysed(lambda *chain: chain == (role, STOPS[1], 0))
    assert set(analysis.plan.chain_ids) - set(SOUND.plan.chain_ids) == {
        ChainId(LADDER.rung(role, STOPS[1]), 2)
    }
    np.testing.assert_allclose(analysis.log_rate, SOUND.log_rate, atol=0.05)
    assert codes(analysis) == told


@pytest.mark.parametrize(("role", "told"), [("top", "top_melts"), ("free", "phase_ends")])
def test_a_rung_that_always_melts_ends_the_ladder_and_spares_the_stops_before_it(role, told):
    analysis = analysed(lambda its, model, _: (its, model) == (role, STOPS[2]))
    assert np.isnan(analysis.log_rate[2])
    np.testing.assert_allclose(analysis.log_rate[:2], SOUND.log_rate[:2], atol=1e-9)
    assert analysis.plan.sources[role, STOPS[2]] <= 2 * MOST_MELTED
    assert codes(analysis) == [told]


def test_a_ladder_that_melts_at_once_has_no_rate():
    analysis = analysed(lambda role, *_: role == "top")
    assert np.isnan(result(analysis)["log_Gamma"]).all()
    assert codes(analysis) == ["top_melts"]


@pytest.mark.parametrize("chain", range(4))
def test_a_chain_starts_in_the_broken_phase_just_below_a_strong_transition(chain):
    """y_c is about 0.044 there, and most chains that start hot end in the symmetric phase."""
    model = Continuum(8, 0.02, 0.03).model
    running = start(ChainId(LADDER.rung("free", model), chain))
    running.advance()
    running.advance()
    assert condensates(running.record(), model, N).min() > 3
