"""YAML is read as version 1.2, paths as a shell reads them, and Snakemake gets the same plan."""

import json
import sys
from pathlib import Path

import pytest
from snakemake.cli import parse_config
from snakemake.settings.types import ConfigSettings

from simcore.cli.options import configuration, readable_by_snakemake
from simcore.config.load import load_plan
from simcore.config.sources import read_again
from simcore.errors import InputError
from tests.support import DATA, Project


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", "/home/me")
    monkeypatch.setenv("HERE", str(tmp_path))
    monkeypatch.setenv("DISK", "big")
    monkeypatch.setenv("EMPTY", "")
    monkeypatch.delenv("UNSET", raising=False)
    Path("p.csv").write_text("name,N,beta,v2\na,8,6,0.2\n")


def snakemakes(file, entries=()):
    return ConfigSettings(config=parse_config(entries), configfiles=[file]).overwrite_config


def load(text, *entries, encoding="utf-8"):
    """By both ways, which must agree."""
    (file := Path("my.yaml")).write_text(f"points: $HERE/p.csv\n{text}", encoding=encoding)
    plan = load_plan(*configuration(file, list(entries)))
    file = Path(readable_by_snakemake(["--configfile", "my.yaml"])[1])
    assert load_plan(*read_again(snakemakes(file, entries), [file], entries)) == plan
    return plan


def test_numbers():
    plan = load("seed: 012\ndefaults: {t_run: 0700, t_therm: 1_000, t_gap: 1d2, g: 2/3, λ: .25}")
    (point,) = plan.points
    ensemble, (asked,) = point.ensemble, point.measurements
    assert (ensemble.seed, ensemble.t_therm, ensemble.t_gap) == (12, 1000, 100)
    assert asked.evolution.t_run == 700
    assert (point.g, ensemble.lam) == (2 / 3, 0.25)


@pytest.mark.parametrize("name", ["2031-04-05", "2031-13-45", "no", "on", "007", "1.10", "12:30"])
def test_a_folder_keeps_its_name(name):
    assert load(f"results: {name}").results == name
    assert load("", f"results={name}").results == name


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("$DISK/a", "big/a"),
        ("${DISK}_2", "big_2"),
        ("~/$DISK", "/home/me/big"),
        ("5$ $$DISK $(x)", "5$ $DISK $(x)"),
    ],
)
def test_paths_are_expanded(name, expected):
    assert load(f"results: {name}").results == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_encodings(encoding, capsys):
    assert load("results: März\r\n", encoding=encoding).results == "März"
    assert ("save it as UTF-8" in capsys.readouterr().err) == (encoding != "utf-8-sig")


def test_anchors_and_templates():
    (asked,) = load("seed: &s 010\ndefaults: {<<: {configs: *s}}").every_measurement
    assert asked.sampling.configs == 10
    assert load("__use_yte__: true\nseed: ?2 + 3").seed == 5


def test_a_change_replaces_its_key_in_any_spelling():
    text = "seed: 2\ndefaults: {rho: 2, T_run: 400, configs: 6}"
    (asked,) = load(text, "Seed='03'", "defaults={lambda: 0.25, t_run: 0500}").every_measurement
    assert (asked.ensemble.seed, asked.ensemble.lam) == (3, 0.25)
    assert (asked.evolution.t_run, asked.sampling.configs) == (500, 6)


def test_what_a_snakefile_changes_stays_changed():
    (file := Path("my.yaml")).write_text("points: p.csv\nseed: 010\nmine: 1\ndefaults: {dt: 0.1}")
    config = snakemakes(file)
    config["defaults"]["configs"] = config.pop("mine")
    expected = {"points": "p.csv", "seed": "010", "defaults": {"dt": 0.1, "configs": 1}}
    assert read_again(config, [file], [])[0] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("results: $UNSET/a", "line 2, key results: the variable UNSET in .* is not set"),
        ("results: $EMPTY/a", "the variable EMPTY"),
        ("results: ~no-such-user/a", "~no-such-user is no one's home"),
        ("results: a<b>", "cannot name a folder"),
        ("defaults: {t_run: 16:40}", "'16:40' is not a finite number"),
        ("defaults: {configs: 1.000}", "1 or 1000"),
        ("defaults:\nt_run: 500", "line 3, key t_run: this is a column; indent it"),
        ("defaults:\n\tt_run: 500", "line 3 has a tab"),
        ("seed:\xa02", "line 2 has a no-break space"),
        ("seed = 2", "line 2 has no `: ` after its key"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_code_page_is_not_guessed():
    with pytest.raises(InputError, match="save it as UTF-8"):
        load("results: März", encoding="cp1252")


def store_a_plan_of_release_1(results, **changes):
    plan = json.loads((DATA / "format-1" / "plan.json").read_text())
    plan["points"][0]["ensemble"].update(changes)
    (folder := Path(results, "store", "plan", "0123")).mkdir(parents=True)
    (folder / "plan.json").write_text(json.dumps(plan))


def test_a_correction_is_told_if_the_misread_run_is_stored(capsys):
    Path("p.csv").write_text("N  beta  v2   t_gap  t_therm\n8  6     0.2         400\n")
    load("seed: 011")
    assert capsys.readouterr().err == ""
    store_a_plan_of_release_1("results", seed=9, t_gap=400.0)
    load("seed: 011")
    said = capsys.readouterr().err
    assert "my.yaml, line 2: seed is 11, but release 1.0 ran it as 9. That run stays" in said
    assert "row 2: t_gap is empty, but release 1.0 ran it as 400" in said


@pytest.mark.parametrize(("name", "former"), [("$DISK/a", "$DISK/a"), ("010", "8")])
def test_a_folder_that_has_moved_is_told(capsys, name, former):
    store_a_plan_of_release_1(former)
    load(f"results: {name}")
    assert f"Release 1.0 wrote to {former}, which stays" in capsys.readouterr().err


def test_the_workflow_itself_reads_it_so(tmp_path):
    Path("my.yaml").write_text("points: p.csv\nresults: $DISK/2031-04-05", encoding="utf-16")
    run = [sys.executable, "-m", "simcore", "run", "--dry-run", "--configfile", "my.yaml"]
    said = Project(tmp_path).call([*run, "--config", "defaults={configs: 010, chain_length: 1}"])
    assert "big/2031-04-05/store" in said
    assert "needs 1 derive, 10 equilibrate, 10 evolve" in said
