"""What a configuration says about a history reaches its chains."""

import sys

import numpy as np
import pandas as pd
import pytest

from simcore.cli.main import main
from simcore.config.load import load_plan
from simcore.config.sources import read_again
from simcore.couplings import read_theory
from simcore.errors import InputError
from simcore.measurements.barrier.planner import LadderRound
from simcore.theory.epochs import Theory
from tests.support import ROOT, Project
from tests.theory.couplings.samples import in_gev, ratios, second_rise

LATTICES = [{"N": 16, "beta": 9}]
HISTORY = "history: {couplings: t.csv, lattices: [{N: 12, beta: 7}, {N: 16, beta: 9}]}"


def scan(defaults=None, **history):
    history = {"couplings": "standard_model", "lattices": LATTICES, **history}
    return load_plan({"history": history, "defaults": defaults}).points[0].measurements[0].scan


def temperatures(theory, *ends):
    return [epoch.T for epoch in theory.stops(*ends)]


def test_monotonic_theories_keep_the_temperatures_of_release_1_1():
    assert temperatures(Theory.of_standard_model(), 128, 168) == [
        168,
        164,
        162,
        160,
        158,
        156,
        152,
        144,
        136,
        128,
    ]
    singlet = read_theory(ROOT / "config/singlet-couplings.tsv").theory.with_z(0)
    assert temperatures(singlet, 146, 162) == [162, 160, 156, 155, 154.5, 152, 151, 150, 148, 146]


@pytest.mark.parametrize("column", ["y", "x"])
def test_a_second_rise_is_traced(column):
    table = second_rise()
    if column == "x":  # the same barrier, from a larger x at a constant y
        flat = np.maximum(ratios(table["T"])["y"], -1.3)
        table = table.assign(x=(0.29 * flat / table["y"]).where(flat == -1.3, 0.29), y=flat)
    theory = read_theory(table).theory
    stops = theory.stops(96, 170)[::-1]
    T = np.linspace(96, 126, 100)
    line = np.interp(T, [epoch.T for epoch in stops], [epoch.barrier for epoch in stops])
    exact = np.array([theory.at(each).barrier for each in T])
    assert np.ptp(exact) > 7
    assert np.abs(line - exact).max() < 0.35
    assert 110 in temperatures(theory, 105, 170)
    assert set(temperatures(theory, 105, 170)) - {105} < set(temperatures(theory, 96, 170))


def test_a_ladder_does_not_retrace_couplings_that_turn_back(tmp_path):
    y = [-1.3, -1.1, -0.9, -1.1, -1.3, -0.9, -0.5, -0.1, 0.2]
    ratios(range(90, 171, 10), x=0.3, y=y).to_csv(tmp_path / "t.csv", index=False)
    rising = scan(couplings=str(tmp_path / "t.csv"))
    assert len(rising.on_ladder) < len(rising.stops)
    assert set(rising.on_ladder) == set(map(rising.model, rising.stops))
    assert np.all(
        np.diff([rung.v2 for rung in LadderRound.first(rising.ladder, rising.on_ladder).path]) > 0
    )


def test_defaults_reach_the_ladder_and_the_counts(capsys):
    shared = {"dt": 0.04, "eta": 5, "precision": "float64", "seed": 7}
    ladder = {"barrier_depth": 3, "barrier_top": 0.3, "barrier_rho": 2, "target_error": 0.7}
    walk = {"t_therm": 500, "cool_interval": 0.5, "cool_depth": 2, "calibrate_interval": 10}
    lengths = {"t_run": 900, "chain_length": 3, "configs": 90, "fit_min": 30, "fit_max": 90}
    made = scan({**shared, **ladder, **walk, **lengths, "max_configs": 500, "improved": False})
    chains, window, number = made.counting(made.stops[0])
    assert vars(made.ladder).items() >= {**shared, **ladder, "most_chains": 500}.items()
    assert vars(chains).items() >= {**shared, **walk, "t_walk": 2700, "beta": 9}.items()
    assert (window.fit_min, window.fit_max, number) == (30, 90, 30)
    assert "no effect" not in capsys.readouterr().err


def test_defaults_without_effect_are_named_and_change_no_key(capsys):
    given = {"rho": 2, "N": 8, "chain_length": 3, "target_error": 0.1, "eta": 10}
    made = scan(given, target_error=1, z=0)
    assert (
        "no effect on the history: rho, N, chain_length, target_error\n" in capsys.readouterr().err
    )
    assert made == scan(target_error=1, z=0)
    assert made.identity.keys() == {"N", "beta", "epochs", "target_error"}


@pytest.mark.parametrize(
    ("defaults", "message"),
    [
        ({"dt": 0.5}, "defaults.dt: dt = 0.5 is unstable"),
        ({"max_configs": 10}, "defaults.max_configs: 10 is below"),
        ({"fit_min": 100}, "defaults.fit_min: .* must be at least"),
        ({"t_run": 10}, "defaults.t_run: .* ends beyond"),
    ],
)
def test_defaults_that_do_not_suit_are_refused(defaults, message):
    with pytest.raises(InputError, match=message):
        scan(defaults)


def test_a_file_may_have_the_name_of_the_built_in_theory(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ratios(x=0.2).to_csv("standard_model", index=False)
    assert scan(couplings="./standard_model").stops[0].x == 0.2
    assert scan().stops[0].x > 0.28
    assert "write ./standard_model" in capsys.readouterr().err
    with pytest.raises(InputError, match=r"history\.where: it needs a table"):
        scan(where={"id": 1})


def test_the_scale_may_be_a_key(tmp_path):
    in_gev().drop(columns="mu3").to_csv(path := tmp_path / "t.csv", index=False)
    assert scan(couplings=str(path), mu3="T").stops[0].y == pytest.approx(ratios()["y"][8])
    with pytest.raises(InputError, match=r"key history\.mu3: .* no column 'Q'"):
        scan(couplings=str(path), mu3="Q")


@pytest.mark.parametrize("table", [ratios(), in_gev()])
def test_a_table_of_couplings_is_no_table_of_points(tmp_path, capsys, table):
    table.to_csv(tmp_path / "t.csv", index=False)
    assert main(["plan", str(tmp_path / "t.csv")]) == 1
    assert "is a table of couplings" in capsys.readouterr().err


def test_every_configfile_counts_and_a_note_stands_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    both = pd.concat([ratios(id="a", mS=300), ratios(id="b", mS=400, x=0.2)])
    both.to_csv("t.csv", index=False)
    (tmp_path / "a.yaml").write_text(HISTORY)
    (tmp_path / "b.yaml").write_text("history: {where: {id: b}}")
    arguments = ["--configfile", "a.yaml", "--configfile=b.yaml"]
    assert main(["plan", *arguments]) == 0
    planned = "".join(capsys.readouterr())
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "-nq"]
    for output in (planned, Project(tmp_path).call([*snakemake, *arguments])):
        assert output.count("columns mS are not read") == 1


def test_every_config_entry_counts(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["snakemake", "--config", "seed=3", "-C", "results=r"])
    assert read_again({"results": "r"}, [], ["results=r"])[0] == {"seed": 3, "results": "r"}
