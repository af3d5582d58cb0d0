"""The column `phase`. At β = 6 and x = 0.036 the transition lies at y = 0.015, and jumps by 1.2."""

import pytest

import simcore
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.tasks.measurement import nothing_decided
from simcore.tasks.stage import with_ancestors
from tests.support import Project

NEAR = {"N": 16, "beta": 6, "x": 0.036, "configs": 2, "chain_length": 1, "t_run": 60}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"y": 0.05, "phase": "broken"}, "no broken phase .* transition lies near y = 0.015"),
        ({"y": -0.1, "phase": "symmetric"}, "no symmetric phase"),
        ({"x": 0.3, "y": 0.1, "phase": "broken"}, "only a crossover"),
        ({"x": 0.3, "y": -0.5, "phase": "symmetric"}, "only a crossover"),
        ({"y": 0.05, "phase": "broken", "method": "barrier"}, "no broken phase"),
        ({"y": 0.01, "phase": "symmetric", "method": "barrier"}, "by diffusion"),
        ({"phase": "broken", "method": "transition"}, "both phases"),
        ({"x": None, "v2": 0.3, "phase": "broken"}, "needs dynamics overdamped"),
        ({"x": None, "model": "pure_gauge", "dynamics": "overdamped", "phase": "broken"}, "pure"),
    ],
)
def test_a_phase_that_is_not_there_is_refused(columns, message):
    with pytest.raises(InputError, match=f"column phase: .*{message}"):
        simcore.measure(**NEAR | columns)


@pytest.mark.parametrize(
    ("columns", "phase", "condensate"),
    [
        ({"y": 0.01}, "broken", 1.45),
        ({"y": 0.013, "phase": "symmetric"}, "symmetric", 0.03),
        ({"y": 0.016, "phase": "broken"}, "broken", 1.2),
    ],
)
def test_chains_keep_to_the_stable_phase_or_the_one_asked_for(columns, phase, condensate):
    row = simcore.measure(**NEAR | columns)
    assert row["phase"] == phase and "phase" not in row["warnings"]
    assert row["condensate"] == pytest.approx(condensate, abs=0.25)


def test_chains_that_melt_are_caught():
    row = simcore.measure(**NEAR, y=0.0235, phase="broken", t_therm=400)
    assert "chains left the broken phase" in row["warnings"]
    assert row["phase"] == "symmetric"


def test_only_rows_that_can_be_in_two_phases_have_other_chains_than_in_release_1_1(tmp_path):
    project = Project(tmp_path)
    rows = ["hot,0.036,0.03,", "cold,0.036,-0.03,", "cross,0.3,-0.3,broken", "near,0.036,0.013,"]
    project.write("name,x,y,phase", *rows)
    points = load_plan(
        {"points": str(tmp_path / "points.tsv"), "defaults": {"N": 12, "beta": 6}}
    ).points
    walks = [with_ancestors(p.measurements[0].tasks(nothing_decided))[0] for p in points]
    assert [walk.settings.phase for walk in walks] == [None, None, None, "broken"]
    assert [walk.key for walk in walks[:3]] == [
        "N12-beta6.66739-918fa5f2326d6e48",
        "N12-beta6.66739-6a53b0ef7f832a0c",
        "N12-beta6.66739-045e00f6a75f91ae",
    ]
    assert [note.code for note in points[3].notes] == ["stable_phase_in_doubt"]
