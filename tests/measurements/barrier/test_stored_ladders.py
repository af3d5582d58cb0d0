"""A ladder that an earlier release ran is analysed anew, with the chains that it chose."""

from dataclasses import replace

import pytest

from simcore.base.record import Record
from simcore.measurements.barrier.planner import LadderAnalysis, LadderRound
from simcore.measurements.barrier.result import result
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.barrier.stages import ANALYSE, Climb, ladder_task
from simcore.tasks.measurement import Undecided
from tests.measurements.barrier.toy import GRID, N, made_up

LADDER, STOPS = Ladder(N), [GRID.at(6.5)]
LEAN, DENSE = (LadderRound.first(LADDER, STOPS, dense) for dense in (False, True))
ROUNDS = {
    "lean": LEAN,
    "dense": DENSE,
    "second": replace(DENSE, number=2),
    "third": replace(DENSE, number=3),
}
NAMES = {plan.to_json(): name for name, plan in ROUNDS.items()}


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ({}, ("lean", False)),
        ({(2, "lean", False): ""}, ("lean", True)),
        ({(2, "dense", False): ""}, ("dense", True)),
        ({(2, "lean", False): "second"}, ("second", False)),
        ({(2, "lean", False): "second", (2, "second", False): ""}, ("second", True)),
        ({(1, "dense", False): "second", (1, "second", False): ""}, ("second", True)),
        (
            {(1, "dense", False): "second", (2, "second", False): "third", (2, "third", False): ""},
            ("third", True),
        ),
        (
            {(1, "dense", False): "", (2, "dense", True): "second", (2, "second", False): ""},
            ("second", True),
        ),
    ],
)
def test_the_last_stored_round_is_taken_over(stored, expected):
    """`stored` gives the next round of each analysis, by its version, its round and `final`."""

    def decided(task):
        if task.stage is ANALYSE:
            return Record(attrs={"next_round": ""})
        climb = task.find(Climb)
        if (following := stored.get((task.stage.version, NAMES[climb.round], climb.final))) is None:
            raise Undecided(task)
        return Record(attrs={"next_round": following and ROUNDS[following].to_json()})

    last = ladder_task(LADDER, STOPS, decided)
    assert last.stage is ANALYSE
    assert (NAMES[last.find(Climb).round], last.find(Climb).final) == expected


def test_a_finished_ladder_that_now_misses_its_target_says_so_and_adds_no_chain():
    plan = LadderRound.first(Ladder(N, target_error=0.1), STOPS)
    analysis = LadderAnalysis(plan, list(map(made_up, plan.chain_ids)))
    assert result(analysis).attrs["next_round"]
    finished = result(analysis, final=True).attrs
    assert not finished["next_round"] and "misses target_error 0.1" in finished["warnings"]
