"""Users' simulations are found by these keys. Those of simulations must never change."""

from dataclasses import dataclass

import pytest

from simcore.base.columns import column
from simcore.config.load import load_plan
from simcore.measurements.diffusion.evolve import EVOLVE
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.ensemble.equilibrate import chains_of
from simcore.measurements.lyapunov import LYAPUNOV, Twins
from simcore.point.ensemble import Ensemble
from simcore.tasks.stage import Task, with_ancestors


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


def keys_of_first_round(config):
    """The last key of each stage, but for the sheets, whose keys follow the code that draws.

    A ladder first looks for the survey that release 1.1 made of it: that one's key is given.
    """
    (measurement,) = load_plan(config).every_measurement
    with pytest.raises(Asked) as asked:
        measurement.tasks(ask)
    tasks = with_ancestors(asked.value.args)
    return {task.stage.name: task.key for task in tasks if not callable(task.stage.version)}


class Asked(Exception):
    pass


def ask(task):
    raise Asked(task)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "N,beta,v2,target_error\n8,6,0.28,0.1",
            {
                "derive": "N8-beta6-92de3ce327ec1a11",
                "equilibrate": "N8-beta6-92de3ce327ec1a11",
                "evolve": "N8-beta6-662eded882e9f0f7",
                "average": "N8-beta6-da30cfa50141fe08",
                "fit": "N8-beta6-193e403d0c45d4ee",
                "choose": "N8-beta6-83b48c233cf1f24b",
            },
        ),
        (
            "N,beta,x,y,target_error\n16,8,0.29,0.2,0.1",
            {
                "walk": "N16-beta8.66739-c303bfb354cf577d",
                "count": "N16-beta8-797b7d1ff50ce7aa",
                "recount": "N16-beta8-224e3dc306554592",
            },
        ),
        (
            "N,beta,v2,method\n16,13,0.26273,barrier",
            {"rung": "N16-beta13-375b9a07a7f2d218", "survey": "N16-beta13-b588c6b82fa3081f"},
        ),
        (
            "N,beta,x,y,method\n16,8,0.05,-0.1,barrier",
            {
                "rung": "N16-beta8.66739-94629851d8ad2cbd",
                "survey": "N16-beta8.66739-6e6bfc13646ddbb3",
            },
        ),
    ],
    ids=["diffusion", "overdamped", "barrier", "first-order barrier"],
)
def test_the_keys_of_every_stage_of_a_row(tmp_path, table, expected):
    (tmp_path / "p.csv").write_text(table)
    assert keys_of_first_round({"points": str(tmp_path / "p.csv")}) == expected


def test_the_keys_of_a_history():
    history = {"couplings": "standard_model", "z": 0, "lattices": [{"N": 16, "beta": 9}]}
    assert keys_of_first_round({"history": history}) == {
        "rung": "N16-beta9.66739-a7142c99ddcb55e9",
        "survey": "N16-beta9.66739-6e6819ad1df088f4",
    }
