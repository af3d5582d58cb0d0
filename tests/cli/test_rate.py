"""simcore rate and simcore export, on a made-up atlas."""

import subprocess
import sys

import pandas as pd
import pytest

from simcore.cli import rate as command
from simcore.cli.main import main
from simcore.storage import netcdf
from tests.atlas.toy import theory, toy_record
from tests.support import ROOT, read_csv


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    netcdf.write(tmp_path / "toy.nc", "atlas", toy_record())
    failed = theory(0.05)
    failed.loc[4, "y"] = float("nan")
    parts = {"=1+1": theory(0.3), "failed": failed, "far": theory(0.6), "strong": theory(0.03)}
    table = pd.concat(part.assign(model=name) for name, part in parts.items())
    table.assign(Tn=table["model"].map({"strong": 149.0})).to_csv("scan.csv", index=False)


def rate(*words):
    return main(["rate", *words, "--atlas", "toy.nc"])


def test_every_theory_keeps_its_row_and_its_name_stays_text(tmp_path, capsys):
    assert rate("scan.csv", "--by", "model", "--T-n=Tn", "--output=out.csv", "--plot=p.png") == 0
    rows = {row["model"]: row for row in read_csv("out.csv")}
    assert list(rows) == ["'=1+1", "failed", "far", "strong"]
    assert "scan.csv, row 18, column y" in rows["failed"]["warnings"]
    assert "x = 0.6 lies outside the map" in rows["far"]["warnings"]
    assert rows["far"]["T_star"] == rows["failed"]["T_c"] == rows["'=1+1"]["T_n"] == ""
    assert rows["strong"]["T_n"] == "149.0" and "not read" not in rows["strong"]["warnings"]
    assert "2 of 4 theories" in capsys.readouterr().out
    assert rate("scan.csv", "--where=model=strong", "--T-n=149", "--output=one.csv") == 0
    assert read_csv("one.csv")[0]["log_washout"] == rows["strong"]["log_washout"]
    assert (tmp_path / "p.png").stat().st_size > 0


def test_columns_are_named_on_the_command_line(tmp_path, capsys):
    theory(0.03).drop(columns="x").rename(columns={"y": "mass"}).to_csv("one.csv", index=False)
    assert rate("one.csv", "--columns", "y=mass", "x=0.03", "--T-n=149", "--plot=p.pdf") == 0
    assert "150.000(33)" in capsys.readouterr().out
    assert (tmp_path / "p.pdf").stat().st_size > 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("scan.csv", "option --by"),
        ("scan.csv --by id", "no one column 'id'"),
        ("scan.csv --columns y", "NAME=VALUE"),
        ("scan.csv --by model --output scan.csv", "would be overwritten"),
        ("scan.csv --by model --output .", "not a plain file"),
        ("scan.csv --by model --plot p.doc", "must end in"),
        ("scan.csv --by model --T-min 150 --T-max 140", "must lie below"),
        ("scan.csv --where model=far", "outside the map"),
        ("standard_model --by model", "no table"),
        ("absent.csv", "absent.csv: cannot be read"),
    ],
)
def test_bad_input_is_told(words, message, capsys):
    assert rate(*words.split()) == 1
    assert message in capsys.readouterr().err


def test_too_many_theories_or_rows_are_refused(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(command, "MOST_THEORIES", 3)
    assert rate("scan.csv", "--by", "model") == 1
    assert "past the limit of 3 theories" in capsys.readouterr().err
    with open(tmp_path / "huge.csv", "w") as file:
        file.truncate(501_000_000)
    assert rate("huge.csv", "--by", "model") == 1
    assert "limit of 500 MB" in capsys.readouterr().err


def test_an_answer_needs_no_compiler_and_no_workflow():
    program = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); from simcore.cli.main import main; "
        "main(['rate', 'standard_model']); main(['export', '--format=csv', '--output=map.csv']); "
        "assert not {'numba', 'snakemake', 'matplotlib', 'scipy', 'xarray'} & sys.modules.keys()"
    )
    assert "crossover" in subprocess.check_output([sys.executable, "-c", program], text=True)
    assert read_csv("map.csv")
