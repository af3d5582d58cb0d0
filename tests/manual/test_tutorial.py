"""The tutorial, followed word for word."""

import math
import os
import re
import shlex
import subprocess
import sys

import pytest

from tests.support import ROOT, blocks, text

PUBLISHED_T_STAR, PUBLISHED_ERROR = 131.7, 2.3  # arXiv:1404.3565


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """In a folder with the tutorial's files: its calls of `simcore`, by their first word. Of two
    such calls it has the later."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "theory.tsv").write_text(*blocks("tutorial.md", "tsv"))
    (tmp_path / "tutorial.yaml").write_text(*blocks("tutorial.md", "yaml"))
    lines = "".join(blocks("tutorial.md", "sh")).splitlines()
    calls = [shlex.split(line, comments=True) for line in lines if line.startswith("simcore ")]
    return {words[1]: words for words in calls}


def output_of(words):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", *words]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_atlas_gives_what_the_tutorial_shows(commands, tmp_path):
    assert output_of(commands["rate"]) == blocks("tutorial.md", "text")[0]
    assert (tmp_path / "theory.pdf").exists() and (tmp_path / "theory.csv").exists()


def test_the_readme_shows_what_its_first_command_prints():
    printed = output_of(["simcore", "rate", str(ROOT / "config/strong-couplings.tsv")])
    assert [printed] == blocks("../README.md", "text")


def test_the_plan_has_the_warnings_that_the_tutorial_explains(commands):
    printed = output_of(commands["plan"])
    for words in ("sigma_over_T", "H_over_T", "spacing is coarse", "box is small"):
        assert words in printed


@pytest.mark.slow
def test_the_run_gives_the_freeze_out_of_the_standard_model(commands, tmp_path):
    output_of(commands["run"])
    exec(*blocks("tutorial.md", "python"), names := {})
    rate = names["rate"]
    assert 0 < rate.T_star_err < 2
    shown = float(re.search(r"^T\* = ([\d.]+)", text("tutorial.md"), re.M)[1])
    assert abs(rate.T_star - shown) < 3 * math.sqrt(2) * rate.T_star_err
    total_error = math.hypot(rate.T_star_err, rate.T_star_syst, PUBLISHED_ERROR)
    assert abs(rate.T_star - PUBLISHED_T_STAR) < 2 * total_error
    for name in ("report.html", "figures/history.pdf", "tables/history.csv"):
        assert (tmp_path / "results/tutorial" / name).stat().st_size > 0
