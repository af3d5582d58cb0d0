"""The examples in the manual run, and its reference agrees with the code."""

import re
import shlex
from dataclasses import fields

import pytest

from simcore.cli.main import main, parser
from simcore.config.plan import Plan
from simcore.config.schema import schema
from simcore.measurements.history import History
from tests.support import ROOT, Project, blocks, text

PAGES = [
    *sorted(ROOT.glob("*.md")),
    ROOT / "config/README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]


def test_the_python_examples():
    names = {}
    exec("\n".join(blocks("lattice-runs.md#From Python", "python")), names)
    assert names["run"]["Q"].size == 401
    assert names["critical"].v2 == pytest.approx(0.26273, abs=5e-6)


@pytest.mark.slow
def test_the_barrier_example(tmp_path, monkeypatch):
    """Counting gives ln κ_top = −1.48(14) there."""
    monkeypatch.chdir(tmp_path)
    exec(*blocks("lattice-runs.md#Keeping simulations from Python", "python"), names := {})
    assert abs(names["row"]["log_kappa_top"] + 1.48) < 3.5 * names["row"]["log_kappa_top_err"]


@pytest.mark.parametrize(
    ("section", "language", "option"),
    [
        ("The rate at one point", "tsv", ""),
        ("A first-order transition", "tsv", ""),
        ("Tang and Smit's rate", "tsv", ""),
        ("A theory against the temperature", "yaml", "--configfile="),
    ],
)
def test_the_other_inputs_are_accepted(tmp_path, section, language, option):
    (path := tmp_path / f"my.{language}").write_text(
        *blocks(f"lattice-runs.md#{section}", language)
    )
    assert main(["plan", f"{option}{path}"]) == 0


def test_the_xarray_example(tmp_path, monkeypatch, capsys):
    project = Project(tmp_path, results="results/quick")
    project.write("name\tN\tbeta", "N8_b6\t8\t6")
    project.run()
    monkeypatch.chdir(tmp_path)
    exec(*blocks("formats.md", "python"), {})
    row = project.summary()["N8_b6"]
    assert capsys.readouterr().out.split()[0] == row["kappa"]
    assert all(f"`{name.removesuffix('_err')}`" in text("formats.md") for name in row)


def test_the_configuration_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, language in {"my.yaml": "yaml", "my-points.tsv": "tsv", "dr.tsv": "text"}.items():
        (tmp_path / name).write_text(*blocks("configuration.md", language))
    assert main(["plan", "--configfile=my.yaml", "--config", "critical_couplings=dr.tsv"]) == 0
    assert re.search(r"cold +24 +13 +0.5 +0.26273 .* 64 ", capsys.readouterr().out)


def test_every_key_is_listed_with_its_default():
    sections = ("Keys", "The point", "Thermalisation", "Evolution and fit", "For cross-checks")
    page = "".join(text(f"configuration.md#{section}") for section in sections)
    listed = dict(re.findall(r"^\| `(\w+)` \|([^|]*)\|", page, re.M))
    assert listed.keys() == schema("config").keys.keys() | schema("point").keys.keys()
    rules = schema("point").keys
    defaults = {name: rule["default"] for name, rule in rules.items() if "default" in rule}
    defaults |= {f.name: f.default for f in fields(Plan) if type(f.default) in (str, int, float)}
    assert defaults.keys() > {"t_run", "configs", "model", "max_threads"}
    for name, default in defaults.items():
        expected = "2/3" if default == 2 / 3 else str(default).lower().removesuffix(".0")
        assert listed[name].strip(" `") == expected, name
    for name, rule in rules.items():
        row = re.search(rf"^\| `{name}` .*", page, re.M)[0]
        assert all(f"`{option}`" in row for option in rule.get("enum", ())), name


def test_every_key_of_a_history_is_listed():
    page = text("configuration.md#The keys of a history")
    assert [key for key in History.SCHEMA["properties"] if f"`{key}`" not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_commands_and_links(page):
    targets = " ".join(re.findall(r"^\.PHONY:(.*)", (ROOT / "Makefile").read_text(), re.M)).split()
    lines = "".join(blocks(page, "sh")).splitlines()
    for line in lines + re.findall(r"`((?:make|simcore \w+) [^`]+)`", text(page)):
        words = shlex.split(line, comments=True)
        if words[:1] == ["make"]:
            assert words[1] in targets
        elif words[:1] == ["simcore"] and words[1] != "run":
            parser().parse_args(words[1:])
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
