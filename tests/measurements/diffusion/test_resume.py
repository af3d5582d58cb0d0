"""A job that is stopped anywhere continues to the same bits."""

from itertools import count

import pytest

from simcore.measurements.diffusion.evolve import evolve
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.ensemble.derive import derive
from simcore.measurements.ensemble.equilibrate import equilibrate
from simcore.point.ensemble import Ensemble
from simcore.storage import deadline
from simcore.storage.checkpoint import Checkpoints
from tests.support import assert_same_file

EVOLUTION = Evolution(t_run=70, topology=True)
OUTPUTS = ("fields.nc", "history.nc", "runs.nc")


class Stopped(Exception):
    pass


def run(folder, thermaliser="langevin", evolution=EVOLUTION):
    fields, history, runs = (folder / name for name in OUTPUTS)
    ensemble = Ensemble(6, 6, 0.28, thermaliser=thermaliser, chain_length=3, t_therm=10, t_gap=4)
    derive(ensemble, folder / "parameters.nc")
    if not history.exists():
        equilibrate(folder / "parameters.nc", 1, fields, history, checkpoint_seconds=0)
    evolve(fields, runs, evolution, checkpoint_seconds=0)


def stop_after(monkeypatch, stops):
    """Raise after the checkpoints whose running numbers are in `stops`. Returns the counter."""
    tick, ticks = Checkpoints.tick, count(1)

    def stopping(*arguments):
        tick(*arguments)
        if next(ticks) in stops:
            raise Stopped

    monkeypatch.setattr(Checkpoints, "tick", stopping)
    return ticks


@pytest.mark.parametrize("thermaliser", ["langevin", "heat_bath"])
def test_a_stop_at_every_checkpoint_repeats_no_work(tmp_path, monkeypatch, thermaliser):
    run(tmp_path / "whole", thermaliser)
    checkpoints = 5 + 3 * 2 + 3 * 3
    stop_after(monkeypatch, range(1, checkpoints + 1))
    for _ in range(checkpoints):
        with pytest.raises(Stopped):
            run(tmp_path / "cut", thermaliser)
    ticks = stop_after(monkeypatch, ())
    run(tmp_path / "cut", thermaliser)
    assert next(ticks) == 1
    for name in OUTPUTS:
        assert_same_file(tmp_path / "cut" / name, tmp_path / "whole" / name)
    assert not list((tmp_path / "cut").glob("*.work"))


@pytest.mark.parametrize(
    ("stop", "damaged"),
    [
        (8, "history.nc.work/state.nc"),
        (8, "history.nc.work/config-0.nc"),
        (17, "runs.nc.work/state.nc"),
        (17, "runs.nc.work/trajectory-0.nc"),
    ],
)
def test_a_truncated_checkpoint_is_redone(tmp_path, monkeypatch, capsys, stop, damaged):
    run(tmp_path / "whole")
    stop_after(monkeypatch, [stop])
    with pytest.raises(Stopped):
        run(tmp_path / "cut")
    path = tmp_path / "cut" / damaged
    path.write_bytes(path.read_bytes()[:-100])
    run(tmp_path / "cut")
    assert f"{damaged} is damaged" in capsys.readouterr().err
    for name in OUTPUTS:
        assert_same_file(tmp_path / "cut" / name, tmp_path / "whole" / name)


def test_the_checkpoint_of_other_settings_is_ignored(tmp_path, monkeypatch):
    run(tmp_path / "whole")
    stop_after(monkeypatch, [17])
    with pytest.raises(Stopped):
        run(tmp_path / "cut", evolution=Evolution(t_run=70, topology=True, dt=0.1))
    run(tmp_path / "cut")
    assert_same_file(tmp_path / "cut" / "runs.nc", tmp_path / "whole" / "runs.nc")


def test_a_job_that_is_out_of_time_saves_its_work_after_every_update(tmp_path, monkeypatch):
    """No checkpoint is ever due by the clock."""

    def in_one_job(folder):
        fields, history, runs = (folder / name for name in OUTPUTS)
        ensemble = Ensemble(6, 6, 0.28, chain_length=2, t_therm=10, t_gap=4)
        derive(ensemble, folder / "parameters.nc")
        if not history.exists():
            equilibrate(folder / "parameters.nc", 1, fields, history)
        evolve(fields, runs, EVOLUTION)

    in_one_job(tmp_path / "whole")
    monkeypatch.setattr(deadline, "passed", lambda: True)
    for _ in range((5 + 2 * 2 - 1) + (2 * 3 - 1)):
        with pytest.raises(deadline.OutOfTime):
            in_one_job(tmp_path / "cut")
    in_one_job(tmp_path / "cut")
    for name in OUTPUTS:
        assert_same_file(tmp_path / "cut" / name, tmp_path / "whole" / name)
