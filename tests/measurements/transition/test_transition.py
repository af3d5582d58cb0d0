"""Rows with `method: transition`, on the lattice."""

from contextlib import suppress
from math import hypot, isnan

import pytest

import simcore
from simcore.errors import InputError
from simcore.measurements.transition import box_for
from simcore.measurements.transition.settings import Circuit
from simcore.measurements.transition.stages import trip
from simcore.storage.checkpoint import Checkpoints
from tests.support import Project, assert_same_file, text


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": 0.12}, "column x: .* crossover"),
        ({"x": 0.001}, "column x: .* from x = 0.01 on"),
        ({"x": None}, "column x: a value is required"),
        ({"y": 0.01}, "column y: method transition finds y"),
        ({"N": 15}, "column N: .* even N"),
        ({"v2": 0.3}, "column v2"),
        ({"model": "pure_gauge"}, "column x"),
        ({"dynamics": "hamilton"}, "column dynamics"),
        ({"max_configs": 2}, "column max_configs"),
        ({"target_error": 1e-6}, "target_error"),
        ({"method": "barrier", "y": -0.1, "target_error": 1e-4}, "target_error.* at least 0.001"),
    ],
)
def test_a_row_that_cannot_be_served_says_why(columns, message):
    with pytest.raises(InputError, match=message):
        simcore.measure(**{"N": 16, "beta": 6, "x": 0.04, "method": "transition", **columns})


def test_a_weaker_transition_gets_a_larger_box():
    assert 16 <= box_for(8, 0.015) <= box_for(8, 0.036) < box_for(8, 0.06) < box_for(8, 0.08)
    assert box_for(8, 0.097) is None and box_for(8, 0.2) is None


def test_a_box_that_tunnels_gives_no_number():
    row = simcore.measure(N=8, beta=5, x=0.07, method="transition", target_error=0.002)
    assert isnan(row["y_c"]) and isnan(row["condensate_jump"])
    assert "too small to hold the two phases apart" in row["warnings"]


def test_a_trip_continues_to_the_same_bits(tmp_path, monkeypatch):
    circuit = Circuit(8, 6, 0.03, y=0.02, slowness=0.2)
    trip(tmp_path / "whole.nc", circuit, 1)
    tick, stops = Checkpoints.tick, []

    def stopping(checkpoints, fraction, save):
        if fraction > 0.3 * (len(stops) + 1):
            tick(checkpoints, fraction, save)
            stops.append(fraction)
            raise KeyboardInterrupt

    monkeypatch.setattr(Checkpoints, "tick", stopping)
    for _ in range(4):
        with suppress(KeyboardInterrupt):
            trip(tmp_path / "cut.nc", circuit, 1, checkpoint_seconds=0)
    assert len(stops) == 3
    assert_same_file(tmp_path / "cut.nc", tmp_path / "whole.nc")


def test_two_rows_lie_on_the_slope_that_each_gives(tmp_path):
    """Clausius and Clapeyron: a check of the free energy against the jumps."""
    project = Project(tmp_path)
    project.defaults = "{N: 12, beta: 5, method: transition, target_error: 0.0009, y: 0.3}"
    project.write("name,x", "strong,0.024", "weak,0.032")
    assert "~" in project.simcore("plan")
    project.run()
    rows = list(project.summary().values())
    strong, weak = ({k: float(v) for k, v in r.items() if "y_c" in k or "jump" in k} for r in rows)
    error = hypot(strong["y_c_err"], weak["y_c_err"])
    expected = -0.008 * (strong["dy_c_dx"] * weak["dy_c_dx"]) ** 0.5
    assert weak["y_c"] - strong["y_c"] == pytest.approx(expected, abs=3 * error)
    assert error < 0.1 * abs(expected)
    assert strong["condensate_jump"] > weak["condensate_jump"] > 1
    assert (rows[0]["y"], rows[0]["method"], rows[0]["model"]) == ("", "transition", "higgs")
    assert all(f"`{name.removesuffix('_err')}`" in text("formats.md") for name in rows[0])
    assert project.path("points/weak.png").exists()
    assert f"{weak['y_c']:.5f}" in project.simcore("status")
    assert project.run() == {}
