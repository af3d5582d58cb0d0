import json
import re

import pytest

from simcore.cli.main import main
from simcore.measurements.registry import STAGES
from tests.support import Project


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_plan_prints_couplings_costs_and_a_cheaper_size(tmp_path, capsys):
    (tmp_path / "p.csv").write_text("name,N,beta,beta_c\neven,24,12,12\nodd,23,12,12\n")
    assert main(["plan", "p.csv", "--cost"]) == 0
    text = capsys.readouterr().out
    header, _, even, odd = (line.split() for line in text.splitlines()[:4])
    even, odd = dict(zip(header, even, strict=True)), dict(zip(header, odd, strict=True))
    assert (even["v2"], even["beta_H"], even["Tc/T"]) == ("0.26273", "0.34772", "1")
    assert float(odd["cpu_s"]) > float(even["cpu_s"])
    assert re.search("note: odd: N=2[24] is", text)  # which of them depends on the vector width
    assert "note: even" not in text


def test_plan_gives_a_range_only_for_work_that_is_chosen_in_rounds(tmp_path, capsys):
    totals = {}
    for method in ("diffusion", "barrier"):
        (tmp_path / "p.csv").write_text(f"N,beta,v2,method\n16,13,0.26273,{method}\n")
        assert main(["plan", "p.csv", "--cost"]) == 0
        text = capsys.readouterr().out
        found = re.search(r"total: (\d+) s.*\n(?:range: (\d+) to (\d+) s)?", text)
        totals[method] = [int(number) for number in found.groups() if number]
    assert len(totals["diffusion"]) == 1
    total, least, most = totals["barrier"]
    chosen = (most - least) / (2.5 - 0.4)  # the rest is the start of the run
    assert total / 2 < chosen < total
    assert total - least == pytest.approx(0.6 * chosen, abs=2)


def test_a_name_prints_in_an_ascii_locale(tmp_path):
    project = Project(tmp_path)
    project.write("name\tbeta", "heiß\t6")
    project.command()
    project.environment["PYTHONIOENCODING"] = "ascii"
    assert r"hei\xdf" in project.simcore("plan")


def test_status_of_a_run_that_has_not_begun(capsys):
    assert main(["status"]) == 0
    assert "0 of 26 points done" in capsys.readouterr().out


def test_bench_prints_one_json_object(capsys):
    assert main(["bench", "--size", "8", "--model", "pure_gauge", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["size"], result["model"]) == (8, "pure_gauge")
    ratios = ("ns_per_site_step", "fraction_of_peak", "kick_over_step", "topology_over_trajectory")
    ratios += ("rate_call_over_interp", "rate_call_numba_ns")
    assert all(result[name] > 0 for name in ratios)


def test_init_overwrites_nothing(tmp_path, capsys):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/paper.tsv").write_text("mine")
    assert main(["init", "."]) == 0
    assert (tmp_path / "config/paper.tsv").read_text() == "mine"
    (tmp_path / "Snakefile").write_text("my rules")
    assert main(["init", "."]) == 1
    assert "Snakefile exists already" in capsys.readouterr().err
    assert (tmp_path / "Snakefile").read_text() == "my rules"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan lost.tsv", "lost.tsv does not exist"),
        ("status --config seed", "not of the form KEY=VALUE"),
        ("bench --size 3", "the smallest lattice is 4"),
    ],
)
def test_a_mistake_is_named(capsys, arguments, message):
    assert main(arguments.split()) == 1
    assert message in capsys.readouterr().err


def test_the_help_lists_only_the_commands_for_people(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    listed = set(re.findall(r"^    (\w+)", capsys.readouterr().out, re.MULTILINE))
    assert listed >= {"plan", "init", "run", "status", "clean", "bench"}
    assert listed.isdisjoint({*STAGES, "work", "summary", "figures", "report"})
