"""What Snakemake's own options show of the workflow is true."""

import re
import sys
import zipfile
from itertools import pairwise

import pytest
from snakemake.settings.types import DAGSettings

from simcore.config.load import load_plan
from simcore.measurements.registry import STAGES
from simcore.workflow.next_round import Planner
from simcore.workflow.request import read_request
from simcore.workflow.run import PlanStore
from tests.support import ROOT, TABLE, Project

FIVE_STEPS = ("derive", "equilibrate", "evolve", "average", "fit")
OWN_RULE = """
rule mine:
    input: "results/summary.csv"
    output: "mine.csv"
    shell: "cp {input} {output}"
"""


@pytest.fixture
def fresh(tmp_path):
    project = Project(tmp_path)
    project.write(*TABLE)
    return project


def test_the_rule_graph_of_a_finished_run_has_the_five_steps_in_a_row(project):
    project.run("--rulegraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', project.output))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", project.output)}
    assert edges >= set(pairwise(FIVE_STEPS))


def test_a_run_stops_where_it_is_told_and_each_job_does_its_own_stage(fresh, finished):
    assert fresh.run("--omit-from", "fit").keys() == set(FIVE_STEPS[:-1])
    assert fresh.run("--until", "fit") == {"fit": 2}
    assert fresh.rules().count("fit") == 1
    assert not fresh.path("summary.csv").exists()
    assert fresh.run("--until", "summary") == {"summary": 1}
    assert fresh.summary() == finished.summary()


@pytest.mark.parametrize(
    ("row", "stages"),
    [
        ("N,beta,v2\n4,6,0.3", (*FIVE_STEPS, "sheet")),
        ("N,beta,v2,target_error\n4,6,0.3,0.1", (*FIVE_STEPS, "choose")),
        ("N,beta,x,y\n8,4,0.3,0.2", ("walk", "count", "walk_sheet")),
        ("N,beta,v2,method\n16,13,0.26,barrier", ("rung", "survey")),
        ("N,beta,x,method\n16,8,0.05,transition", ("trip", "locate")),
    ],
)
def test_until_and_omit_from_work_for_every_stage(tmp_path, monkeypatch, row, stages):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.csv").write_text(row)
    store = PlanStore(load_plan({"points": "p.csv"}))

    def planned(**options):
        request = read_request(DAGSettings(**options), store)
        return {unit.stage.name for unit in Planner(store, request).next_round().units.values()}

    for position, stage in enumerate(stages):
        assert planned(until={stage}) == set(stages[: position + 1])
        assert planned(omit_from={stage}) == set(stages[:position])


def test_a_dry_run_names_each_jobs_points_units_and_files(fresh):
    fresh.run("--dry-run")
    for name, beta in (("a", 6), ("b", 8)):
        folder = rf"N4-beta{beta}-\w+/"
        assert re.search(
            f"{name}: evolve chains 0-1 -> results/store/evolve/{folder}", fresh.output
        )
        assert re.search(f"{name}: fit -> results/store/fit/{folder}fit.nc", fresh.output)


def test_every_rule_says_what_it_makes_and_the_five_steps_are_written_out(fresh):
    fresh.run("--list-rules")
    lines = dict(re.findall(r"^(\w+)(?: \((.*)\))?$", fresh.output, re.MULTILINE))
    assert all(len(line.split()) > 5 for line in lines.values())
    for name, stage in STAGES.items():
        assert re.fullmatch(rf"\w+ .+\. Makes .*{stage.writes[-1].name} in store/.*", lines[name])
    written = (ROOT / "workflow/rules/diffusion.smk").read_text(encoding="utf-8")
    assert tuple(re.findall(r"^rule (\w+):", written, re.MULTILINE)) == FIVE_STEPS


@pytest.mark.parametrize("where", [(), ("--profile", ROOT / "profiles/slurm")])
def test_resources_of_evolve_apply_to_fields_that_are_not_kept(fresh, where):
    fresh.write("name\tbeta\tkeep_fields", "a\t6\tno")
    fresh.run("--dry-run", *where, "--set-resources", "evolve:mem_mb=4321")
    job = re.search(r"evolve \(threads=1, mem_mb=4321.*\n(.*)", fresh.output)
    assert "a: evolve chains 0-1" in job[1]


def test_snakemakes_report_has_the_figures(project):
    project.run("--report", "out.zip")
    with zipfile.ZipFile(project.folder / "out.zip") as report:
        names = {name.rpartition("/")[2] for name in report.namelist()}
    assert names >= {"kappa_vs_beta.png", "a.png", "b.png", "summary.csv"}


def test_init_writes_a_snakefile_that_takes_the_users_rules(project):
    project.command()
    simcore = [sys.executable, "-m", "simcore"]
    project.call([*simcore, "init", "."])
    assert not (project.folder / "workflow").exists()
    with open(project.folder / "Snakefile", "a", encoding="utf-8") as file:
        file.write(OWN_RULE)
    project.call([*simcore, "run", "mine.csv", "--configfile", "my.yaml"])
    assert (project.folder / "mine.csv").read_bytes() == project.path("summary.csv").read_bytes()


def test_simcore_run_passes_over_rules_that_an_earlier_init_copied(project):
    (project.folder / "workflow/rules").mkdir(parents=True)
    (project.folder / "workflow/rules/common.smk").write_text("import simcore.presentation")
    (project.folder / "Snakefile").write_text('include: "workflow/rules/common.smk"')
    project.path("summary.csv").unlink()
    assert "The installed rules run instead" in project.simcore("run", "results/summary.csv")
    assert list(project.summary()) == ["a", "b"]
