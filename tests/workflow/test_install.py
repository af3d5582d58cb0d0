"""The packaged workflow, outside the checkout. The libraries are those already installed."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib.metadata import version

import pytest
import yaml
from packaging.requirements import Requirement

import simcore
from tests.support import ROOT, TABLE, Project

SOURCES = ("simcore", "workflow", "config", "envs", "profiles")
FILES = ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*command, cwd=None):
    subprocess.run(command, cwd=cwd, check=True)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_init_then_run_does_the_main_job(origin, finished, tmp_path):
    source, venv, pip = tmp_path / "source", tmp_path / "venv", [sys.executable, "-m", "pip", "-q"]
    for name in SOURCES:
        shutil.copytree(ROOT / name, source / name)
    for name in FILES:
        shutil.copy(ROOT / name, source)
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    if origin == "wheel":
        call(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
            call(*git, *arguments, cwd=source)
        package = f"git+{source.as_uri()}"
    call(sys.executable, "-m", "venv", "--without-pip", venv)
    (site,) = venv.glob("lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    call(*pip, "--python", venv / "bin/python", "install", "--ignore-installed", *offline, package)
    shutil.rmtree(source)
    installed = sorted(site.rglob("*"))

    call(venv / "bin/simcore", "init", tmp_path / "my project", cwd=tmp_path)
    project = Project(tmp_path / "my project")
    del project.environment["PYTHONPATH"]
    project.write(*TABLE[:2])
    project.command()
    assert str(site) in project.call([venv / "bin/python", "-c", "import simcore; print(simcore)"])
    project.call([venv / "bin/simcore", "run", "--configfile", "my.yaml"])
    assert project.summary() == {"a": finished.summary()["a"]}
    assert project.path("report.html").exists()
    assert sorted(site.rglob("*")) == installed, "a run must not write to the install"


def test_the_pins_meet_the_bounds_and_serve_conda():
    text = (ROOT / "envs/requirements.txt").read_text()
    pins = {name.lower(): pin for name, pin in re.findall(r"^([\w.-]+)==(\S+)", text, re.M)}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for bound in map(Requirement, project["dependencies"]):
        assert pins[bound.name.lower()] in bound.specifier
        assert version(bound.name) in bound.specifier
    assert "/" not in text
    conda = yaml.safe_load((ROOT / "envs/simcore.yaml").read_text())
    assert conda["dependencies"][-1] == {"pip": ["-r requirements.txt"]}


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == simcore.__version__
