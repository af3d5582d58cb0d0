"""Users' simulations are found by these keys. Release 1.0 gave them, and they must never change."""

from dataclasses import dataclass

import pytest

from simcore.base.columns import column
from simcore.measurements.lyapunov import LYAPUNOV, Twins
from simcore.pipeline.stage import Task
from simcore.settings import Ensemble, Evolution
from simcore.stages.equilibrate import chains_of
from simcore.stages.evolve import EVOLVE


def keys(ensemble, evolution):
    chains = chains_of(ensemble, 5)
    return chains.key, Task(EVOLVE, evolution, (chains,), 5).key


@pytest.mark.parametrize(
    ("ensemble", "evolution", "expected"),
    [
        (
            Ensemble(24, 13, 0.26273),
            Evolution(dt=0.2),
            ("N24-beta13-94ad48564b04bfe8", "N24-beta13-f98e30613a33d660"),
        ),
        (
            Ensemble(16, 8.6, seed=7, chain_length=4, thermaliser="heat_bath"),
            Evolution(2000, 0.5, "omelyan4", 0.5, True, cool_depth=2),
            ("N16-beta8.6-eb47b480ba868349", "N16-beta8.6-3da87637fef6f8ca"),
        ),
    ],
)
def test_the_keys_of_chains_and_trajectories(ensemble, evolution, expected):
    assert keys(ensemble, evolution) == expected


def test_the_key_of_twin_trajectories():
    assert Task(LYAPUNOV, Twins(12, 8)).key == "N12-beta8-a55d871f5f5caa19"


def test_a_new_setting_changes_keys_only_away_from_its_default():
    @dataclass(frozen=True)
    class Later(Ensemble):
        novelty: float = column(1.0, "A setting of a later release")

    now = keys(Ensemble(8, 6), Evolution())
    assert keys(Later(8, 6), Evolution()) == now
    assert not set(keys(Later(8, 6, novelty=2), Evolution())) & set(now)
