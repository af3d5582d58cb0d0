"""simcore rate and simcore export, on a made-up atlas."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from simcore.atlas.plots import scan_figure
from simcore.cli import rate as command
from simcore.cli.main import main
from simcore.storage import netcdf
from tests.atlas.potentials import Quartic
from tests.atlas.toy import TOY, theory
from tests.support import ROOT, read_csv


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    netcdf.write(tmp_path / "toy.nc", "atlas", TOY.record)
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
        file.truncate(1_001_000_000)
    assert rate("huge.csv", "--by", "model") == 1
    assert "limit of 1000 MB" in capsys.readouterr().err


def test_an_answer_needs_no_compiler_and_no_workflow():
    program = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); from simcore.cli.main import main; "
        "main(['rate', 'standard_model']); main(['export', '--format=csv', '--output=map.csv']); "
        "assert not {'numba', 'snakemake', 'matplotlib', 'scipy', 'xarray'} & sys.modules.keys()"
    )
    assert "crossover" in subprocess.check_output([sys.executable, "-c", program], text=True)
    assert read_csv("map.csv")


def scan_of(path, theories, **options):
    """`theories` are pairs of a table and its further columns, which come first."""
    parts = [pd.concat([pd.DataFrame(own, table.index), table], axis=1) for table, own in theories]
    pd.concat(parts).to_csv(path, index=False, **options)


def column(name, path="out.csv"):
    return [row[name] for row in read_csv(path)]


@pytest.mark.parametrize("words", ["g.csv --by m a", "g.csv --by m --by a", "--by m a m g.csv"])
def test_parameters_name_the_theories_and_stay_numbers(words, capsys):
    grid = [(m, a) for m in (-0.5, 2.0) for a in (-1e-05, 3.0)]
    scan_of("g.csv", [(theory(0.04, 145 + m + a), {"m": m, "a": a}) for m, a in grid])
    assert rate(*words.split(), "--output=out.csv") == 0
    found = pd.read_csv("out.csv")
    assert list(zip(found["m"], found["a"], strict=True)) == grid
    assert found["T_c"].tolist() == pytest.approx([145 + m + a for m, a in grid], abs=1e-3)
    assert rate("g.csv") == 1 and "--by m a" in capsys.readouterr().err


@pytest.mark.parametrize("separator", [",", "\t", ";", " "])
@pytest.mark.parametrize("last", [False, True])
def test_a_name_may_have_a_hash(separator, last):
    names = ["A", "BM #2", "BM #3", "p#4"]
    table = pd.concat(theory(0.04, 145 + i).assign(model=name) for i, name in enumerate(names))
    order = [*table] if last else ["model", *table.columns[:-1]]
    text = table[order].to_csv(index=False, sep=separator).splitlines()
    text[2] += "" if separator == " " else " # checked"
    with open("h.txt", "w") as file:
        file.write("\n".join(text))
    assert rate("h.txt", "--by=model", "--output=out.csv") == 0
    assert column("model") == names
    assert list(map(float, column("T_c"))) == pytest.approx([145, 146, 147, 148], abs=1e-3)


@pytest.mark.parametrize("mark", ["nan", "NA", "None", "-1", "0", "-999", "inf", "failed"])
def test_a_theory_in_which_no_bubbles_were_found_has_no_answer(mark):
    cells = [(0.04, "149"), (0.04, mark), (0.3, mark), (0.04, "")]
    scan_of("n.csv", [(theory(x), {"id": i, "Tn": T_n}) for i, (x, T_n) in enumerate(cells)])
    assert rate("n.csv", "--by=id", "--T-n=Tn", "--output=out.csv") == 0
    assert column("transition") == ["first-order", "", "crossover", "first-order"]
    given, failed, _, empty = read_csv("out.csv")
    assert given["T_n"] == "149.0" and failed["survival"] == ""
    assert "row 14, column Tn" in failed["warnings"] and "no nucleation" in failed["warnings"]
    assert float(empty["T_n"]) < float(empty["T_c"]) and "T_n is computed" in empty["warnings"]


@pytest.mark.parametrize(
    ("heading", "unit", "value"),
    [("Tn [TeV]", "", 0.149), ("Tn/MeV", "", 149000), ("Tn (GeV)", "", 149), ("Tn", "TeV", 0.149)],
)
def test_the_column_of_T_n_may_have_a_unit(tmp_path, heading, unit, value):
    header, rest = theory(0.04).assign(**{heading: value}).to_csv(index=False).split("\n", 1)
    (tmp_path / "u.csv").write_text(f"{header}\n{f'GeV,,,,{unit}' if unit else ''}\n{rest}")
    assert rate("u.csv", "--T-n=Tn", "--output=out.csv") == 0
    assert column("T_n") == ["149.0"]


def test_a_cause_is_printed_whole(capsys):
    rate("scan.csv", "--by=model")
    (line,) = [each for each in capsys.readouterr().err.splitlines() if " failed: " in each]
    assert "a value is required" in line and "delete the row" in line


def test_the_files_are_written_though_nobody_reads_the_screen(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    words = ["rate", "scan.csv", "--by=model", "--atlas=toy.nc", "--plot=p.png", "--output=out.csv"]
    command = [sys.executable, "-m", "simcore", *words]
    assert subprocess.run(command, stdout=writing, stderr=writing).returncode == 0
    os.close(writing)
    assert (tmp_path / "p.png").stat().st_size > 0 and len(read_csv("out.csv")) == 4


def test_lack_of_memory_is_told(monkeypatch, capsys):
    monkeypatch.setattr(command.CouplingsTable, "read", lambda *_: np.empty(2**58))
    assert rate("scan.csv") == 1
    assert "not enough memory" in capsys.readouterr().err


def legend_of(*words):
    rate(*words, "--output=out.csv")
    figure, _ = scan_figure(TOY, pd.read_csv("out.csv").fillna({"transition": ""}))
    return {line.get_label(): len(line.get_xdata()) for line in figure.axes[0].lines}


def test_the_plot_of_a_scan_accounts_for_every_theory():
    drawn = legend_of("scan.csv", "--by=model", "--T-n=Tn")
    assert drawn["survival > 0.5, after reheating"] == drawn["crossover, at $T_*$"] == 1
    assert "not drawn: 2 without an answer" in drawn
    T = np.arange(90, 130, 0.5)
    scan_of("v.csv", [(Quartic(120.2, s).table(T), {"id": s}) for s in (0, 0.6, 0.7, 1.8)])
    drawn = legend_of("v.csv", "--by=id")
    assert (drawn["survival ≤ 0.5, after reheating"], drawn["survival > 0.5, after reheating"]) == (
        2,
        1,
    )
    assert "not drawn: 1 with crossover" in drawn
